"""Decides which gaps in a proposal are spaces, from the network's logits and the gaps' widths."""

from bisect import bisect
from collections.abc import Sequence

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.labelling.pieces import CropInk
from scriptnet.methods.protocol import Trace
from scriptnet.segmentation import Proposal

# Geometry's say on a gap is a logit that is added to the network's. The weights were chosen together on
# book, exam and rendered pages.
_LEAN = -0.6
_BY_WIDTH = 3.8  # for the log of the gap's width against a space's, up to 1 either way
_BY_LENGTH = 1.1  # for the log of the proposal's length in words
_BY_RANK = 1.5  # for the log of the gap's width against the narrowest that would give words of that length
_OWN_SPACE = 0.6  # a gap this wide, against the proposal's sure spaces, is as likely one as not
_STRUCK = -0.5  # for a gap that a thin line runs through
_WORD = 22  # cells of the strip in a longish word
_LONG_WORD = 34  # the same in the scripts of the Dravidian languages, which string endings together
_LONG_WORDED = ("Knda", "Telu", "Taml", "Mlym")
_LETTER = 0.3
_DOT = 0.33  # of its proposal's height, margins included; a lower piece is a leader's dots, and no word
_SLIVER = 1.5  # a piece under that share of a word needs up to this logit

Gap = tuple[float, int, int]  # the logit that it is a space, and its first and last columns


def at_spaces(
    words: Sequence[Proposal], crops: Sequence[Grey], trace: Trace, labels: Sequence[str], asked: Mask
) -> dict[int, list[Proposal]]:
    """The pieces of those `asked` words that hold a space."""
    usual = trace.first.scores @ [_LONG_WORD if code in _LONG_WORDED else _WORD for code in labels]
    lengths = np.diff(trace.starts) / usual
    lean = _BY_LENGTH * np.log(lengths.clip(min=0.5)) + _LEAN
    pieces = {}
    for index in np.flatnonzero(asked & _may_hold_space(words, crops, trace, lean)).tolist():
        ink, length = CropInk(words[index], crops[index]), lengths[index]
        cell = (trace.origins[index] + trace.scales[index] * np.arange(len(ink.columns))).astype(np.intp)
        logits = (
            trace.spaces[trace.starts[index] : trace.starts[index + 1]].take(cell, mode="clip") + lean[index]
        )
        gaps = _white_gaps(ink, logits, length, words[index].space) + _struck_gaps(ink, logits)
        if (cuts := _chosen(gaps, len(logits), length)) and len(cut := ink.pieces(cuts)) > 1:
            pieces[index] = [piece for piece in cut if len(piece.crop()) > _DOT * len(crops[index])] or cut
    return pieces


def _may_hold_space(words: Sequence[Proposal], crops: Sequence[Grey], trace: Trace, lean: Floats) -> Mask:
    """Rules most words out at once, by their widest gap and their highest logit."""
    counts = np.diff(trace.starts)
    cells = np.arange(len(trace.spaces)) - np.repeat(trace.starts[:-1] + trace.origins, counts)
    filled = np.repeat(trace.scales * [crop.shape[1] for crop in crops], counts)
    peaks = np.maximum.reduceat(
        np.where((cells > 1) & (cells < filled - 2), trace.spaces, -np.inf), trace.starts[:-1]
    )
    spaces, widest = np.array([(word.space, word.widest_gap) for word in words]).T
    best = (
        peaks
        + lean
        + _BY_WIDTH * np.log(1.25 * widest + 1e-3).clip(-1, 1)
        + 0.8 * _BY_RANK * (lean > _LEAN + _BY_LENGTH * np.log(2))
    )
    return ((best > 0) | (peaks + lean > -_STRUCK)) & np.isfinite(spaces)


def _white_gaps(ink: CropInk, logits: Floats, length: float, space: float) -> list[Gap]:
    """`logits` is the say so far on each column of pixels, and `length` is in words."""
    if not len(white := _runs(ink.columns == 0)):
        return []
    widths, say = ink.widths(white), np.maximum.reduceat(logits, white.ravel())[::2]
    if length > 2:
        last = np.sort(widths)[-min(int(0.75 * length) + 1, len(widths))]
        say = say + _BY_RANK * np.log(1.4 * widths / last).clip(-0.6, 0.8)
    scores = say + _BY_WIDTH * np.log(widths / space).clip(-1, 1)
    # The page's spaces may be those of another face, so the proposal's own count for more.
    if len(sure := np.sort(widths[scores > 0])) > 1:
        own = _OWN_SPACE * sure[len(sure) // 2]
        space = min(own, (own * space) ** 0.5)  # a justified line has some spaces far wider than the rest
        scores = say + _BY_WIDTH * np.log(widths / space).clip(-1, 1)
    likely = np.flatnonzero(scores > 0).tolist()
    return [(scores[at], *white[at].tolist()) for at in likely if not _is_in_number(ink, white, at)]


def _is_in_number(ink: CropInk, white: Ints, at: int) -> bool:
    """In a face of fixed width, a point or hyphen inside a number has a little white on both sides."""
    for first in (at - 1, at):
        if 0 <= first < len(white) - 1:
            (before, left), (right, after) = white[first : first + 2].tolist()
            narrow, wide = sorted((left - before, after - right))
            room = 3.5 if right - left < 2 * ink.thin else 1.7
            if (
                0.45 * wide <= narrow
                and wide < room * ink.thin
                and ink.columns[left:right].max() <= 2 * ink.thin
            ):
                return True
    return False


def _struck_gaps(ink: CropInk, logits: Floats) -> list[Gap]:
    if logits[ink.columns > 0].max(initial=_STRUCK) <= -_STRUCK:
        return []
    return [
        (logits[start:end].max() + _STRUCK, start, end)
        for start, end in _runs(ink.columns <= ink.thin).tolist()
        if end - start > ink.thin and ink.columns[start:end].all()
    ]


def _chosen(gaps: list[Gap], width: int, length: float) -> list[tuple[int, int]]:
    """The surest gaps are cut first. A later one that would leave a sliver must be surer."""
    cuts, letter = [(0, 0), (width, width)], width / length * _LETTER
    for score, start, end in sorted(gaps, reverse=True):
        at = bisect(cuts, (start, end))
        if score > _SLIVER * max(1 - min(start - cuts[at - 1][1], cuts[at][0] - end) / letter, 0):
            cuts.insert(at, (start, end))
    return cuts[1:-1]


def _runs(mask: Mask) -> Ints:
    """The stretches of True that touch neither end, a row each."""
    edges = (np.flatnonzero(mask[1:] != mask[:-1]) + 1)[int(mask[0]) :]
    return edges[: len(edges) // 2 * 2].reshape(-1, 2)
