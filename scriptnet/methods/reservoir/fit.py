"""Fits the 25-10-2 network on synthetic handwriting."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from scriptnet.arrays import Floats
from scriptnet.methods import parameters
from scriptnet.methods.fitting import render_crops
from scriptnet.methods.reservoir import features
from scriptnet.methods.reservoir.classifier import VERSION

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

_SCRIPTS = ("Latn", "Orya")
_WORDS_A_SCRIPT = 4000


def fit(renderer: "Renderer", folder: Path, scale: float = 1.0) -> None:
    count = _WORDS_A_SCRIPT * scale
    crops, labels = render_crops(renderer, _SCRIPTS, count, wear=(0, 0, 0.3), style="hand", min_letters=2)
    _, values = train(np.array([features.vector(crop) for crop in crops]), labels)
    parameters.save(folder, "reservoir", VERSION, values)


def train(vectors: Floats, labels: Sequence[str]) -> tuple[MLPClassifier, dict[str, Any]]:
    """The network, which takes standardised features, and the values that stand for it."""
    mean, spread = vectors.mean(axis=0), vectors.std(axis=0) + 1e-6
    network = MLPClassifier((10,), "tanh", solver="lbfgs", alpha=10, max_iter=400, random_state=0)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        network.fit((vectors - mean) / spread, labels)
    # scikit-learn has one logistic output for two classes, which equals a softmax over minus and plus half.
    halves = np.array([-0.5, 0.5])
    values = {
        "labels": network.classes_,
        "mean": mean,
        "spread": spread,
        "hidden": network.coefs_[0],
        "hidden_bias": network.intercepts_[0],
        "output": network.coefs_[1] * halves,
        "output_bias": network.intercepts_[1] * halves,
    }
    return network, {key: value.tolist() for key, value in values.items()}
