"""Grows the binary tree: F1 and F2 first, as in the paper, then whichever feature parts the words best."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from sklearn.tree import DecisionTreeClassifier

from scriptnet.arrays import Floats
from scriptnet.methods.fitting import Example, Examples, Fitted, measured, named_scripts
from scriptnet.methods.measures.finding import Feature
from scriptnet.methods.measures.samples import render_print
from scriptnet.methods.protocol import Unit
from scriptnet.methods.tree.features import FEATURES, NAMES, vector

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

SCRIPTS = ("Knda", "Deva", "Latn")
_WORDS = 8000  # of each script
# A split must gain this many bits for each word of the whole sample, which keeps the tree small.
_LEAST_GAIN = 0.0005


usable = named_scripts


def render(renderer: "Renderer", scripts: Sequence[str], unit: Unit, scale: float) -> Iterator[Example]:
    return render_print(renderer, dict.fromkeys(scripts, _WORDS * scale), unit)


def fit(examples: Examples, scripts: Sequence[str]) -> Fitted:
    return {"tree": {"root": grow(*measured(examples, "word", vector))}}


def grow(rows: Floats, scripts: NDArray[np.str_]) -> dict[str, Any]:
    codes = dict.fromkeys(scripts.tolist())

    def node(rows_here: Floats, here: NDArray[np.str_], first: Sequence[Feature]) -> dict[str, Any]:
        leaf = {script: int((here == script).sum()) for script in codes}
        # Of F1 and F2 the paper asks only whether they are present, which their first measure tells.
        names = first[0].measures[:1] if first else NAMES
        least = 0 if first else _LEAST_GAIN * len(rows) / len(here)
        stump = DecisionTreeClassifier(
            criterion="entropy", max_depth=1, min_impurity_decrease=least, random_state=0
        )
        split = stump.fit(rows_here[:, [NAMES.index(name) for name in names]], here).tree_
        if split.node_count == 1:
            return node(rows_here, here, first[1:]) if first else leaf
        measure, threshold = names[split.feature[0]], round(float(split.threshold[0]), 4)
        above = rows_here[:, NAMES.index(measure)] > threshold
        if above.all() or not above.any():
            return leaf
        sides = node(rows_here[above], here[above], ()), node(rows_here[~above], here[~above], first[1:])
        if not first and _ranking(sides[0]) == _ranking(sides[1]) != []:
            return leaf
        return {"measure": measure, "threshold": threshold, "above": sides[0], "below": sides[1]}

    return node(rows, scripts, FEATURES[:2])


def _ranking(node: dict[str, Any]) -> list[str]:
    """A leaf's scripts, likeliest first. A test between leaves that rank alike would decide nothing."""
    return [] if "measure" in node else sorted(node, key=node.__getitem__, reverse=True)
