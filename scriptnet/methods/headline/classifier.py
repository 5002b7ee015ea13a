"""Sarje and Ratnaparkhe's test of a line: a headline means Devanagari, ticks Telugu, neither Latin."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods import Request, parameters
from scriptnet.methods.headline.features import FEATURES
from scriptnet.methods.measures.finding import Check, Measurements
from scriptnet.methods.measures.zones import partition
from scriptnet.methods.protocol import Handcrafted, Unit, Verdicts
from scriptnet.scripts import UNKNOWN

VERSION = 1
ABOUT = {"headline": "Sarje and Ratnaparkhe's two thresholds, on a printed line's headline and ticks."}
SCRIPTS = ("Deva", "Telu", "Latn")
SIGNS = {"Deva": "headline_cover", "Telu": "ticks"}


@dataclass(frozen=True)
class Decision:
    script: str
    measurements: Measurements | None = None
    checks: tuple[Check, ...] = ()


class HeadlineThresholds(Handcrafted):
    units: tuple[Unit, ...] = ("line",)

    def __init__(self, values: dict[str, Any], request: Request) -> None:
        scripts = values.get("labels", SCRIPTS)
        self.labels = (*request.narrow(scripts), UNKNOWN)
        self._thresholds = {SIGNS[script]: float(values[SIGNS[script]]) for script in scripts[:-1]}

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        chosen = [self.labels.index(self.decide(crop).script) for crop in crops]
        return Verdicts(np.eye(len(self.labels))[chosen])

    def decide(self, crop: Grey) -> Decision:
        if (zones := partition(crop)) is None:
            return Decision(UNKNOWN)
        measurements, checks = Measurements(FEATURES, zones), []
        *tested, otherwise, _ = self.labels
        for script in tested:
            measure = SIGNS[script]
            checks.append(Check(measure, measurements[measure], self._thresholds[measure]))
            if checks[-1].above:
                return Decision(script, measurements, tuple(checks))
        return Decision(otherwise, measurements, tuple(checks))


def load(request: Request) -> HeadlineThresholds:
    return parameters.load(
        request.folder, "headline", VERSION, lambda values: HeadlineThresholds(values, request)
    )
