"""Fits boosted trees on every handcrafted feature, with printed and handwritten words of every script."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from scriptnet.arrays import Floats
from scriptnet.methods.ensemble import features
from scriptnet.methods.fitting import Example, Examples, Fitted, measured, render_crops
from scriptnet.methods.protocol import Unit
from scriptnet.scripts import COMMON, MAIN, NO_TEXT, UNKNOWN

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

SCRIPTS = (*MAIN, COMMON, UNKNOWN)
_WORDS_A_SCRIPT = {"print": 1600, "hand": 800}
_WEAR = (0, 0.3, 0.5, 0.8)


def usable(scripts: Sequence[str]) -> list[str]:
    return [script for script in scripts if script != NO_TEXT]


def render(renderer: "Renderer", scripts: Sequence[str], unit: Unit, scale: float) -> Iterator[Example]:
    for script in scripts:
        for style, count in _WORDS_A_SCRIPT.items():
            yield from render_crops(renderer, [script], count * scale, unit, wear=_WEAR, style=style)


def fit(examples: Examples, scripts: Sequence[str]) -> Fitted:
    rows, truths = measured(examples, "word", features.vector)
    return {"ensemble": train(rows, truths.tolist())[1]}


def train(
    vectors: Floats, labels: Sequence[str], rounds: int = 300, seed: int = 0
) -> tuple[HistGradientBoostingClassifier, dict[str, Any]]:
    """The trees, and the arrays that `Forest` reads."""
    model = HistGradientBoostingClassifier(
        learning_rate=0.12,
        max_iter=rounds,
        max_leaf_nodes=24,
        max_depth=8,
        min_samples_leaf=min(20, max(1, len(labels) // 10)),  # or a few dozen words could never be split
        max_features=0.2,
        max_bins=63,
        l2_regularization=3,
        early_stopping=False,
        random_state=seed,
    ).fit(vectors.astype(np.float32), labels)
    # scikit-learn has no public view of these trees, so the result is tested against predict_proba.
    trees = [tree.nodes for one_round in model._predictors for tree in one_round]
    priors = model._baseline_prediction.ravel()
    if len(priors) == 1:  # of two labels, only the second has trees; the first gets empty leaves
        nothing = np.zeros_like(trees[0][:1])
        nothing["is_leaf"] = True
        trees, priors = [own for tree in trees for own in (nothing, tree)], np.append(0, priors)
    nodes = np.concatenate(trees)
    places = np.concatenate([np.arange(len(tree)) for tree in trees])
    leaves = nodes["is_leaf"].astype(bool)
    # Rounding a threshold down leaves every float32 on the side where it was.
    thresholds = nodes["num_threshold"].astype(np.float32)
    thresholds = np.where(thresholds > nodes["num_threshold"], np.nextafter(thresholds, -np.inf), thresholds)
    return model, {
        "labels": model.classes_.tolist(),
        "feature_names": list(features.NAMES),
        "depth": int(nodes["depth"].max()),
        "priors": priors,
        "roots": np.flatnonzero(places == 0).astype(np.int32),
        "features": nodes["feature_idx"].astype(np.int16),
        "jumps": np.where(leaves, 0, nodes["right"] - places).astype(np.uint8),
        "numbers": np.where(leaves, nodes["value"], thresholds).astype(np.float32),
    }
