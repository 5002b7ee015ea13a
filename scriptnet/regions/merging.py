"""Settles which of two looks at a page, at different scales, has each line."""

import numpy as np

from scriptnet.arrays import Floats, Mask
from scriptnet.regions.cores import Cores

_CLEAR = 0.8  # the mean probability along a core that is beyond doubt
# The same for a small line of so many letter heights, which the strokes of a large letter do not reach.
_CLEAR_LINE = (1.5, 2.5, 5), (1, 0.83, 0.7)
_SMALLER = 0.5  # letters under this share of another core's height are not that core's
_MAX_SMALL_SHARE = 0.15  # of a core's area; with more of such lines in it, it is no line itself
_MAX_HIDDEN = 0.4  # of a fine core may lie under a coarse one that is believed


def merged(coarse: Cores, fine: Cores, limit: float, same_share: float) -> Cores:
    """Where two looks show writing in one place, the coarser is believed, unless the finer shows clear lines.

    From afar a paragraph can pass for a word, and from near by the strokes of a large letter for writing.
    `limit` is the height up to which the finer look sees well.
    """
    if not (len(coarse) and len(fine)):
        return Cores.join([coarse, fine])
    over = coarse.around(fine.x, fine.y)
    at = np.flatnonzero(over >= 0)
    over, under = over[at], fine.core[at]
    clear = fine.strength > np.interp(fine.length / fine.height, *_CLEAR_LINE)
    smaller = fine.height[under] < _SMALLER * coarse.height[over]
    surer = (fine.height < limit)[under] & (fine.strength[under] > coarse.strength[over])
    small, same = clear[under] & smaller, surer & ~smaller
    area = (fine.length * fine.height / fine.points)[under]

    def share(points: Mask) -> Floats:
        return np.bincount(over[points], area[points], len(coarse)) / (coarse.length * coarse.height)

    kept = (share(small) < _MAX_SMALL_SHARE) & (share(same) < same_share)
    hidden = kept[over] & ~small & ~(surer & (coarse.strength[over] < _CLEAR))
    shown = np.bincount(under[hidden], minlength=len(fine)) < _MAX_HIDDEN * fine.points
    return Cores.join([coarse.only(kept), fine.only(shown)])
