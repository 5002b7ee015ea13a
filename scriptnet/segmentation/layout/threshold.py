"""Finds the width that parts a page's spaces from the gaps between its letters, in letter heights."""

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.segmentation.layout.spacing import WIDEST_SPACE

NARROWEST = 0.22  # a space in tight print
_WIDEST = 1.3  # no threshold is higher, even in loose handwriting
_LETTER_GAP = 0.09  # that of letters which do not join
_GAPS_A_HEIGHT = 0.6  # gaps for each letter height of length, where letters do not join
_LONG_WORDS = 7  # words are seldom longer on average
_FEW = 15  # gaps; with about so many, what is usual has as much say as they have
_PULL = 15  # toward Otsu's split, against the depth of a valley
_FLOOR = 0.003  # of all gaps; a valley with fewer in it is no deeper
# Gaps are counted by their square roots, which makes spaces about as narrow a class as letter gaps.
_STEP = 0.02
_ROOTS = np.arange(0, 2**0.5 + 2 * _STEP, _STEP)
_BELL = np.exp(-((np.arange(-8, 9) / 5) ** 2) * 2)


def space_threshold(gaps: Floats, letters: float) -> float:
    """The valley nearest to Otsu's split. `letters` is the length of all the ink."""
    roots = np.sqrt(np.minimum(gaps[(gaps < WIDEST_SPACE) & (gaps > 0)], 2))
    counts = np.bincount((roots / _STEP + 0.5).astype(np.intp), minlength=len(_ROOTS)).astype(float)
    # Joined letters leave no gaps, and Otsu's method would then split the spaces in two.
    counts[round(_LETTER_GAP**0.5 / _STEP)] += max(_GAPS_A_HEIGHT * letters - len(roots), 1)
    below, sums = np.cumsum(counts), np.cumsum(counts * _ROOTS)
    above = below[-1] - below
    low, high = sums / np.maximum(below, 1), (sums[-1] - sums) / np.maximum(above, 1)
    split = (below * above * (high - low) ** 2).argmax()
    density = np.convolve(counts, _BELL, "same") + 1 + _FLOOR * below[-1]
    banks = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
    # The usual threshold is half of a letter's height.
    centre = ((low[split] + high[split]) / 2 * len(roots) + 0.5**0.5 * _FEW) / (len(roots) + _FEW)
    cost = np.log(density / banks) + _PULL * (_ROOTS - centre) ** 2
    cost += 2 * np.log(np.maximum(letters / (above + np.isinf(gaps).sum()) / _LONG_WORDS, 1))
    # A few gaps may hold no space at all, so then only a clearly wide one counts.
    least = NARROWEST * (1 + 1 / (1 + (len(roots) / _FEW) ** 2))
    widths = _ROOTS**2
    return float(widths[np.where((least <= widths) & (widths < _WIDEST), cost, np.inf).argmin()])
