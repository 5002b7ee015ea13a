"""The steps that every region goes through, once its scale is known: lifting rules, then lines and words."""

from dataclasses import replace

from scriptnet.arrays import Floats, Mask
from scriptnet.results import Box
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.cells import find_cells
from scriptnet.segmentation.ink.marks import Marks, renumber
from scriptnet.segmentation.ink.rules import find_rules, is_stub, ruling, where_paler
from scriptnet.segmentation.layout.raised import with_raised_numbers
from scriptnet.segmentation.layout.spacing import join_cells
from scriptnet.segmentation.layout.words import line_sizes
from scriptnet.segmentation.proposals import Text
from scriptnet.segmentation.steps import Steps

_JOINED_STROKES = 2.5  # that a row of pixels meets in a mark of several letters
_JOINED_BODY = 0.8  # of the height of joined letters, which takes in ascenders and descenders
_INITIAL = 2.4, 13  # letter heights: from two lines to about five
_INITIAL_FILL = 0.08  # of its box; a frame fills less
_MAX_INITIALS = 20  # more large marks than this are a heading or a picture


def without_combs(page: BinarisedPage, letter_height: float = 0) -> BinarisedPage:
    if not (combs := find_cells(page.marks, page.small.shape, letter_height)):
        return page
    return replace(page.without(combs[0]), cells=combs[1])


def without_rules(
    page: BinarisedPage, size: float, skew: float, bridge: Mask | None = None, written: Mask | None = None
) -> BinarisedPage:
    if not (ruled := ruling(page.marks, size, page.small.shape, written)).any():
        return page
    rules = find_rules(page.inked.ink, page.marks.only(ruled), size, skew)
    rules = where_paler(rules, page.small, page.inked.paper)
    page = page.without(rules, bridge)
    stubs = is_stub(page.marks, rules, size)
    page.marks.only(stubs).paint(page.inked.ink, 0)
    return page.with_marks(page.marks.only(~stubs))


def find_text(page: BinarisedPage, marks: Marks, size: float, gutters: Floats, steps: Steps) -> Text:
    """The lines and words among level marks of about one size."""
    joined = 2 * marks.runs[marks.runs > _JOINED_STROKES * marks.height].sum() > len(marks.mark)
    body = _JOINED_BODY if joined else 1
    line = steps.lines(marks, body * size, gutters) if marks.count else marks.mark
    if (line < 0).any():
        marks, line = marks.where(line >= 0), line[line >= 0]
    if not marks.count:
        return Text.of(marks, line, line, marks.area, marks.area)
    pieces, line = marks.split(line)
    sizes = line_sizes(pieces, line, size)
    word, space = steps.find_words(pieces, renumber(line)[0], sizes)
    if page.cells is not None:
        word, space = join_cells(pieces, line, word, space, page.cells)
    return Text.of(pieces, line, with_raised_numbers(pieces, word, body * sizes), sizes, space)


def large_letters(page: BinarisedPage, size: float) -> tuple[tuple[Box, float], ...]:
    """The marks that may be drop capitals, each with `size`, in the input's pixels."""
    width, height = page.marks.width, page.marks.height
    large = (height > _INITIAL[0] * size) & (height < _INITIAL[1] * size) & (width < 2 * height)
    large &= (page.marks.area > _INITIAL_FILL * width * height) & (5 * width > height)
    if not 0 < large.sum() <= _MAX_INITIALS:
        return ()
    boxes = page.in_input(page.marks.only(large).image_boxes).T.tolist()
    return tuple((tuple(box), size * page.factor / page.zoom) for box in boxes)
