"""Rajput and Ummapure's nearest neighbours and support vector machine, on the LBP histograms of a line."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.methods import Request, parameters
from scriptnet.methods.lbp import features
from scriptnet.methods.protocol import Handcrafted, Unit, Verdicts
from scriptnet.scripts import UNKNOWN

VERSION = 1
ABOUT = {
    "lbp-knn": "Rajput and Ummapure's local binary patterns of a handwritten line, with nearest neighbours.",
    "lbp-svm": "Rajput and Ummapure's local binary patterns of a handwritten line, with support vectors.",
}
# The paper rejects a line that is under 40% full. A full one is taken to be 15 text heights of ink.
SHORTEST = 0.4 * 15


class _LineClassifier(Handcrafted, ABC):
    """Holds the fitted lines as points of signed bytes. `mean` and `axes` turn histograms into a point."""

    units: tuple[Unit, ...] = ("line",)

    def __init__(self, values: dict[str, Any], request: Request) -> None:
        known = list(values["labels"])
        scripts = request.narrow(known)
        self.labels = (*scripts, UNKNOWN)
        self._classes = [known.index(code) for code in scripts]
        self._mean, self._axes = values["mean"], values["axes"]
        # Leaving out the other scripts' lines gives the classifier of a two- or three-script group.
        self._kept = np.isin(values["classes"], self._classes)
        self._points = values["points"][self._kept].astype(float)
        self._squares = (self._points**2).sum(axis=1)
        self._owners = values["classes"][self._kept]
        self._prepare(values)
        self.votes(np.zeros(len(features.NAMES)))  # wrong shapes fail now, not at the first line

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        scores = np.zeros((len(crops), len(self.labels)))
        for row, crop in zip(scores, crops, strict=True):
            if features.length(crop) < SHORTEST:
                row[-1] = 1
            else:
                row[:-1] = self.votes(features.vector(crop))
        return Verdicts(scores)

    def votes(self, histograms: Floats) -> Floats:
        """Each script's share of the vote."""
        point = (histograms - self._mean) @ self._axes
        votes = self._votes(np.maximum(self._squares - 2 * self._points @ point + point @ point, 0))
        return votes / votes.sum()

    @abstractmethod
    def _prepare(self, values: dict[str, Any]) -> None: ...

    @abstractmethod
    def _votes(self, squared_distances: Floats) -> Floats: ...


class Neighbours(_LineClassifier):
    def _prepare(self, values: dict[str, Any]) -> None:
        self._count = int(values["neighbours"])

    def _votes(self, squared_distances: Floats) -> Floats:
        nearest = np.argsort(squared_distances, kind="stable")[: self._count]
        weights = 1 / np.sqrt(squared_distances[nearest] + 1e-9)
        return np.array([weights[self._owners[nearest] == index].sum() for index in self._classes])


class SupportVectors(_LineClassifier):
    """A machine with a Gaussian kernel for each pair of scripts. `weights` is in LIBSVM's layout."""

    def _prepare(self, values: dict[str, Any]) -> None:
        self._gamma = float(values["gamma"])
        weights = values["weights"][:, self._kept]
        self._pairs = list(combinations(range(len(self._classes)), 2))
        self._weights = np.zeros((len(self._pairs), len(self._owners)))
        self._biases = np.zeros(len(self._pairs))
        every_pair = list(combinations(range(len(values["labels"])), 2))
        for row, pair in enumerate(self._pairs):
            first, second = (self._classes[side] for side in pair)
            self._weights[row] = weights[second - 1] * (self._owners == first)
            self._weights[row] += weights[first] * (self._owners == second)
            self._biases[row] = values["biases"][every_pair.index((first, second))]

    def _votes(self, squared_distances: Floats) -> Floats:
        margins = self._weights @ np.exp(-self._gamma * squared_distances) + self._biases
        wins, lead = np.zeros((2, len(self._classes)))
        for (first, second), margin in zip(self._pairs, margins, strict=True):
            wins[first if margin > 0 else second] += 1
            lead[[first, second]] += margin, -margin
        # The summed margins only break ties. Without the exponential, nine scripts' shares would be close.
        return np.exp(2 * (wins + lead / (3 * (np.abs(lead) + 1))))


def load(request: Request) -> _LineClassifier:
    kind = Neighbours if request.method == "lbp-knn" else SupportVectors
    return parameters.load(request.folder, request.method, VERSION, lambda values: kind(values, request))
