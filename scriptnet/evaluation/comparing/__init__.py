"""`scriptnet compare`: learned against handcrafted features, on the same crops."""
