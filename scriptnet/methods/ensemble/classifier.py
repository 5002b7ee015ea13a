"""Boosted trees on the features of all five papers: what those features can do with a strong classifier."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.methods import Request, parameters
from scriptnet.methods.ensemble import features
from scriptnet.methods.protocol import Handcrafted, Unit, Verdicts

VERSION = 1
ABOUT = {"ensemble": "Gradient-boosted trees on the features of all five papers."}
_BATCH = 256  # crops at a time, as memory grows with crops times trees


class Forest(Handcrafted):
    """All trees' nodes lie in flat arrays, a left child straight after its parent.

    `jumps` leads from a node to its right child and is 0 at a leaf; `numbers` has a node's threshold or
    a leaf's value. Tree number `i` adds to the score of label `i % len(labels)`.
    """

    units: tuple[Unit, ...] = ("word",)

    def __init__(self, values: dict[str, Any], request: Request) -> None:
        if tuple(values["feature_names"]) != features.NAMES:
            raise ValueError("they were fitted on other features")
        known = list(values["labels"])
        self.labels = request.narrow(known)
        self._columns = [known.index(code) for code in self.labels]
        self._roots = values["roots"].astype(np.intp).reshape(-1, len(known))[:, self._columns]
        self._priors = values["priors"][self._columns]
        self._features, self._numbers = values["features"].astype(np.intp), values["numbers"]
        here, jumps = np.arange(len(self._numbers)), values["jumps"].astype(np.intp)
        self._left, self._right = here + (jumps > 0), here + jumps
        self._depth = int(values["depth"])
        self.scores(np.zeros((1, len(features.NAMES))))  # wrong shapes fail now, not at the first word

    def scores(self, vectors: Floats) -> Floats:
        vectors = vectors.astype(np.float32)
        nodes = np.broadcast_to(self._roots, (len(vectors), *self._roots.shape))
        rows = np.arange(len(vectors))[:, None, None]
        for _ in range(self._depth):
            goes_left = vectors[rows, self._features[nodes]] <= self._numbers[nodes]
            nodes = np.where(goes_left, self._left[nodes], self._right[nodes])
        logits = self._numbers[nodes].sum(axis=1, dtype=float) + self._priors
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        return odds / odds.sum(axis=1, keepdims=True)

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        scores = np.zeros((len(crops), len(self.labels)))
        for start in range(0, len(crops), _BATCH):
            vectors = [features.vector(crop) for crop in crops[start : start + _BATCH]]
            scores[start : start + _BATCH] = self.scores(np.array(vectors))
        return Verdicts(scores)


def load(request: Request) -> Forest:
    return parameters.load(request.folder, "ensemble", VERSION, lambda values: Forest(values, request))
