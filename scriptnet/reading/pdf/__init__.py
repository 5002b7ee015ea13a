"""PDF: PDFium draws each page, at a resolution chosen from what is on it."""
