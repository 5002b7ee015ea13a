"""What several papers' methods share: zones, runs, strokes, scaling and samples."""
