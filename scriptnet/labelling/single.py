"""Labels crops that were cleaned from images of one word or one line each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.protocol import Classifier, Unit, Verdicts
from scriptnet.scripts import NO_TEXT
from scriptnet.segmentation.ink.levels import on_white

_SURE = 0.95  # a script's probability, from which a cleaned crop is believed
_SURELY_HAND = 0.9  # the probability of handwriting, which is on paper and no sign


def verdicts_on(
    classifier: Classifier, crops: Sequence[Grey], unit: Unit, images: Sequence[Grey]
) -> Verdicts:
    """Cleaning expects paper. Doubtful print may be a sign, so it is read uncleaned in both polarities."""
    verdicts = classifier.classify(crops, unit)
    if not (classifier.tracer and images) or verdicts.hand is None:
        return verdicts
    is_text = np.array([code != NO_TEXT for code in classifier.labels])
    doubtful = np.flatnonzero(
        ((verdicts.scores * is_text).max(axis=1) < _SURE) & (verdicts.hand < _SURELY_HAND)
    )
    if not len(doubtful):
        return verdicts
    plain = [on_white(image) for index in doubtful.tolist() for image in (images[index], 255 - images[index])]
    looks = Verdicts.join((verdicts, classifier.tracer.trace(plain, closely=True).first))
    rows = np.column_stack((doubtful, len(crops) + np.arange(len(plain)).reshape(-1, 2)))
    # A look in the wrong polarity says "not text", and so has little weight.
    weights = (looks.scores @ is_text)[rows] ** 2 + 1e-6
    weights /= weights.sum(axis=1, keepdims=True)
    mixed = {}
    for name, values in vars(looks).items():
        if values is not None:
            mixed[name] = values[: len(crops)].copy()
            mixed[name][doubtful] = np.einsum("ij,ij...->i...", weights, values[rows])
    return replace(verdicts, **mixed)
