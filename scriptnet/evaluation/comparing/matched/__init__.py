"""`compare --matched`: the CNN, the tree and the ensemble, taught on the same rendered words."""
