"""How much each paper's features add to the ensemble's answer."""

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.ensemble import features
from scriptnet.methods.ensemble.classifier import Forest
from scriptnet.methods.measures.explain import found_panels
from scriptnet.methods.measures.finding import Measurements
from scriptnet.methods.measures.zones import partition
from scriptnet.methods.panels import Panel, Reasons, ranking
from scriptnet.methods.protocol import Unit
from scriptnet.methods.reservoir.explain import water_panels
from scriptnet.methods.reservoir.features import dissect
from scriptnet.methods.tree.features import FEATURES as TREE_FEATURES


def explain(classifier: Forest, crop: Grey, unit: Unit) -> Reasons:
    values = features.vector(crop)
    papers = np.array([name.split(":")[0] for name in features.NAMES])
    cases = {"With every feature": values} | {
        f"With the {paper} features set to zero": np.where(papers == paper, 0, values)
        for paper in dict.fromkeys(papers)
    }
    scores = classifier.scores(np.array(list(cases.values())))
    word = dissect(crop)
    panels = _tree_panels(crop) + (water_panels(word) if word else [])
    return panels, [ranking(case, classifier.labels, row) for case, row in zip(cases, scores, strict=True)]


def _tree_panels(crop: Grey) -> list[Panel]:
    if (zones := partition(crop)) is None:
        return []
    measurements = Measurements(TREE_FEATURES, zones)
    for feature in TREE_FEATURES:
        measurements.finding(feature)
    return found_panels(measurements)
