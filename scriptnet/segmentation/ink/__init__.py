"""From a page to its marks: paper and ink, polarity, skew, rules."""
