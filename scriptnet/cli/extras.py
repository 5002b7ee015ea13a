"""Checks for the extras that several commands need."""

from scriptnet.errors import require

_SYNTHESIS = ("albumentations", "freetype", "pydantic", "skimage", "uharfbuzz", "yaml")


def need_synthesis() -> None:
    require("synth", *_SYNTHESIS)


def need_training() -> None:
    require("train", *_SYNTHESIS, "lightning", "matplotlib", "onnx", "onnxscript", "safetensors", "torch")
