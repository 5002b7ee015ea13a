"""Fits a model to the user's own scans."""
