"""Which of the things that the network called text are to be believed, given where they lie."""

import numpy as np

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.labelling.finding.found import Found
from scriptnet.labelling.finding.judging import is_doubted
from scriptnet.labelling.finding.turns import WORD
from scriptnet.segmentation import Layout
from scriptnet.segmentation.leftovers import holds_rows, is_amid_ink
from scriptnet.segmentation.measures import LITTLE, SHORT, SOME
from scriptnet.segmentation.page import TALLEST_CROP

_SURE = 0.995  # that a late word is text: most of what a first reading leaves is not
_NEARLY_SURE, _LIKELY, _CLEAR_SCRIPT = 0.99, 0.9, 0.8
_FEW = 15  # marks
_PARAGRAPH = 60  # heights of text
_EVEN = 6  # grey levels by which plain paper varies
_LEVEL = 5  # degrees of skew; with more, a word's box takes in the lines beside it
_UPRIGHT = 0.7
_CLEAR_SHARE = 0.3  # of a line's text


def without_clutter(found: Found, layout: Layout) -> Found:
    """Less the short words that are pieces of a code or a picture."""
    short = found.sizes < 2 * WORD
    if not (layout.sheet and short.any()):
        return found
    return found.where(~is_amid_ink(layout.sheet, found.boxes, short))


def without_paragraphs(found: Found, layout: Layout) -> Found:
    """Less the words that are small print read at too large a scale, which is then left over."""
    if not layout.sheet or layout.rotation != layout.sheet.rotation or abs(layout.skew) > _LEVEL:
        return found
    return found.where(~holds_rows(layout.sheet, found.boxes))


def without_edges(found: Found, grey: Grey) -> Found:
    """A small mark that runs off the page, with nothing beside it, is the sheet's edge."""
    if found.sizes.sum() >= 2 * WORD:
        return found
    boxes = found.boxes
    touching = (boxes[:, :2] <= 0).any(axis=1) | (boxes[:, 2:] >= grey.shape[::-1]).any(axis=1)
    return found.where(~touching | _fills(found, grey))


def without_chance(found: Found, text: Floats, grey: Grey, layout: Layout) -> Found:
    """A photograph or a desk has shapes a little like words. They count only if many of them are clear."""
    if layout.sheet and layout.sheet.inked.paper.std() < _EVEN and layout.sheet.marks.count < _FEW:
        return found  # a letter or two on clean paper
    doubted = is_doubted([word for line in layout.lines for word in line.words])
    if found.sizes @ text > _PARAGRAPH and doubted.sum() < LITTLE * len(doubted):
        return found  # no word of a strange script is clear, but it has the shape of writing
    named = (text > _LIKELY) & (found.verdicts.scores.max(axis=1) > _CLEAR_SCRIPT)
    clear = ((text > _NEARLY_SURE) | named) & (found.sizes > SHORT)
    clear |= _fills(found, grey) & ((text > _LIKELY) | (len(grey) <= TALLEST_CROP))
    return found.where(np.full(len(found), found.sizes @ clear > SOME * (found.sizes @ text)))


def _fills(found: Found, grey: Grey) -> Mask:
    """Whether each word is much of the image, as in a tight crop."""
    return (found.boxes[:, 2:] - found.boxes[:, :2]).prod(axis=1) >= grey.size / 4


def is_sure_word(found: Found, text: Floats) -> Mask:
    """`text` is each one's probability of being text."""
    return (text > _SURE) & (found.sizes > WORD)


def clear_lines(found: Found, text: Floats) -> Found:
    """The words of those lines that have a sure, upright word."""
    if not len(found) or found.verdicts.turns is None:
        return found
    clear = is_sure_word(found, text) & (found.verdicts.turns[:, 0] > np.log(_UPRIGHT))
    enough = np.bincount(found.lines, clear * found.sizes) > _CLEAR_SHARE * np.bincount(
        found.lines, found.sizes
    )
    return found.where(enough[found.lines] & (text > 0.5))
