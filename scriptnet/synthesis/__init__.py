"""Renders labelled words, lines and pages."""
