"""The steps from a grey page to its layout."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from scriptnet.arrays import Colour, Floats, Grey, Mask
from scriptnet.segmentation.ink.cells import find_cells
from scriptnet.segmentation.ink.clutter import is_picture, is_rule, is_stain
from scriptnet.segmentation.ink.direction import find_skew, runs_down
from scriptnet.segmentation.ink.levels import as_ink
from scriptnet.segmentation.ink.marks import Marks, letter_size, renumber
from scriptnet.segmentation.ink.mending import mended, with_beads_strung, with_dots_blended
from scriptnet.segmentation.ink.overprint import without_overprint
from scriptnet.segmentation.ink.panels import with_panels_whitened
from scriptnet.segmentation.ink.pattern import without_pattern
from scriptnet.segmentation.ink.rules import find_rules, is_stub, ruling
from scriptnet.segmentation.ink.sheet import LARGEST, SMALLEST, Sheet
from scriptnet.segmentation.layout.columns import NO_GUTTERS, find_gutters
from scriptnet.segmentation.layout.layers import is_display, is_small_print
from scriptnet.segmentation.layout.spacing import join_cells
from scriptnet.segmentation.layout.words import line_sizes
from scriptnet.segmentation.layout.writing import is_legible, is_writing
from scriptnet.segmentation.measures import MARKEDLY, NEARLY_ALL, SHORT, SMALLEST_LETTER, SOME
from scriptnet.segmentation.regions import Text, lay_out
from scriptnet.segmentation.single import segment_single
from scriptnet.segmentation.steps import Steps
from scriptnet.segmentation.values import Layout

FIRST_LOOK = 1_500_000  # pixels
TALLEST_CROP = 250


def segment_page(
    grey: Grey,
    rotation: int | None,
    methods: Steps,
    colour: Callable[[], Colour | None],
    negative: bool | None,
) -> Layout:
    grey, negative = as_ink(grey, negative)
    sheet = _upright(_retouched(grey, rotation or 0, methods, colour), rotation, methods)
    layout = _read(sheet, methods)
    if not layout.lines and _is_tight_crop(sheet):
        layout = segment_single(sheet.grey, "line", sheet.rotation, methods)
    layout = layout if layout.lines else Layout(rotation or 0, 0.0, ())
    return replace(layout, sheet=sheet.finer or sheet, negative=negative)


def _retouched(grey: Grey, rotation: int, methods: Steps, colour: Callable[[], Colour | None]) -> Sheet:
    sheet = Sheet.fitted(grey, FIRST_LOOK, rotation, methods.binarise)
    overprint = partial(without_overprint, colour=colour)
    for retouch in (with_dots_blended, with_panels_whitened, without_pattern, overprint):
        if (retouched := retouch(sheet)) is not None:
            sheet = Sheet.fitted(retouched, FIRST_LOOK, rotation, methods.binarise)
    if sheet.finer and find_cells(sheet.finer.marks, sheet.finer.small.shape):
        sheet = sheet.finer  # it was the cells that looked like large letters
    return with_beads_strung(sheet)


def _upright(sheet: Sheet, rotation: int | None, methods: Steps) -> Sheet:
    if rotation is None and sheet.breadth and runs_down(sheet.marks, sheet.trust, sheet.breadth):
        return replace(Sheet.at(sheet.grey, sheet.factor, 90, methods.binarise), finer=sheet.finer)
    return sheet


def _is_tight_crop(sheet: Sheet) -> bool:
    """Such an image shows too little paper to pass for writing."""
    return len(sheet.grey) <= TALLEST_CROP and sheet.size > SOME * len(sheet.small) and not sheet.inked.noisy


def _read(sheet: Sheet, methods: Steps) -> Layout:
    clutter = np.zeros_like(sheet.inked.ink)
    if combs := find_cells(sheet.marks, sheet.small.shape):
        clutter = combs[0]
        sheet = replace(sheet.without(clutter), cells=combs[1])
    # Real letters have been reduced to far less than this.
    if not 0 < sheet.size < 8 * LARGEST:
        return Layout(sheet.rotation, 0.0, ())
    skew = find_skew(sheet.marks, sheet.trust, sheet.size)
    sheet, bridge = mended(sheet, skew)
    if (ruled := ruling(sheet.marks, sheet.size)).any():
        rules = find_rules(sheet.inked.ink, sheet.marks.only(ruled), sheet.size, skew)
        sheet, clutter = sheet.without(rules, bridge), clutter | rules
        if (stubs := is_stub(sheet.marks, rules, sheet.size or 1)).any():
            sheet.marks.only(stubs).paint(clutter, 255)
            sheet = sheet.with_marks(sheet.marks.only(~stubs))
    if not sheet.size:
        return Layout(sheet.rotation, 0.0, ())
    layers = _layers(sheet, skew, clutter, bool(ruled.any()))
    if methods.generous and sheet.finer:
        # Print that is too small for this scale is left over, and then read at its own.
        layers[1:] = [layer for layer in layers[1:] if layer[1] >= MARKEDLY * SMALLEST]
    body, size = layers[0]
    gutters = find_gutters(body, size) if body.count else NO_GUTTERS
    text = Text.join([_text(sheet, marks, size, gutters, methods) for marks, size in layers])
    return lay_out(sheet, text, clutter, skew, gutters)


def _layers(sheet: Sheet, skew: float, clutter: Mask, ruled: bool) -> list[tuple[Marks, float]]:
    """The body, then headings and small print, each level and with its size. Paints the rest on `clutter`."""
    marks = sheet.marks.levelled(skew)
    size = max(letter_size(marks, sheet.trust) if abs(skew) > 5 else sheet.size, SMALLEST_LETTER)
    stain = is_stain(sheet, size)
    if ruled:
        stain |= (marks.height < SOME * size) & (marks.width > np.maximum(3 * marks.height, SHORT * size))
    display = is_display(marks, ~stain, size) & ~stain
    unwanted = (is_rule(marks, size) | is_picture(marks, size)) & ~display
    if unwanted.any():
        marks.only(unwanted).paint(clutter, 255)
    body = marks.only(~(unwanted | display | stain))
    others = [marks.only(display)] if display.any() else []
    if (small := is_small_print(body, size)).any():
        others.append(body.only(small))
        body = body.only(~small)
    # Headings are rich in capitals, which overstate their size.
    return [
        (body, size),
        *((layer, max(NEARLY_ALL * letter_size(layer), SMALLEST_LETTER)) for layer in others),
    ]


def _text(sheet: Sheet, marks: Marks, size: float, gutters: Floats, methods: Steps) -> Text:
    """The lines and words among marks of about one size."""
    line = methods.lines(marks, size, gutters) if marks.count else marks.mark
    if (line < 0).any():
        marks, line = marks.where(line >= 0), line[line >= 0]
    if not marks.count:
        return Text.of(marks, line, line, marks.area, marks.area)
    pieces, line = marks.split(line)
    sizes = line_sizes(pieces, line, size)
    word, space = methods.find_words(pieces, renumber(line)[0], sizes)
    if sheet.cells is not None:
        word, space = join_cells(pieces, line, word, space, sheet.cells)
    text = Text.of(pieces, line, word, sizes, space)
    if not text.lines:
        return text
    writing = is_writing(sheet, text)
    if not methods.generous:
        return text.only(writing)
    return replace(text, doubted=~writing).only(is_legible(text))
