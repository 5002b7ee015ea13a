"""Many files: finding them, labelling them in worker processes or on Ray, and keeping the results."""
