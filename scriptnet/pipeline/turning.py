"""Segments and labels one part of a page at each quarter-turn that is worth trying."""

import numpy as np

from scriptnet.labelling.classifying import FirstPass, WordClassifier
from scriptnet.labelling.turns import TurnScore, best_turn
from scriptnet.pipeline.parts import Segmenter
from scriptnet.results import Level
from scriptnet.segmentation.vertical import as_vertical, side_by_side

_COLUMNS = 5  # that are tried as vertical Han
_MIN_HAN = 0.4  # of them must look so


def upright(
    words: WordClassifier, lay_out: Segmenter, detail: Level | None
) -> tuple[FirstPass, float | None]:
    """The first pass at the turn that looks best, and how sure that is. No `detail` splits no word."""
    passes: dict[int, FirstPass] = {}

    def score(rotation: int | None) -> TurnScore:
        layout = lay_out(rotation)
        first = words.first_pass(layout, detail) if detail else words.as_given(layout)
        passes[layout.rotation] = first
        return words.turn_score(first)

    guess = score(None)
    first = passes[guess.rotation]
    if first.found.verdicts.turns is None:
        return first, None
    if detail and guess.rotation == 90:
        columns = [side_by_side(np.rot90(line.crop(), 2)) for line in first.layout.lines[:_COLUMNS]]
        if (han := words.upright_han(columns)) > max(guess.upright, guess.upside_down, _MIN_HAN):
            return words.as_given(as_vertical(lay_out(270)), by_lines=True), round(han, 4)
    best = best_turn(guess, score)
    return passes[best.rotation], best.confidence
