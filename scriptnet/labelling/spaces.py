"""Decides which gaps in a proposal are spaces, from the network's logits and the gaps' widths."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask, quantile, ranges
from scriptnet.labelling.pieces import CropInk, WordPiece
from scriptnet.methods.protocol import Trace
from scriptnet.records import record
from scriptnet.segmentation import Proposal

# Geometry's say on a gap is a logit that is added to the network's. The weights were chosen together on
# book, exam and rendered pages.
_LEAN = -0.6
_BY_WIDTH = 3.8  # for the log of the gap's width against a space's, up to 1 either way
_BY_LENGTH = 1.1  # for the log of the proposal's length in words
_BY_RANK = 1.5  # for the log of the gap's width against the narrowest that would give words of that length
_OWN_SPACE = 0.6  # a gap this wide, against the proposal's sure spaces, is as likely one as not
_STRUCK = -0.5  # for a gap that a thin line runs through
_SURE = 2.5  # the network's logit for a space that needs no width to back it
_MISSED_SHARE, _MIN_MISSED = 0.3, 10  # such spaces within a page's proposals: for each of them, and in all
_TIGHT_SPACE = 0.9  # of the usual width of those spaces: what then stands for geometry's
_WORD = 22  # cells of the strip in a longish word
_LONG_WORD = 34  # the same in the scripts of the Dravidian languages, which string endings together
_LONG_WORDED = ("Knda", "Telu", "Taml", "Mlym")
_HAIRLINE = 0.4  # of a thin stroke; no wider white parts the dots of one printed point
_DOT = 0.33  # of its proposal's height, margins included; a lower piece is a leader's dots, and no word
_LETTER, _SLIVER = 0.3, 1.5  # a piece under the first share of a word needs up to the second logit

Gap = tuple[float, int, int]  # the logit that it is a space, and its first and last columns


@record
class _Row:
    """The columns of pixels of some crops, which run on from one crop to the next."""

    starts: Ints  # each crop's first column
    owner: Ints  # the crop of each column
    ink: Ints  # the pixels of ink in it
    thin: Floats  # how many of them a stroke has
    logits: Floats  # the say so far on whether it lies in a space

    @classmethod
    def of(cls, inks: Sequence[CropInk], chosen: Ints, trace: Trace, lean: Floats) -> "_Row":
        widths = np.array([len(ink.columns) for ink in inks])
        owner, x = ranges(np.zeros_like(widths), widths)
        starts, word = widths.cumsum() - widths, chosen[owner]
        cell = trace.starts[word] + (trace.origins[word] + trace.scales[word] * x).astype(np.intp)
        logits = trace.spaces[np.minimum(cell, trace.starts[word + 1] - 1)] + lean[word]
        thin = np.repeat([ink.thin for ink in inks], widths)
        return cls(starts, owner, np.concatenate([ink.columns for ink in inks]), thin, logits)

    def runs(self, columns: Mask) -> Ints:
        """The starts and the ends of those stretches of `columns` that touch neither end of their crop."""
        runs = np.flatnonzero(np.diff(columns, prepend=False, append=False)).reshape(-1, 2).T
        owner = np.concatenate(((-1,), self.owner, (-2,)))
        return runs[:, owner[runs[0]] == owner[runs[1] + 1]]

    def peaks(self, runs: Ints) -> Floats:
        return np.maximum.reduceat(self.logits, runs.T.ravel())[::2]


def at_spaces(
    words: Sequence[Proposal], crops: Sequence[Grey], trace: Trace, labels: Sequence[str], asked: Mask
) -> dict[int, list[WordPiece]]:
    """The pieces of those `asked` words that hold a space."""
    usual = trace.first.scores @ [_LONG_WORD if code in _LONG_WORDED else _WORD for code in labels]
    lengths = np.diff(trace.starts) / usual
    lean = _BY_LENGTH * np.log(lengths.clip(min=0.5)) + _LEAN
    tight = _is_tight(trace)
    chosen = np.flatnonzero(asked & _may_hold_space(words, crops, trace, lean, tight))
    if not len(chosen):
        return {}
    inks = [CropInk(words[index], crops[index]) for index in chosen.tolist()]
    row = _Row.of(inks, chosen, trace, lean)
    spaces = np.array([words[index].space for index in chosen.tolist()])
    white = np.concatenate([crops[index].min(axis=0) for index in chosen.tolist()]) / 255
    gaps: defaultdict[int, list[Gap]] = defaultdict(list)
    bare = _white_gaps(row, white, lengths[chosen], spaces, trace.scales[chosen] if tight else None)
    for scores, runs in (bare, _struck_gaps(row)):
        runs, scores = runs[:, scores > 0], scores[scores > 0]
        owner = row.owner[runs[0]]
        starts, ends = (runs - row.starts[owner]).tolist()
        for at, gap in zip(owner.tolist(), zip(scores.tolist(), starts, ends, strict=True), strict=True):
            gaps[at].append(gap)
    pieces = {}
    for at in sorted(gaps):
        index, ink = int(chosen[at]), inks[at]
        if (cuts := _chosen(gaps[at], len(ink.columns), lengths.item(index))) and len(
            cut := ink.pieces(cuts)
        ) > 1:
            pieces[index] = [piece for piece in cut if piece.height > _DOT * len(crops[index])] or cut
    return pieces


def _is_tight(trace: Trace) -> bool:
    """Whether geometry missed so many of the page's spaces that its idea of their width must be wrong."""
    missed = int(np.count_nonzero(np.diff(trace.spaces > _SURE))) / 2
    return missed > max(_MISSED_SHARE * len(trace.scales), _MIN_MISSED)


def _may_hold_space(
    words: Sequence[Proposal], crops: Sequence[Grey], trace: Trace, lean: Floats, tight: bool
) -> Mask:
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
        + _BY_WIDTH * np.log(1.25 * widest + 1e-3).clip(0 if tight else -1, 1)
        + 0.8 * _BY_RANK * (lean > _LEAN + _BY_LENGTH * np.log(2))
    )
    return ((best > 0) | (peaks + lean > -_STRUCK)) & np.isfinite(spaces)


def _white_gaps(
    row: _Row, white: Floats, lengths: Floats, spaces: Floats, scales: Floats | None
) -> tuple[Floats, Ints]:
    """The logit that each stretch of white columns is a space, and those stretches.

    `white` is how light each column's darkest pixel is. Each crop has a length in words, and a space's width.
    A tight page also gives the crops' `scales`, by which their gaps compare.
    """
    gaps = row.runs(row.ink == 0)
    if not gaps.size:
        return np.zeros(0), gaps
    # The pale fringes beside a gap count, which measures it to a part of a pixel.
    lightness, owner = np.append(0, white.cumsum()), row.owner[gaps[0]]
    widths, say = lightness[gaps[1] + 1] - lightness[gaps[0] - 1], row.peaks(gaps)
    length, space = lengths[owner], spaces[owner]
    if scales is not None and (sure := say > _SURE).any():
        space = np.minimum(space, _TIGHT_SPACE * quantile((widths * scales[owner])[sure]) / scales[owner])
    last = _nth_widest(widths, owner, (0.75 * length).astype(np.intp))
    say += _BY_RANK * np.log(1.4 * widths / last).clip(-0.6, 0.8) * (length > 2)
    # The page's spaces may be those of another face, so the proposal's own count for more.
    sure = say + _BY_WIDTH * np.log(widths / space).clip(-1, 1) > 0
    count = np.bincount(owner, sure).astype(np.intp)[owner]
    own = _OWN_SPACE * _nth_widest(widths * sure, owner, np.maximum(count - 1, 0) // 2)
    # A justified line has some spaces far wider than the rest.
    space = np.where(count > 1, np.minimum(own, np.sqrt(own * space)), space)
    scores = say + _BY_WIDTH * np.log(widths / space).clip(-1, 1)
    wide = np.flatnonzero(gaps[1] - gaps[0] > _HAIRLINE * row.thin[gaps[0]])
    if len(wide) > 1:
        scores[wide[_is_in_number(row, gaps[:, wide], owner[wide])]] = 0
    return scores, gaps


def _nth_widest(widths: Floats, owner: Ints, rank: Ints) -> Floats:
    """For each gap, the width of that rank among those of its crop, from 0; or else the narrowest."""
    first, end = owner.searchsorted(owner), owner.searchsorted(owner, "right")
    return widths[np.lexsort((-widths, owner))][np.minimum(first + rank, end - 1)]


def _is_in_number(row: _Row, gaps: Ints, owner: Ints) -> Mask:
    """In a face of fixed width, a point or hyphen inside a number has a little white on both sides."""
    widths, thin = gaps[1] - gaps[0], row.thin[gaps[0, 1:]]
    narrow, wide = np.minimum(widths[1:], widths[:-1]), np.maximum(widths[1:], widths[:-1])
    room = np.where(gaps[0, 1:] - gaps[1, :-1] < 2 * thin, 3.5, 1.7)
    tallest = np.maximum.reduceat(row.ink, gaps[0])[:-1]  # of the ink from each gap to the next
    point = (owner[1:] == owner[:-1]) & (0.45 * wide <= narrow) & (wide < room * thin) & (tallest <= 2 * thin)
    return np.append(point, False) | np.append(False, point)


def _struck_gaps(row: _Row) -> tuple[Floats, Ints]:
    """The same for stretches that hold nothing but a thin line."""
    gaps = row.runs(row.ink <= row.thin)
    bare = np.append(0, (row.ink == 0).cumsum())
    gaps = gaps[:, (gaps[1] - gaps[0] > row.thin[gaps[0]]) & (bare[gaps[1]] == bare[gaps[0]])]
    return row.peaks(gaps) + _STRUCK, gaps


def _chosen(gaps: list[Gap], width: int, length: float) -> list[tuple[int, int]]:
    """The surest gaps are cut first. A later one that would leave a sliver must be surer."""
    cuts, letter = [(0, 0), (width, width)], width / length * _LETTER
    for score, start, end in sorted(gaps, reverse=True):
        at = bisect(cuts, (start, end))
        if score > _SLIVER * max(1 - min(start - cuts[at - 1][1], cuts[at][0] - end) / letter, 0):
            cuts.insert(at, (start, end))
    return cuts[1:-1]
