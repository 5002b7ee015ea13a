"""Local binary patterns of handwritten lines."""
