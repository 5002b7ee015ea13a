"""Fits the nearest neighbours and the support vector machine on synthetic handwritten lines."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.covariance import shrunk_covariance
from sklearn.svm import SVC

from scriptnet.arrays import Floats
from scriptnet.methods import parameters
from scriptnet.methods.fitting import render_crops
from scriptnet.methods.lbp import features
from scriptnet.methods.lbp.classifier import VERSION

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

_SCRIPTS = ("Latn", "Deva", "Knda", "Telu", "Taml", "Mlym", "Orya", "Guru", "Arab")
_LINES_A_SCRIPT = {3: 100, 6: 200}  # how many lines of three words, and of six


def fit(renderer: "Renderer", folder: Path, scale: float = 1.0) -> None:
    rows, labels = [], []
    for script in _SCRIPTS:
        for words, count in _LINES_A_SCRIPT.items():
            crops, named = render_crops(
                renderer, [script], count * scale, "line", wear=(0, 0, 0.3), style="hand", words=words
            )
            rows += [features.vector(crop) for crop in crops]
            labels += named
    parameters.save(folder, "lbp-knn", VERSION, train_neighbours(np.array(rows), labels))
    parameters.save(folder, "lbp-svm", VERSION, train_machine(np.array(rows), labels)[1])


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
