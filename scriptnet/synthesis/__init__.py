"""Renders labelled words, lines and pages."""

from scriptnet.synthesis.renderer import Renderer, Sample

__all__ = ["Renderer", "Sample"]
