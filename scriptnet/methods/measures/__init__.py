"""What several papers' methods share: zones, runs, scaling and samples."""
