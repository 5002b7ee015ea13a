"""A knowledge base of rules for printed lines and words."""
