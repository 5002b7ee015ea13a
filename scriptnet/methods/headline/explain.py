"""The thresholds that a line passed or failed."""

from scriptnet.arrays import Grey
from scriptnet.methods.headline.classifier import HeadlineThresholds
from scriptnet.methods.measures.explain import NO_INK, checks_made, found_panels
from scriptnet.methods.panels import Reasons
from scriptnet.methods.protocol import Unit


def explain(classifier: HeadlineThresholds, crop: Grey, unit: Unit) -> Reasons:
    decision = classifier.decide(crop)
    if decision.measurements is None:
        return [], [NO_INK]
    notes = checks_made(decision.measurements, decision.checks)
    if not any(check.above for check in decision.checks):
        notes.append(f"Only {decision.script} is left.")
    return found_panels(decision.measurements), notes
