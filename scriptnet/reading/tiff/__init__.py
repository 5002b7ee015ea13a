"""TIFF: Pillow decodes the everyday layouts of samples, and `samples` any other."""
