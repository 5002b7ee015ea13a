"""A decision tree on seven features of printed words."""
