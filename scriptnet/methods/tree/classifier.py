"""Padma and Vijaya's binary tree, which tells printed Kannada, Devanagari and Latin words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.methods import Request, parameters
from scriptnet.methods.measures.finding import Check, Measurements
from scriptnet.methods.measures.zones import partition
from scriptnet.methods.protocol import Handcrafted, Unit, Verdicts
from scriptnet.methods.tree.features import FEATURES, NAMES
from scriptnet.scripts import UNKNOWN

VERSION = 1
ABOUT = {"tree": "Padma and Vijaya's binary tree on seven features of a printed word's profiles and zones."}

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

    def __init__(self, values: dict[str, Any], request: Request | None = None) -> None:
        first = values["root"]
        while "measure" in first:
            first = first["above"]
        self.labels = (*(request.narrow(first) if request else first), UNKNOWN)
        self._root = _node(values["root"], tuple(first))

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        chosen = [self.labels.index(self.walk(crop).script) for crop in crops]
        return Verdicts(np.eye(len(self.labels))[chosen])

    def walk(self, crop: Grey) -> Walk:
        if (zones := partition(crop)) is None:
            return Walk(UNKNOWN)
        measurements = Measurements(FEATURES, zones)
        return replace(self._descend(measurements.__getitem__), measurements=measurements)

    def answer(self, vector: Floats) -> str:
        """For a word whose features were all computed before, in the order of NAMES."""
        return self._descend(dict(zip(NAMES, vector.tolist(), strict=True)).__getitem__).script

    def _descend(self, value: Callable[[str], float]) -> Walk:
        node, checks = self._root, []
        while isinstance(node, Branch):
            checks.append(Check(node.measure, value(node.measure), node.threshold))
            node = node.above if checks[-1].above else node.below
        # A word with no feature at all is rejected. Trying the computed ones first saves computing the rest.
        asked = {check.measure for check in checks}
        if not any(
            value(f.measures[0]) > 0 for f in sorted(FEATURES, key=lambda f: asked.isdisjoint(f.measures))
        ):
            return Walk(UNKNOWN, checks=tuple(checks))
        counts = {script: node[script] for script in self.labels[:-1]}
        best = max(counts, key=counts.__getitem__)
        has_majority = 2 * counts[best] > sum(counts.values())
        return Walk(best if has_majority else UNKNOWN, checks=tuple(checks), leaf=counts)


def _node(record: dict[str, Any], scripts: Sequence[str]) -> Branch | Leaf:
    if "measure" not in record:
        return {script: int(record[script]) for script in scripts}
    if record["measure"] not in NAMES:
        raise ValueError(f"no feature measures {record['measure']!r}")
    above, below = (_node(record[side], scripts) for side in ("above", "below"))
    return Branch(record["measure"], float(record["threshold"]), above, below)


def load(request: Request) -> Tree:
    return parameters.load(request.folder, "tree", VERSION, lambda values: Tree(values, request))
