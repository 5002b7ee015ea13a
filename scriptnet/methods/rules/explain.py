"""The rules that hold for a crop, and how much each counts."""

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.methods.measures.explain import NO_INK, found_panels, spoken
from scriptnet.methods.measures.finding import Measurements
from scriptnet.methods.measures.zones import partition
from scriptnet.methods.panels import Reasons, ranking
from scriptnet.methods.protocol import Unit
from scriptnet.methods.rules import features
from scriptnet.methods.rules.classifier import KnowledgeBase, Rules

_RULES_SHOWN = 5


def explain(classifier: Rules, crop: Grey, unit: Unit) -> Reasons:
    if (zones := partition(crop)) is None:
        return [], [NO_INK]
    measurements = Measurements(features.FEATURES, zones)
    values = np.array([measurements[name] for name in features.NAMES])
    notes = [
        ranking(f"Share of the {unit} model's evidence", classifier.labels, classifier.weigh(values, unit))
    ]
    return found_panels(measurements), notes + _strongest_rules(classifier, values, unit)


def _strongest_rules(classifier: Rules, values: Floats, unit: Unit) -> list[str]:
    base = classifier.bases[unit]
    holding = np.flatnonzero(base.holding(values))
    totals = base.points[holding].sum(0)
    ranked = [index for index in np.argsort(-totals) if classifier.columns[unit][index].any()]
    if len(ranked) < 2:
        return ["No other script may be answered."]
    best, next_best = ranked[:2]
    leads = base.points[:, best] - base.points[:, next_best]
    strongest = sorted(holding.tolist(), key=lambda rule: -leads[rule])[:_RULES_SHOWN]
    return [
        f"{len(holding)} rules hold, and put {base.scripts[best]} {leads[holding].sum():.1f} points ahead of "
        f"{base.scripts[next_best]}. Those that count most:",
        *(f"{leads[rule]:+.1f}  {_conditions(base, rule)}" for rule in strongest),
    ]


def _conditions(base: KnowledgeBase, rule: int) -> str:
    conditions = [
        f"{spoken(features.NAMES[measure])} " + (f"> {low:.2f}" if np.isfinite(low) else f"<= {high:.2f}")
        for measure, low, high in zip(base.measures[rule], base.lows[rule], base.highs[rule], strict=True)
        if np.isfinite([low, high]).any()
    ]
    return " and ".join(conditions) or "always"
