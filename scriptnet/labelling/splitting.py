"""Cuts a proposal where the network's columns show a space or a change of script."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise
from math import log

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.methods.protocol import Trace
from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.segmentation import Proposal
from scriptnet.segmentation.crops import MARGIN

# Geometry has a say on each gap, as a logit that is added to the network's. The weights are those of a
# logistic regression on the gaps of book, exam and rendered pages.
_BY_WIDTH = 2.6  # for the log of the gap's width against the page's spaces, up to 1 either way
_BY_LENGTH = 1.5  # for the log of the proposal's length in words
_BY_RANK = 2.5  # for the log of the gap's width against the narrowest that would give words of that length
_LEAN = 0.3
_WORD = 24  # cells of the strip in a longish word
_LETTER, _SLIVER = 0.3, 4.0  # a piece under this share of a word needs up to this logit
_STRUCK = -0.5  # in place of the first and last, for a gap that a thin line runs through
_CHANGE = 3.0  # the evidence, in logits summed over columns, that a change of script needs
_THIN = 0.16  # of a crop's height


class Inked:
    """A proposal's crop, measured column by column."""

    def __init__(self, proposal: Proposal, crop: Grey) -> None:
        self._proposal, self._crop, self._frame = proposal, crop, proposal.frame()
        darkest = cv2.minMaxLoc(crop)[0]
        self._ink: Mask = cv2.threshold(crop, darkest + 0.65 * (255 - darkest), 1, cv2.THRESH_BINARY_INV)[1]
        self.columns: Ints = cv2.reduce(self._ink, 0, cv2.REDUCE_SUM, dtype=cv2.CV_32S)[0]
        self.space = proposal.space / float(np.hypot(*self._frame[0, :2]))
        self.thin = max(_THIN * len(crop), 2)

    def pieces(self, gaps: Sequence[tuple[int, int]]) -> list[Proposal]:
        edges = [0, *(edge for gap in gaps for edge in gap), len(self.columns)]
        found = (self._piece(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True))
        return [piece for piece in found if piece]

    def _piece(self, start: int, end: int) -> Proposal | None:
        x, top, width, height = cv2.boundingRect(self._ink[:, start:end])
        if not width:
            return None
        left, frame = start + x, self._frame
        window = np.s_[top : top + height, left : left + width]
        slanted = frame[0, 0] and frame[0, 1]
        points = (
            cv2.findNonZero(self._ink[window]).reshape(-1, 2) + 0.5 if slanted else ((0, 0), (width, height))
        )
        placed = np.add(points, (left, top)) @ frame[:, :2].T + frame[:, 2]
        (x0, y0), (x1, y1) = np.floor(placed.min(axis=0)).tolist(), np.ceil(placed.max(axis=0)).tolist()
        x, y = max(left - 1, start), max(top - 1, 0)
        patch = self._crop[y : top + height + 1, x : min(left + width + 1, end)]
        crop = cv2.copyMakeBorder(patch, MARGIN, MARGIN, MARGIN, MARGIN, cv2.BORDER_CONSTANT, value=255)
        moved = frame @ [[1, 0, x - MARGIN], [0, 1, y - MARGIN], [0, 0, 1]]
        outer = self._proposal.box
        box = max(int(x0), outer[0]), max(int(y0), outer[1]), min(int(x1), outer[2]), min(int(y1), outer[3])
        return Proposal(box, lambda: crop, lambda: moved, self._proposal.space, self._proposal.doubted)


def at_spaces(
    words: Sequence[Proposal], crops: Sequence[Grey], trace: Trace, asked: Mask
) -> dict[int, list[Proposal]]:
    """The pieces of those `asked` words that hold a space."""
    lengths = np.diff(trace.starts) / _WORD
    by_length = _BY_LENGTH * np.log(lengths.clip(min=0.5)) + _LEAN
    peaks = np.maximum.reduceat(trace.spaces, trace.starts[:-1])
    pieces = {}
    for index in np.flatnonzero(asked & (peaks + by_length > -_BY_WIDTH)).tolist():
        inked = Inked(words[index], crops[index])
        logits = trace.spaces[trace.starts[index] : trace.starts[index + 1]] + by_length[index]
        cell = (trace.origins[index] + trace.scales[index] * np.arange(len(inked.columns))).astype(np.intp)
        gaps = _spaces(inked, logits.take(cell, mode="clip"), lengths[index]) if inked.space < np.inf else []
        if gaps and len(cut := inked.pieces(gaps)) > 1:
            pieces[index] = cut
    return pieces


def _spaces(inked: Inked, logits: Floats, length: float) -> list[tuple[int, int]]:
    """`logits` has the network's say on each column of pixels, and `length` is in words."""
    gaps, white = [], _runs(inked.columns == 0)
    widths = sorted((end - start for start, end in white), reverse=True)
    for start, end in white:
        say = _BY_WIDTH * min(max(log((end - start) / inked.space), -1), 1)
        if length > 2:
            say += _BY_RANK * min(
                max(log(1.4 * (end - start) / widths[min(int(length * 0.75), len(widths) - 1)]), -0.6), 0.8
            )
        gaps.append((logits[start:end].max() + say, start, end))
    if (logits[inked.columns > 0] > -_STRUCK).any():
        for start, end in _runs(inked.columns <= inked.thin):
            if end - start > inked.thin and inked.columns[start:end].all():
                gaps.append((logits[start:end].max() + _STRUCK, start, end))
    # The surest gaps are cut first. A later one that would leave a sliver must be surer.
    cuts, letter = [(0, 0), (len(logits), len(logits))], len(logits) / length * _LETTER
    for score, start, end in sorted((gap for gap in gaps if gap[0] > 0), reverse=True):
        at = bisect(cuts, (start, end))
        if score > _SLIVER * (1 - min(start - cuts[at - 1][1], cuts[at][0] - end) / letter):
            cuts.insert(at, (start, end))
    return cuts[1:-1]


def _runs(mask: Mask) -> list[list[int]]:
    """The stretches of True that touch neither end."""
    edges = (np.flatnonzero(mask[1:] != mask[:-1]) + 1)[int(mask[0]) :]
    return edges[: len(edges) // 2 * 2].reshape(-1, 2).tolist()


def may_change(trace: Trace, labels: Sequence[str]) -> Mask:
    """Words with both Latin or numerals and another script in them."""
    roman, native = (np.add.reduceat(side > 0.5, trace.starts[:-1] // 2) for side in _sides(trace, labels))
    return (roman > 0) & (native > 1) & (trace.glance.hand < 0.5)  # type: ignore[operator]


def at_changes(
    words: Sequence[Proposal], crops: Sequence[Grey], trace: Trace, labels: Sequence[str]
) -> dict[int, list[Proposal]]:
    """The pieces of the words whose script changes."""
    roman, native = _sides(trace, labels)
    lean = np.log((roman + 0.01) / (native + 0.01))
    pieces = {}
    for index, (start, end) in enumerate(pairwise((trace.starts // 2).tolist())):
        if changes := _changes(lean[start:end]):
            inked, scale = Inked(words[index], crops[index]), trace.scales[index]
            cuts = sorted(
                {
                    _thinnest(inked, (2 * column - trace.origins[index]) / scale, 2 / scale)
                    for column in changes
                }
            )
            if len(cut := inked.pieces([(x, x) for x in cuts])) > 1:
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


def _thinnest(inked: Inked, x: float, reach: float) -> int:
    """The column near `x` that cuts least ink."""
    away = np.abs(np.arange(len(inked.columns)) + 0.5 - x) / reach
    return int(
        (np.minimum(inked.columns, 2 * inked.thin) / inked.thin + (inked.columns > 0) + away**2).argmin()
    )
