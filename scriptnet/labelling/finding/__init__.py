"""Which of the proposals are words, where they end, and which way up they lie."""
