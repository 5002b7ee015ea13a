"""A word's reservoirs, and the measures taken from them."""

from scriptnet.arrays import Grey
from scriptnet.methods.panels import BLUE, DARK, GREEN, RED, Panel, Reasons, mask_panel, ranking, rows_of
from scriptnet.methods.protocol import Classifier, Unit
from scriptnet.methods.reservoir import features


def explain(classifier: Classifier, crop: Grey, unit: Unit) -> Reasons:
    notes = [ranking("The network's outputs", classifier.labels, classifier.classify([crop], unit).scores[0])]
    if (word := features.dissect(crop)) is None:
        return [], notes
    values = zip(features.NAMES, features.measure(word), strict=True)
    return water_panels(word), notes + [f"{name}: {value:.2f}" for name, value in values]


def water_panels(word: features.Anatomy) -> list[Panel]:
    return [
        mask_panel("joins (red)", (word.joined, RED), (word.ink, DARK)),
        mask_panel("top reservoirs", (word.top.water, BLUE), (word.joined, DARK)),
        mask_panel("bottom reservoirs", (word.bottom.water, GREEN), (word.joined, DARK)),
        mask_panel("busy zone", (rows_of(word.ink, slice(*word.zone)), "#FBE9B7"), (word.joined, DARK)),
    ]
