"""Cuts a word where its script changes, as in a bilingual label or an English word with an Indic ending."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.labelling.pieces import CropInk, WordPiece
from scriptnet.methods.protocol import Trace
from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.segmentation import Proposal

_MIN_ROMAN, _MIN_NATIVE = 0.8, 1.7  # sure columns of each side, such as a list's number and two letters
_CHANGE = 2.5  # the evidence, in logits summed over columns, that a change of script needs


def may_change(trace: Trace, labels: Sequence[str]) -> Mask:
    """Words with both Latin or numerals and another script in them."""
    roman, native = (
        np.add.reduceat(side * (side > 0.5), trace.starts[:-1] // 2) for side in _sides(trace, labels)
    )
    return (roman > _MIN_ROMAN) & (native > _MIN_NATIVE)


def at_changes(
    words: Sequence[Proposal], crops: Sequence[Grey], trace: Trace, labels: Sequence[str]
) -> dict[int, list[WordPiece]]:
    """The pieces of the words whose script changes."""
    roman, native = _sides(trace, labels)
    lean = np.log((roman + 0.01) / (native + 0.01))
    pieces = {}
    for index, (start, end) in enumerate(pairwise((trace.starts // 2).tolist())):
        if changes := _changes(lean[start:end]):
            ink, scale = CropInk(words[index], crops[index]), trace.scales[index]
            cuts = sorted(
                {_thinnest(ink, (2 * column - trace.origins[index]) / scale, 2 / scale) for column in changes}
            )
            if len(cut := ink.pieces([(x, x) for x in cuts])) > 1:
                pieces[index] = cut
    return pieces


def _sides(trace: Trace, labels: Sequence[str]) -> tuple[Floats, Floats]:
    roman = np.array([code in ("Latn", COMMON) for code in labels], np.float32)
    return trace.scripts @ roman, trace.scripts @ ((1 - roman) * [code != NO_TEXT for code in labels])


def _changes(lean: Floats) -> list[int]:
    """The columns at which the likeliest path between the two sides changes over (Viterbi's method)."""
    first: tuple[float, list[int]] = (0.0, [])
    second = first
    for column, value in enumerate(lean.tolist()):
        stay = max(first, (second[0] - _CHANGE, [*second[1], column]))
        second = max(second, (first[0] - _CHANGE, [*first[1], column]))
        first = stay[0] + value, stay[1]
    return max(first, second)[1]


def _thinnest(ink: CropInk, x: float, reach: float) -> int:
    """The column near `x` that cuts least ink."""
    away = np.abs(np.arange(len(ink.columns)) + 0.5 - x) / reach
    return int((np.minimum(ink.columns, 2 * ink.thin) / ink.thin + (ink.columns > 0) + away**2).argmin())
