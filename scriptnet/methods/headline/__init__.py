"""Thresholds on the headline and strokes of printed lines."""
