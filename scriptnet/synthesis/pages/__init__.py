"""Lays words out as lines and pages: plain ones in `sheets`, and every other kind through `layouts`."""
