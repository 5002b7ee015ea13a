"""Water reservoirs and a small neural network, for handwritten words."""
