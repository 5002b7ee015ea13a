"""Reading each script's words with its own Tesseract model. Importing this package loads nothing."""
