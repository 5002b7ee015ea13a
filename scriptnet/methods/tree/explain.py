"""The features that the tree found, and the path that they took."""

from scriptnet.arrays import Grey
from scriptnet.methods.measures.explain import NO_INK, checks_made, found_panels
from scriptnet.methods.panels import Reasons
from scriptnet.methods.protocol import Unit
from scriptnet.methods.tree.classifier import Tree
from scriptnet.scripts import UNKNOWN


def explain(classifier: Tree, crop: Grey, unit: Unit) -> Reasons:
    walk = classifier.walk(crop)
    if walk.measurements is None:
        return [], [NO_INK]
    notes = checks_made(walk.measurements, walk.checks)
    if walk.leaf is None:
        notes.append("None of the seven features is present, so the word is rejected.")
    else:
        counts = ", ".join(f"{count} {script}" for script, count in walk.leaf.items())
        verdict = " No script has a majority, so the word is rejected." if walk.script == UNKNOWN else ""
        notes.append(f"Fitted words that reached this leaf: {counts}.{verdict}")
    if spared := [f.title[:2] for f in walk.measurements.features if f not in walk.measurements.found]:
        notes.append(f"Not needed, and so not computed: {', '.join(spared)}.")
    return found_panels(walk.measurements), notes
