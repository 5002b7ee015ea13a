"""One simple classifier on each kind of feature, so that features are compared apart from classifiers."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.manifold import TSNE
from sklearn.model_selection import StratifiedGroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from scriptnet.arrays import Floats
from scriptnet.evaluation import features, metrics
from scriptnet.evaluation.comparing.shipped import in_turn
from scriptnet.evaluation.crops import Crop
from scriptnet.evaluation.metrics import Outcome
from scriptnet.methods.ensemble.features import NAMES

LEARNED, HANDCRAFTED, ALL = "learned", "handcrafted", "all"
_PAPERS = np.array([name.split(":")[0] for name in NAMES])
PAPERS = tuple(dict.fromkeys(_PAPERS.tolist()))
_FOLDS = 3
_MOST_WORDS = 2400  # to cross-validate on
_MOST_POINTS = 800  # in a picture; more would hide one another

Codes = NDArray[np.str_]


def feature_sets(measures: Floats, embeddings: Floats, by_paper: bool = True) -> dict[str, Floats]:
    """Both kinds of feature; then each paper's alone, and all but each paper's."""
    sets = {LEARNED: embeddings, HANDCRAFTED: measures}
    for paper in PAPERS if by_paper else ():
        sets[f"only {paper}"] = measures[:, paper == _PAPERS]
        sets[f"without {paper}"] = measures[:, paper != _PAPERS]
    return sets


def answers(taught: Floats, scripts: Codes, asked: Floats) -> Codes:
    """Logistic regression on standardised features, with scikit-learn's default penalty for every set."""
    if len(set(scripts)) == 1:
        return np.full(len(asked), scripts[0])
    model = make_pipeline(StandardScaler(), LogisticRegression(max_iter=300))
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return model.fit(taught, scripts).predict(asked)


def outcomes(crops: Sequence[Crop], given: Sequence[str] | Codes) -> list[Outcome]:
    pairs = zip(crops, given, strict=True)
    return [Outcome(crop.other or crop.script, str(answer), page=crop.place) for crop, answer in pairs]


def by_style(crops: Sequence[Crop], items: Sequence[Outcome]) -> dict[str, Sequence[Outcome]]:
    """Print first, and then the other styles. Data of no stated style is under `ALL`."""
    groups = metrics.grouped(items, (crop.entry.style or ALL for crop in crops))
    return dict(sorted(groups.items(), reverse=True))


def figures(crops: Sequence[Crop], given: Mapping[str, Codes], columns: Mapping[str, int]) -> list[dict]:
    """For each set of features and each style, the accuracy and the learned features' lead."""
    styled = {name: by_style(crops, outcomes(crops, codes)) for name, codes in given.items()}
    return [
        {
            "features": name,
            "columns": columns[name],
            "style": style,
            "accuracy": metrics.accuracy(items),
            "learned_lead": None if name == LEARNED else metrics.difference(styled[LEARNED][style], items),
        }
        for name, styles in styled.items()
        for style, items in styles.items()
    ]


def projections(crops: Sequence[Crop], measures: Floats, embeddings: Floats) -> dict[str, Any]:
    """The same words' places in each feature space, brought to two dimensions by t-SNE."""
    rows = in_turn(range(len(crops)), lambda row: (crops[row].script, crops[row].entry.style))[:_MOST_POINTS]
    points: dict[str, Any] = {
        "script": [crops[row].other or crops[row].script for row in rows],
        "style": [crops[row].entry.style for row in rows],
    }
    projector = TSNE(perplexity=min(30, len(rows) / 4), max_iter=500, init="random", random_state=0)
    for name, values in feature_sets(measures, embeddings, by_paper=False).items():
        places = projector.fit_transform(StandardScaler().fit_transform(values[rows]))
        points[name] = places.astype(float).round(2).tolist()
    return points


def cross_validated(crops: Sequence[Crop], embed: features.Embedder) -> dict[str, Any] | None:
    """Fitted and scored on the data's own words, with whole pages held out. None for too few pages."""
    words = in_turn([crop for crop in crops if crop.unit == "word"], lambda c: (c.script, c.entry.style))
    words = words[:_MOST_WORDS]
    pages = Counter(script for script, _ in {(crop.other or crop.script, crop.place) for crop in words})
    if len(scripts := [script for script, count in pages.items() if count >= _FOLDS]) < 2:
        return None
    words = [crop for crop in words if (crop.other or crop.script) in scripts]
    greys, truths = [crop.grey for crop in words], np.array([crop.other or crop.script for crop in words])
    sets = feature_sets(features.handcrafted(greys), embed(greys))
    given = {name: truths.copy() for name in sets}
    for taught, asked in StratifiedGroupKFold(_FOLDS).split(truths, truths, [str(c.place) for c in words]):
        for name, values in sets.items() if len(asked) else ():
            given[name][asked] = answers(values[taught], truths[taught], values[asked])
    return {
        "setting": f"It is fitted and scored on {len(words):,} of the data's own words in {len(scripts)} "
        f"scripts, in {_FOLDS} folds that keep each page whole. The embedding is that of the model folder's "
        "CNN, which has learned from many more words; --matched takes that difference away.",
        "probes": figures(words, given, {name: values.shape[1] for name, values in sets.items()}),
        "projections": projections(words, sets[HANDCRAFTED], sets[LEARNED]),
    }
