"""Pictures pasted together from words that were rendered once, with the targets of the text map."""
