"""A classifier with a stopwatch."""

import time
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.protocol import Classifier, Unit, Verdicts


class Metered:
    """Counts the crops that a classifier judges and the CPU time it takes. For one thread.

    With `only`, it chooses among those labels alone.
    """

    def __init__(self, classifier: Classifier, only: Collection[str] | None = None) -> None:
        self._classifier = classifier
        self._columns = [i for i, code in enumerate(classifier.labels) if only is None or code in only]
        self.labels = tuple(classifier.labels[column] for column in self._columns)
        self.units = classifier.units
        self.calibrated = classifier.calibrated
        self.crops = 0
        self.seconds = 0.0

    def __getattr__(self, name: str) -> Any:
        """Whatever else the pipeline asks of a classifier, this one must answer as the real one does."""
        return getattr(self._classifier, name)

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        start = time.process_time()
        verdicts = self._classifier.classify(crops, unit)
        self.seconds += time.process_time() - start
        self.crops += len(crops)
        if self.labels == self._classifier.labels:
            return verdicts
        scores = np.maximum(verdicts.scores[:, self._columns], np.finfo(np.float32).tiny)
        return replace(verdicts, scores=scores / scores.sum(axis=1, keepdims=True))

    @property
    def milliseconds_a_crop(self) -> float | None:
        return round(1000 * self.seconds / self.crops, 3) if self.crops else None
