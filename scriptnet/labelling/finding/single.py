"""Reads an image that the user says is one word or one line."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.labelling.finding.found import Found, Reading
from scriptnet.labelling.finding.judging import Judge
from scriptnet.methods.protocol import Unit, Verdicts
from scriptnet.results import Level
from scriptnet.segmentation import segment
from scriptnet.segmentation.ink.levels import on_white

_SURE = 0.95


def read_single(judge: Judge, grey: Grey, unit: Unit, detail: Level) -> Reading:
    layout = segment(grey, unit, 0, judge.methods)
    if unit == "word" and judge.tracer and layout.lines:
        word = layout.lines[0].words[0]
        found = Found.of(
            layout, [word], np.zeros(1, np.intp), verdicts_on(judge, [word.crop()], unit, [grey])
        )
    else:
        # Of a line, the page's answer is the line's.
        found = judge.conclude(judge.glance(layout, "line" if (unit, detail) == ("line", "page") else detail))
    return Reading(found, 0, layout.skew)


def verdicts_on(judge: Judge, crops: Sequence[Grey], unit: Unit, images: Sequence[Grey]) -> Verdicts:
    """Cleaning expects paper. Doubtful print may be a sign, so it is read uncleaned in both polarities."""
    verdicts = judge.classifier.classify(crops, unit)
    if not (judge.tracer and images) or verdicts.hand is None:
        return verdicts
    doubtful = np.flatnonzero(((verdicts.scores * judge.is_text).max(axis=1) < _SURE) & (verdicts.hand < 0.9))
    if not len(doubtful):
        return verdicts
    plain = [on_white(image) for index in doubtful.tolist() for image in (images[index], 255 - images[index])]
    looks = Verdicts.join((verdicts, judge.tracer.trace(plain, closely=True).glance))
    rows = np.column_stack((doubtful, len(crops) + np.arange(len(plain)).reshape(-1, 2)))
    # A look in the wrong polarity says "not text", and so has little say.
    say = (looks.scores @ judge.is_text)[rows] ** 2 + 1e-6
    say /= say.sum(axis=1, keepdims=True)
    mixed = {}
    for name, values in vars(looks).items():
        if values is not None:
            mixed[name] = values[: len(crops)].copy()
            mixed[name][doubtful] = np.einsum("ij,ij...->i...", say, values[rows])
    return replace(verdicts, **mixed)
