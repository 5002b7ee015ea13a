"""A classifier with a stopwatch."""

import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.methods.protocol import Classifier, Trace, Tracer, Unit, Verdicts

Result = TypeVar("Result")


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
        whole = self.labels == classifier.labels
        self.traces = whole and getattr(classifier, "traces", False)
        self.others = getattr(classifier, "others", ()) if whole else ()
        self.crops = 0
        self.seconds = 0.0

    def _timed(self, work: Callable[..., Result], *arguments: object) -> Result:
        start = time.process_time()
        result = work(*arguments)
        self.seconds += time.process_time() - start
        return result

    def trace(self, crops: Sequence[Grey], closely: bool = False) -> Trace:
        trace = self._timed(cast(Tracer, self._classifier).trace, crops, closely)

        def conclude(chosen: Sequence[int], mixture: Floats | None) -> Verdicts:
            self.crops += len(chosen)
            return self._timed(trace.conclude, chosen, mixture)

        return replace(trace, conclude=conclude)

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        verdicts = self._timed(self._classifier.classify, crops, unit)
        self.crops += len(crops)
        if self.labels == self._classifier.labels:
            return verdicts
        scores = np.maximum(verdicts.scores[:, self._columns], np.finfo(np.float32).tiny)
        return replace(verdicts, scores=scores / scores.sum(axis=1, keepdims=True), others=None)

    @property
    def milliseconds_a_crop(self) -> float | None:
        return round(1000 * self.seconds / self.crops, 3) if self.crops else None
