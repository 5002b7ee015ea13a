"""Whole pages with known word boxes: the rendered samples, and the real scans where they are present."""

import json

import cv2
import numpy as np


def located(cut, folder, truths):
    """The share of true words that one found box matches in width, on the same row."""
    hits = []
    for truth in truths:
        layout = cut(cv2.imread(str(folder / truth["file"]), 0), rotation=truth.get("rotation", 0))
        found = np.array([word.box for line in layout.lines for word in line.words])
        true = np.array([word["box"] for word in truth["words"]])[:, None]
        shared = np.minimum(true[..., 2:], found[:, 2:]) - np.maximum(true[..., :2], found[:, :2])
        spanned = np.maximum(true[..., 2:], found[:, 2:]) - np.minimum(true[..., :2], found[:, :2])
        hits += (shared / spanned > [0.6, 0.3]).all(axis=2).any(axis=1).tolist()
    return np.mean(hits)


def test_rendered_pages(cut, samples, truths):
    assert located(cut, samples, [truth for truth in truths if truth["level"] == "page"]) > 0.95


def test_real_book_pages(cut, real):
    truths = map(json.loads, (real / "manifest.jsonl").read_text("utf-8").splitlines())
    assert located(cut, real, [truth for truth in truths if truth["set"] == "mixed-pages"]) > 0.975
