"""Learns the knowledge bases of the word model and the line model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression
from sklearn.tree import DecisionTreeRegressor

from scriptnet.arrays import Floats
from scriptnet.methods.fitting import (
    Example,
    Examples,
    Fitted,
    TooFewExamplesError,
    measured,
    named_scripts,
)
from scriptnet.methods.measures.samples import render_print
from scriptnet.methods.protocol import Unit
from scriptnet.methods.rules.classifier import SCRIPTS, KnowledgeBase
from scriptnet.methods.rules.features import NAMES, vector
from scriptnet.scripts import COMMON

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

_OTHERS = ("Telu", "Taml", "Mlym", "Arab")  # the scripts that the paper calls "others"
_SAMPLES: dict[Unit, dict[str, int]] = {
    "word": {"Deva": 5000, "Knda": 6000, "Latn": 9000, COMMON: 4000},
    "line": {"Deva": 800, "Knda": 1000, "Latn": 800},
}
_OTHER_SAMPLES: dict[Unit, int] = {"word": 2000, "line": 300}
_ROUNDS: dict[Unit, int] = {"word": 100, "line": 40}
_CONDITIONS = 3  # the most that a rule may have; few of the paper's rules have more
_ANYTHING = (0, -np.inf, np.inf)  # a condition that always holds, to fill up a shorter rule

_Rule = tuple[tuple[int, float, float], ...]


usable = named_scripts


def render(renderer: "Renderer", scripts: Sequence[str], unit: Unit, scale: float) -> Iterator[Example]:
    """With the paper's scripts, its "others" are rendered too."""
    counts = {script: _SAMPLES[unit].get(script, _SAMPLES[unit]["Deva"]) for script in scripts}
    if unit == "line" and len(counts) > 2:
        counts.pop(COMMON, None)  # a line is seldom numerals alone
    if set(scripts) == set(SCRIPTS):
        counts |= dict.fromkeys(_OTHERS, _OTHER_SAMPLES[unit])
    return render_print(renderer, {script: count * scale for script, count in counts.items()}, unit)


def fit(examples: Examples, scripts: Sequence[str]) -> Fitted:
    """Examples in further scripts teach "others". With too few lines, the words' rules serve for both."""
    bases = {"word": learn(*measured(examples, "word", vector), _ROUNDS["word"])}
    try:
        bases["line"] = learn(*measured(examples, "line", vector), _ROUNDS["line"])
    except TooFewExamplesError:
        bases["line"] = bases["word"]
    values = {f"{unit}_{name}": value for unit, base in bases.items() for name, value in vars(base).items()}
    labels = [script for script in scripts if script in bases["word"].scripts]
    return {"rules": {"measures": NAMES, "labels": labels, **values}}


def learn(rows: Floats, scripts: NDArray[np.str_], rounds: int) -> KnowledgeBase:
    """Each round adds rules that part the samples which the rules so far get wrong."""
    names = np.unique(scripts)
    truth = scripts[:, None] == names
    totals = np.zeros(truth.shape)
    rules: dict[_Rule, None] = {(_ANYTHING,) * _CONDITIONS: None}
    for seed in range(rounds):
        odds = np.exp(totals - totals.max(1, keepdims=True))
        shares = odds / odds.sum(1, keepdims=True)
        splitter = DecisionTreeRegressor(
            max_depth=_CONDITIONS, min_samples_leaf=0.01, max_features=0.3, random_state=seed
        )
        leaves = splitter.fit(rows, truth - shares).apply(rows)
        for leaf in np.unique(leaves):
            here = shares[leaves == leaf]
            # This is one step of Newton's method, damped so that a small leaf cannot swing the totals.
            step = (truth[leaves == leaf] - here).sum(0) / ((here * (1 - here)).sum(0) + 5)
            totals[leaves == leaf] += 0.4 * step.clip(-4, 4)
        rules |= dict.fromkeys(_paths(splitter.tree_))
    measures, lows, highs = np.array(list(rules), np.float32).transpose(2, 0, 1)
    base = KnowledgeBase(names.tolist(), measures.astype(np.uint8), lows, highs, np.zeros(0))
    weigher = LogisticRegression(C=0.1, max_iter=1000).fit(base.holding(rows).astype(np.float32), scripts)
    points = weigher.coef_.T.astype(np.float32)
    points[0] += weigher.intercept_  # the first rule always holds
    # For two scripts, scikit-learn gives only the second's lead.
    return replace(base, points=points * np.array([-0.5, 0.5], np.float32) if len(names) == 2 else points)


def _paths(tree: Any, node: int = 0, path: _Rule = ()) -> Iterator[_Rule]:
    if tree.children_left[node] < 0:
        yield path + (_ANYTHING,) * (_CONDITIONS - len(path))
        return
    measure, threshold = int(tree.feature[node]), float(tree.threshold[node])
    yield from _paths(tree, tree.children_left[node], (*path, (measure, -np.inf, threshold)))
    yield from _paths(tree, tree.children_right[node], (*path, (measure, threshold, np.inf)))
