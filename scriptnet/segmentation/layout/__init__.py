"""From marks to columns, lines and candidate words."""
