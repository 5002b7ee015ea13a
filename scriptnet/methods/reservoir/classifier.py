"""Roy and Pal's 25-10-2 network, which tells handwritten Odia words from Latin ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.methods import Request, parameters
from scriptnet.methods.protocol import Handcrafted, Unit, Verdicts
from scriptnet.methods.reservoir import features

VERSION = 1
ABOUT = {
    "reservoir": "Roy and Pal's small perceptron on 25 features of a handwritten word, such as reservoirs."
}


class Perceptron(Handcrafted):
    units: tuple[Unit, ...] = ("word",)

    def __init__(self, values: dict[str, Any], request: Request) -> None:
        known = list(values["labels"])
        self.labels = request.narrow(known)
        self._columns = [known.index(code) for code in self.labels]
        self._mean, self._spread, self._hidden, self._hidden_bias, self._output, self._output_bias = (
            np.array(values[key], float)
            for key in ("mean", "spread", "hidden", "hidden_bias", "output", "output_bias")
        )
        self.scores(np.zeros((1, len(features.NAMES))))  # wrong shapes fail now, not at the first word

    def scores(self, vectors: Floats) -> Floats:
        hidden = np.tanh((vectors - self._mean) / self._spread @ self._hidden + self._hidden_bias)
        logits = (hidden @ self._output + self._output_bias)[:, self._columns]
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        return odds / odds.sum(axis=1, keepdims=True)

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        vectors = np.array([features.vector(crop) for crop in crops])
        return Verdicts(self.scores(vectors.reshape(-1, len(features.NAMES))))


def load(request: Request) -> Perceptron:
    return parameters.load(request.folder, "reservoir", VERSION, lambda values: Perceptron(values, request))
