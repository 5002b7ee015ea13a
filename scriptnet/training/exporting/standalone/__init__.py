"""One ONNX file that goes from a word's picture to probabilities."""
