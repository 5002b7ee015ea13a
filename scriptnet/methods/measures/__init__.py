"""What several papers' methods share: zones, runs, reservoirs."""
