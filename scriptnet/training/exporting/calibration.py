"""Fits the factor that turns logits into honest probabilities."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from scriptnet.arrays import Floats, Ints
from scriptnet.description import ONNX_FILE, QUICK_FILE, Calibration, Description
from scriptnet.methods.cnn.network import EXTRA_OUTPUTS, StripSession
from scriptnet.methods.cnn.probabilities import handwriting, log_softmax
from scriptnet.training.data.strips import Strips


def calibrated(
    description: Description, folder: Path, words: Strips, caution: float = 1.0
) -> tuple[Description, Floats]:
    """The description with both of a folder's networks calibrated, and the large one's probabilities."""
    large, scores = _fit(folder / ONNX_FILE, words)
    quick = _fit(folder / QUICK_FILE, words)[0] if (folder / QUICK_FILE).exists() else None
    large = replace(large, hand_scale=round(large.hand_scale * caution, 6))
    return replace(description, calibration=large, quick=quick), scores


def _fit(path: Path, words: Strips) -> tuple[Calibration, Floats]:
    return fit_words(StripSession(path).logits(words.strips).astype(np.float64), words)


def fit_words(logits: Floats, words: Strips) -> tuple[Calibration, Floats]:
    widths = np.array([strip.shape[1] for strip in words.strips])
    return fit(logits[:, :-EXTRA_OUTPUTS], widths, handwriting(logits), words.targets[:, 0])


def fit(logits: Floats, widths: Floats, hand: Floats, truth: Ints) -> tuple[Calibration, Floats]:
    """Temperature scaling, with a temperature that depends on a word's length and style."""

    def log_scores(values: Floats) -> Floats:
        return log_softmax(logits * Calibration(*values).factor(widths, hand)[:, None])

    def loss(values: Floats) -> float:
        return -log_scores(values)[np.arange(len(logits)), truth].mean()

    best = minimize(loss, (1, 0, 1), bounds=((0.3, 3), (-0.5, 0.5), (0.3, 1.5))).x
    return Calibration(*best.round(6).tolist()), np.exp(log_scores(best))
