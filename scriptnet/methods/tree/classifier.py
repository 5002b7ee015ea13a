"""Padma and Vijaya's binary tree, which tells printed Kannada, Devanagari and Latin words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods import Request, parameters
from scriptnet.methods.measures.finding import Check, Measurements
from scriptnet.methods.measures.zones import partition
from scriptnet.methods.protocol import Handcrafted, Unit, Verdicts
from scriptnet.methods.tree.features import FEATURES, NAMES
from scriptnet.scripts import UNKNOWN

VERSION = 1
SCRIPTS = ("Knda", "Deva", "Latn")

Leaf = dict[str, int]  # how many of the fitted words of each script ended here


@dataclass(frozen=True)
class Branch:
    measure: str
    threshold: float
    above: "Branch | Leaf"
    below: "Branch | Leaf"


@dataclass(frozen=True)
class Walk:
    """One word's way down the tree."""

    script: str
    measurements: Measurements | None = None
    checks: tuple[Check, ...] = ()
    leaf: Leaf | None = None  # None for a word that has none of the features


class Tree(Handcrafted):
    units: tuple[Unit, ...] = ("word",)

    def __init__(self, values: dict[str, Any], request: Request) -> None:
        self.labels = (*request.narrow(SCRIPTS), UNKNOWN)
        self._root = _node(values["root"])

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        chosen = [self.labels.index(self.walk(crop).script) for crop in crops]
        return Verdicts(np.eye(len(self.labels))[chosen])

    def walk(self, crop: Grey) -> Walk:
        if (zones := partition(crop)) is None:
            return Walk(UNKNOWN)
        measurements = Measurements(FEATURES, zones)
        node, checks = self._root, []
        while isinstance(node, Branch):
            checks.append(Check(node.measure, measurements[node.measure], node.threshold))
            node = node.above if checks[-1].above else node.below
        # A word with no feature at all is rejected. Trying the computed ones first saves computing the rest.
        if not any(measurements.finding(f).values[0] > 0 for f in (*measurements.found, *FEATURES)):
            return Walk(UNKNOWN, measurements, tuple(checks))
        counts = {script: node[script] for script in self.labels[:-1]}
        best = max(counts, key=counts.__getitem__)
        has_majority = 2 * counts[best] > sum(counts.values())
        return Walk(best if has_majority else UNKNOWN, measurements, tuple(checks), counts)


def _node(record: dict[str, Any]) -> Branch | Leaf:
    if "measure" not in record:
        return {script: int(record[script]) for script in SCRIPTS}
    if record["measure"] not in NAMES:
        raise ValueError(f"no feature measures {record['measure']!r}")
    return Branch(
        record["measure"], float(record["threshold"]), _node(record["above"]), _node(record["below"])
    )


def load(request: Request) -> Tree:
    return parameters.load(request.folder, "tree", VERSION, lambda values: Tree(values, request))
