"""Lays words out as lines and pages."""
