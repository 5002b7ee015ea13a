"""Other tools' layouts in, and the same files with scripts out."""
