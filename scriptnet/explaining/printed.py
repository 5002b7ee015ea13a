"""The zones, found features and decisions of the three methods for print."""

from collections.abc import Sequence

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.classifiers.headline import Thresholds
from scriptnet.classifiers.protocol import Unit
from scriptnet.classifiers.rules import KnowledgeBase, Rules
from scriptnet.classifiers.tree import Tree
from scriptnet.explaining.sheet import BLUE, GREEN, PALE, RED, Panel, Reasons, mask_panel, ranking, rows_of
from scriptnet.features import rules as rule_features
from scriptnet.features.finding import Check, Feature, Measurements
from scriptnet.features.tree import FEATURES as TREE_FEATURES
from scriptnet.features.zones import Zones, partition
from scriptnet.scripts import UNKNOWN

_NO_INK = "The crop has no ink, so it is rejected."
_RULES_SHOWN = 5


def tree(classifier: Tree, crop: Grey, unit: Unit) -> Reasons:
    walk = classifier.walk(crop)
    if walk.measurements is None:
        return [], [_NO_INK]
    notes = _path(walk.measurements, walk.checks)
    if walk.leaf is None:
        notes.append("None of the seven features is present, so the word is rejected.")
    else:
        counts = ", ".join(f"{count} {script}" for script, count in walk.leaf.items())
        verdict = " No script has a majority, so the word is rejected." if walk.script == UNKNOWN else ""
        notes.append(f"Fitted words that reached this leaf: {counts}.{verdict}")
    if spared := [f.title[:2] for f in walk.measurements.features if f not in walk.measurements.found]:
        notes.append(f"Not needed, and so not computed: {', '.join(spared)}.")
    return _panels(walk.measurements), notes


def headline(classifier: Thresholds, crop: Grey, unit: Unit) -> Reasons:
    decision = classifier.decide(crop)
    if decision.measurements is None:
        return [], [_NO_INK]
    notes = _path(decision.measurements, decision.checks)
    if not any(check.above for check in decision.checks):
        notes.append(f"Only {decision.script} is left.")
    return _panels(decision.measurements), notes


def rules(classifier: Rules, crop: Grey, unit: Unit) -> Reasons:
    if (zones := partition(crop)) is None:
        return [], [_NO_INK]
    measurements = Measurements(rule_features.FEATURES, zones)
    values = np.array([measurements[name] for name in rule_features.NAMES])
    notes = [
        ranking(f"Share of the {unit} model's evidence", classifier.labels, classifier.weigh(values, unit))
    ]
    return _panels(measurements), notes + _strongest_rules(classifier, values, unit)


def tree_features(crop: Grey) -> list[Panel]:
    if (zones := partition(crop)) is None:
        return []
    measurements = Measurements(TREE_FEATURES, zones)
    for feature in TREE_FEATURES:
        measurements.finding(feature)
    return _panels(measurements)


def _strongest_rules(classifier: Rules, values: Floats, unit: Unit) -> list[str]:
    base = classifier.bases[unit]
    holding = np.flatnonzero(base.holding(values))
    totals = base.points[holding].sum(0)
    best, next_best, *_ = (index for index in np.argsort(-totals) if classifier.columns[unit][index].any())
    leads = base.points[:, best] - base.points[:, next_best]
    strongest = sorted(holding.tolist(), key=lambda rule: -leads[rule])[:_RULES_SHOWN]
    return [
        f"{len(holding)} rules hold, and put {base.scripts[best]} {leads[holding].sum():.1f} points ahead of "
        f"{base.scripts[next_best]}. Those that count most:",
        *(f"{leads[rule]:+.1f}  {_conditions(base, rule)}" for rule in strongest),
    ]


def _conditions(base: KnowledgeBase, rule: int) -> str:
    conditions = [
        f"{_spoken(rule_features.NAMES[measure])} "
        + (f"> {low:.2f}" if np.isfinite(low) else f"<= {high:.2f}")
        for measure, low, high in zip(base.measures[rule], base.lows[rule], base.highs[rule], strict=True)
        if np.isfinite([low, high]).any()
    ]
    return " and ".join(conditions) or "always"


def _path(measurements: Measurements, checks: Sequence[Check]) -> list[str]:
    return [
        f"{step}. {measurements.feature(check.measure).title}: {_spoken(check.measure)} is "
        f"{check.value:.3f}, {'above' if check.above else 'not above'} {check.threshold:.3f}"
        for step, check in enumerate(checks, 1)
    ]


def _spoken(measure: str) -> str:
    return measure.replace("_", " ")


def _panels(measurements: Measurements) -> list[Panel]:
    return [_zones(measurements.zones), *(_found(measurements, feature) for feature in measurements.found)]


def _zones(zones: Zones) -> Panel:
    ink = zones.ink
    return mask_panel(
        "top-max-row (green), base line (blue), pipes",
        (rows_of(ink, zones.top_pipe), "#DDF3EC"),
        (rows_of(ink, zones.bottom_pipe), "#DDEBF5"),
        (ink, "#707070"),
        (rows_of(ink, zones.top_max_row), GREEN),
        (rows_of(ink, zones.base_line), BLUE),
    )


def _found(measurements: Measurements, feature: Feature) -> Panel:
    # Some marks are one pixel wide, and would vanish when a long line is made smaller.
    marks = cv2.dilate(measurements.found[feature].marks.astype(np.uint8), np.ones((2, 2), np.uint8))
    return mask_panel(feature.title, (measurements.zones.ink, PALE), (marks, RED))
