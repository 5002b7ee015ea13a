"""Draws words by press, pen or camera, and wears them."""
