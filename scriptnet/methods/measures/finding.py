"""The form that every feature of the three methods for print takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.methods.measures.zones import Zones, partition


@dataclass(frozen=True)
class Finding:
    values: tuple[float, ...]  # one for each of the feature's measures
    marks: Mask  # where it was found, in the pixels of the zones' ink


@dataclass(frozen=True)
class Feature:
    title: str
    measures: tuple[str, ...]
    find: Callable[[Zones], Finding]


def names(features: Sequence[Feature]) -> tuple[str, ...]:
    return tuple(name for feature in features for name in feature.measures)


def measure_all(features: Sequence[Feature], crop: Grey) -> Floats:
    """Every measure, in the order of `names`; zeros for a crop with no ink."""
    if (zones := partition(crop)) is None:
        return np.zeros(len(names(features)))
    return np.array([value for feature in features for value in feature.find(zones).values], float)


class Measurements:
    """One crop's measures by name. A feature is computed when it is first asked for."""

    def __init__(self, features: Sequence[Feature], zones: Zones) -> None:
        self.features = features
        self.zones = zones
        self.found: dict[Feature, Finding] = {}

    def feature(self, measure: str) -> Feature:
        return next(feature for feature in self.features if measure in feature.measures)

    def finding(self, feature: Feature) -> Finding:
        if feature not in self.found:
            self.found[feature] = feature.find(self.zones)
        return self.found[feature]

    def __getitem__(self, name: str) -> float:
        feature = self.feature(name)
        return float(self.finding(feature).values[feature.measures.index(name)])


@dataclass(frozen=True)
class Check:
    """A measure held against a threshold."""

    measure: str
    value: float
    threshold: float

    @property
    def above(self) -> bool:
        return self.value > self.threshold
