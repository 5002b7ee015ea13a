"""Trains the network that maps where text is."""
