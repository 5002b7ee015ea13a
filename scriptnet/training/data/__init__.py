"""From fonts, and the user's own images, to batches."""
