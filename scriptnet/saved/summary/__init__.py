"""What an archive holds, from its saved results: counted once, then shown as text, JSON or a page."""
