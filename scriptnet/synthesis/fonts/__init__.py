"""Finds, checks and shapes fonts."""
