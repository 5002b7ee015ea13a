"""Scores methods on labelled images: one method as users run it, or all of them on the same crops."""

SCHEMA = 1
