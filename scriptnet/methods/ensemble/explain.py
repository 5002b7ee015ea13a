"""How much each paper's features add to the ensemble's answer."""

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.ensemble import features as combined
from scriptnet.methods.ensemble.classifier import Forest
from scriptnet.methods.panels import (
    Reasons,
    ranking,
)
from scriptnet.methods.protocol import Unit
from scriptnet.methods.reservoir import features as handwriting
from scriptnet.methods.reservoir.explain import water_panels
from scriptnet.methods.tree.explain import tree_features


def explain(classifier: Forest, crop: Grey, unit: Unit) -> Reasons:
    values = combined.vector(crop)
    papers = np.array([name.split(":")[0] for name in combined.NAMES])
    cases = {"With every feature": values} | {
        f"With the {paper} features set to zero": np.where(papers == paper, 0, values)
        for paper in dict.fromkeys(papers)
    }
    scores = classifier.scores(np.array(list(cases.values())))
    word = handwriting.dissect(crop)
    panels = tree_features(crop) + (water_panels(word) if word else [])
    return panels, [ranking(case, classifier.labels, row) for case, row in zip(cases, scores, strict=True)]
