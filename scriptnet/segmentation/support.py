"""Which marks and words are a region's, by what the map saw. Its rasters have a value for 2 x 2 pixels."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.regions.grouping import BY_CORE
from scriptnet.segmentation.ink.binarise import CELL
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.clutter import shows_through, solidity
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.proposals import Text

_DOT = 0.4  # letter heights
_PICTURE_FILL = 0.15  # of its box; a grid fills less
_WITHIN = 0.7  # of a mark lies in the region, if it is wholly the region's
_STUCK = 0.1  # of a mark that is not must lie on its lines, to be letters in part
_LARGE, _MIN_ON_LINES = (2, 0.9), 0.4  # a mark's width and height in letter heights, and a share of it
ON_LINE = 127  # the support that makes a place part of a line
_SUPPORTED = 0.35  # the support from which geometry alone takes a word for writing
_BEYOND_DOUBT = 0.85  # and from which it is writing however pale or blotted
_LETTER = 0.7, 0.35  # letter heights: the least height and width of one
_WORDY = 1.5  # times as wide as high, unlike a tick box or a bullet
_TWO_LETTERS = 1.25  # letter heights; a tall word as short as "by" is wider
_BLOT = 0.9  # of solidity; a line of nothing else is specks


def _under(marks: Marks, raster: Grey) -> Grey:
    """The raster's value at the middle of each run."""
    return raster.take(
        (marks.y >> 1) * raster.shape[1] + ((marks.x + (marks.length.astype(np.intp) >> 1)) >> 1)
    )


def mean_under(marks: Marks, raster: Grey) -> Floats:
    return np.bincount(marks.mark, _under(marks, raster), marks.count) / marks.runs


def on_lines(marks: Marks, support: Grey) -> Floats:
    """How many of each mark's runs lie on a line of writing."""
    return np.bincount(marks.mark, _under(marks, support) > ON_LINE, marks.count)


def is_near(marks: Marks, reach: Grey) -> Mask:
    """Marks that touch the region, but for pictures, which are slow to search for rules and have none."""
    share = np.bincount(marks.mark, _under(marks, reach) > 0, marks.count) / marks.runs
    return share > np.where(marks.area > _PICTURE_FILL * marks.width * marks.height, _STUCK, 0)


def own_marks(page: BinarisedPage, reach: Grey, support: Grey, size: float) -> tuple[Marks, Mask]:
    """The region's marks, and the rest of the ink. Letters stuck to a picture or a frame are cut from it."""
    marks, ink = page.marks, page.inked.ink
    zone = _under(marks, reach)
    # A dot beyond the end of a line is dirt, or the first of a row of leaders.
    dot = (marks.height < _DOT * size) & (marks.width < size)
    inside = zone >= np.where(dot, BY_CORE, 1)[marks.mark]
    whole = np.bincount(marks.mark, inside, marks.count) > _WITHIN * marks.runs
    written = on_lines(marks, support)
    # So large a mark that lies mostly off the lines is their ground: a table's grid, or a sign's frame.
    large = (marks.width > _LARGE[0] * size) & (marks.height > _LARGE[1] * size)
    whole &= ~large | (written > _MIN_ON_LINES * marks.runs)
    stuck = ~whole & (written > np.maximum(_STUCK * marks.runs, 4 * CELL))
    rest = marks.only(~whole).paint(np.zeros_like(ink), 255)
    if not stuck.any():
        return marks.only(whole), rest
    lines = cv2.resize(support, None, fx=CELL // 2, fy=CELL // 2, interpolation=cv2.INTER_NEAREST)
    rest[
        (marks.only(stuck).paint(np.zeros_like(ink), 1) & (lines[: len(ink), : ink.shape[1]] > ON_LINE)) > 0
    ] = 0
    return Marks.of(ink ^ rest), rest


def word_support(text: Text, raster: Grey) -> Floats:
    """The map's probability along each word. One that it skipped within a line takes that of the line."""
    words = text.words
    own = mean_under(words, raster) / 255
    of_line = np.bincount(text.line, own * words.runs) / np.bincount(text.line, words.runs)
    wordy = words.width > np.minimum(_WORDY * words.height, _TWO_LETTERS * text.size)
    return np.where(wordy, np.maximum(own, of_line[text.line]), own)


def is_wanted(page: BinarisedPage, text: Text, size: float, generous: bool) -> Mask:
    """If `generous`, a letter that the map missed is kept for a network to judge, but no dot or dash."""
    words = text.words
    lettered = generous & (words.height > _LETTER[0] * size) & (words.width > _LETTER[1] * size)
    wanted = text.legible & (lettered | (text.support > _SUPPORTED))
    wanted &= ~shows_through(page, words, text.support < _BEYOND_DOUBT)
    shaped = (solidity(words) < _BLOT) | (text.support > _BEYOND_DOUBT)
    return wanted & (np.bincount(text.line, wanted & shaped) > 0)[text.line]
