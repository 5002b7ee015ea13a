"""Trains, calibrates and exports the network. The only package that imports torch."""
