"""The learned method: a small convolutional network."""
