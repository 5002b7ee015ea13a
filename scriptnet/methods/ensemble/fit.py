"""Fits boosted trees on every handcrafted feature, with printed and handwritten words of every script."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from scriptnet.arrays import Floats
from scriptnet.methods import parameters
from scriptnet.methods.ensemble import features
from scriptnet.methods.ensemble.classifier import VERSION
from scriptnet.methods.fitting import render_crops
from scriptnet.scripts import COMMON, MAIN, UNKNOWN

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

_WORDS_A_SCRIPT = {"print": 1600, "hand": 800}
_WEAR = (0, 0.3, 0.5, 0.8)


def fit(renderer: "Renderer", folder: Path, scale: float = 1.0) -> None:
    rows, labels = [], []
    for script in (*MAIN, COMMON, UNKNOWN):
        for style, count in _WORDS_A_SCRIPT.items():
            crops, named = render_crops(renderer, [script], count * scale, wear=_WEAR, style=style)
            rows += [features.vector(crop) for crop in crops]
            labels += named
    parameters.save(folder, "ensemble", VERSION, train(np.array(rows), labels)[1])


def train(
    vectors: Floats, labels: Sequence[str], rounds: int = 300
) -> tuple[HistGradientBoostingClassifier, dict[str, Any]]:
    """The trees, and the arrays that `Forest` reads. It needs three labels or more."""
    model = HistGradientBoostingClassifier(
        learning_rate=0.12,
        max_iter=rounds,
        max_leaf_nodes=24,
        max_depth=8,
        max_features=0.2,
        max_bins=63,
        l2_regularization=3,
        early_stopping=False,
        random_state=0,
    ).fit(vectors.astype(np.float32), labels)
    # scikit-learn has no public view of these trees, so the result is tested against predict_proba.
    trees = [tree.nodes for one_round in model._predictors for tree in one_round]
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
        "priors": model._baseline_prediction.ravel(),
        "roots": np.flatnonzero(places == 0).astype(np.int32),
        "features": nodes["feature_idx"].astype(np.int16),
        "jumps": np.where(leaves, 0, nodes["right"] - places).astype(np.uint8),
        "numbers": np.where(leaves, nodes["value"], thresholds).astype(np.float32),
    }
