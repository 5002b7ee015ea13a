"""Fits the 25-10-2 network on handwritten words. More scripts than two get an output each."""

import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from scriptnet.arrays import Floats
from scriptnet.methods.fitting import Example, Examples, Fitted, measured, named_scripts, render_crops
from scriptnet.methods.protocol import Unit
from scriptnet.methods.reservoir import features

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

SCRIPTS = ("Latn", "Orya")
_WORDS_A_SCRIPT = 4000


usable = named_scripts


def render(renderer: "Renderer", scripts: Sequence[str], unit: Unit, scale: float) -> Iterator[Example]:
    count = _WORDS_A_SCRIPT * scale
    return render_crops(renderer, scripts, count, unit, wear=(0, 0, 0.3), style="hand", min_letters=2)


def fit(examples: Examples, scripts: Sequence[str]) -> Fitted:
    rows, truths = measured(examples, "word", features.vector)
    return {"reservoir": train(rows, truths.tolist())[1]}


def train(vectors: Floats, labels: Sequence[str]) -> tuple[MLPClassifier, dict[str, Any]]:
    """The network, which takes standardised features, and the values that stand for it."""
    mean, spread = vectors.mean(axis=0), vectors.std(axis=0) + 1e-6
    network = MLPClassifier((10,), "tanh", solver="lbfgs", alpha=10, max_iter=400, random_state=0)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        network.fit((vectors - mean) / spread, labels)
    # scikit-learn has one logistic output for two classes, which equals a softmax over minus and plus half.
    halves = np.array([-0.5, 0.5]) if len(network.classes_) == 2 else 1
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
