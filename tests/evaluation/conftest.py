"""Drawn data, and a classifier whose right answers are known by construction."""

import json

import cv2
import numpy as np
import pytest

from scriptnet.methods.protocol import Handcrafted, Verdicts


class ByShape(Handcrafted):
    """Calls long crops Latin, with confidence 0.95, and short ones Kannada, with 0.6."""

    labels = ("Latn", "Knda")
    units = ("word",)
    calibrated = True

    def classify(self, crops, unit):
        scores = [[0.95, 0.05] if crop.shape[1] > 5 * crop.shape[0] else [0.4, 0.6] for crop in crops]
        return Verdicts(np.array(scores).reshape(-1, 2))


@pytest.fixture
def by_shape():
    return ByShape()


@pytest.fixture
def draw():
    def draw(path, *lines):
        grey = np.full(
            (40 + 70 * max(1, len(lines)), 80 + 32 * max(map(len, lines), default=1)), 255, np.uint8
        )
        for row, text in enumerate(lines):
            cv2.putText(grey, text, (20, 65 + 70 * row), cv2.FONT_HERSHEY_SIMPLEX, 1.3, 0, 2)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(cv2.imencode(".png", grey)[1].tobytes())
        return path

    return draw


@pytest.fixture
def words(tmp_path, draw):
    """For `ByShape`: two of three Latin words right, and both Kannada ones."""
    folder = tmp_path / "words"
    for name in ("latin/abandonment", "latin/deep/understanding", "latin/had", "Knda/bed", "Knda/led"):
        draw(folder / f"{name}.png", name.rpartition("/")[2])
    return folder


@pytest.fixture
def manifest(tmp_path):
    def write(*records):
        path = tmp_path / "manifest.jsonl"
        path.write_text("".join(f"{json.dumps(record)}\n" for record in records), "utf-8")
        return path

    return write
