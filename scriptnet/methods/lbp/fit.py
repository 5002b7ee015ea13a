"""Fits the nearest neighbours and the support vector machine on handwritten lines."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.covariance import shrunk_covariance
from sklearn.svm import SVC

from scriptnet.arrays import Floats
from scriptnet.methods.fitting import Example, Examples, Fitted, measured, named_scripts, render_crops
from scriptnet.methods.lbp import features
from scriptnet.methods.protocol import Unit

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

SCRIPTS = ("Latn", "Deva", "Knda", "Telu", "Taml", "Mlym", "Orya", "Guru", "Arab")
_LINES_A_SCRIPT = {3: 100, 6: 200}  # how many lines of three words, and of six


usable = named_scripts


def render(renderer: "Renderer", scripts: Sequence[str], unit: Unit, scale: float) -> Iterator[Example]:
    for script in scripts:
        for words, count in _LINES_A_SCRIPT.items():
            yield from render_crops(
                renderer, [script], count * scale, unit, wear=(0, 0, 0.3), style="hand", words=words
            )


def fit(examples: Examples, scripts: Sequence[str]) -> Fitted:
    rows, truths = measured(examples, "line", features.vector)
    labels = truths.tolist()
    return {"lbp-knn": train_neighbours(rows, labels), "lbp-svm": train_machine(rows, labels)[1]}


def train_neighbours(histograms: Floats, labels: Sequence[str]) -> dict[str, Any]:
    """Distances are taken along Fisher's discriminants, as raw histograms differ mostly by the pen."""
    names, classes = np.unique(labels, return_inverse=True)
    centres = np.array([histograms[classes == index].mean(axis=0) for index in range(len(names))])
    within = shrunk_covariance(np.cov((histograms - centres[classes]).T), 0.1)
    variances, directions = np.linalg.eigh(within)
    whitening = directions / np.sqrt(variances)
    between = np.linalg.svd((centres - centres.mean(axis=0)) @ whitening, full_matrices=False)[2]
    return _as_bytes(histograms, labels, whitening @ between[: len(names) - 1].T) | {"neighbours": 9}


def train_machine(histograms: Floats, labels: Sequence[str]) -> tuple[SVC, dict[str, Any]]:
    """The machine, which takes points in the space of the values, and the values that stand for it."""
    values = _as_bytes(histograms, labels, np.eye(histograms.shape[1]))
    points = values["points"].astype(float)
    gamma = 0.3 / points.var(axis=0).sum()
    machine = SVC(C=10, gamma=gamma).fit(points, values["classes"])
    sign = -1 if len(values["labels"]) == 2 else 1  # scikit-learn turns a lone pair's sign round
    return machine, values | {
        "points": values["points"][machine.support_],
        "classes": values["classes"][machine.support_],
        "weights": (sign * machine.dual_coef_).astype(np.float32),
        "biases": sign * machine.intercept_,
        "gamma": float(gamma),
    }


def _as_bytes(histograms: Floats, labels: Sequence[str], axes: Floats) -> dict[str, Any]:
    """The lines as points along `axes`, scaled so that they can be rounded to signed bytes."""
    names, classes = np.unique(labels, return_inverse=True)
    mean = histograms.mean(axis=0)
    axes = (axes * 127 / np.abs((histograms - mean) @ axes).max()).astype(np.float32)
    points = np.round((histograms - mean) @ axes).astype(np.int8)
    return {
        "labels": names.tolist(),
        "classes": classes.astype(np.uint8),
        "mean": mean,
        "axes": axes,
        "points": points,
    }
