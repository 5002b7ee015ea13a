"""The network's evidence along a word or a line."""

from typing import TYPE_CHECKING

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scriptnet.arrays import Grey
from scriptnet.methods.panels import DARK, Panel, Reasons, ranking
from scriptnet.methods.protocol import Unit
from scriptnet.scripts import describe

if TYPE_CHECKING:
    from scriptnet.methods.cnn.classifier import Cnn

_ZOOM = 3
_WIDEST = 1140
_NAMES, _BAND = 70, 44  # the width of the names' column, and the height of a row of bars
_SCRIPTS_SHOWN = 4


def explain(classifier: "Cnn", crop: Grey, unit: Unit) -> Reasons:
    strip, probabilities, weights = classifier.evidence(crop)
    verdicts = classifier.classify([crop], unit)
    support = verdicts.scores[0] + weights @ probabilities / weights.sum()
    rows = [
        (classifier.labels[index], probabilities[:, index], describe(classifier.labels[index]).colour)
        for index in np.argsort(-support)[:_SCRIPTS_SHOWN]
    ]
    rows.append(("weight", weights / weights.max(), "#777777"))

    zoom = min(_ZOOM, _WIDEST / strip.shape[1])
    width, height = round(strip.shape[1] * zoom), max(1, round(strip.shape[0] * zoom))
    picture = Image.new("RGB", (_NAMES + width, height + _BAND * len(rows)), "white")
    picture.paste(Image.fromarray(strip).resize((width, height)), (_NAMES, 0))
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(15)
    edges = np.linspace(_NAMES, _NAMES + width, len(weights) + 1)
    for number, (name, bars, colour) in enumerate(rows, 1):
        floor = height + number * _BAND - 1
        pen.text((8, floor - _BAND // 2), name, DARK, font, "lm")
        for left, right, bar in zip(edges[:-1], edges[1:], bars, strict=True):
            pen.rectangle((left, floor - round(bar * (_BAND - 6)), max(left, right - 2), floor), colour)

    notes = [ranking("Probabilities", classifier.labels, verdicts.scores[0])]
    if verdicts.hand is not None:
        notes.append(f"Probability of handwriting: {verdicts.hand[0]:.0%}")
    return [
        Panel("each column's probabilities, and its weight in the answer", picture, picture.height)
    ], notes
