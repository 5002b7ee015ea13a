"""Boosted trees on every paper's features."""
