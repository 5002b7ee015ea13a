"""The steps from a grey page to its layout."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.segmentation.ink.binarise import is_negative
from scriptnet.segmentation.ink.clutter import is_picture, is_rule, is_stain
from scriptnet.segmentation.ink.direction import find_skew, line_thickness, runs_down
from scriptnet.segmentation.ink.marks import Marks, letter_size, renumber
from scriptnet.segmentation.ink.retouch import with_panels_inverted, without_pictures
from scriptnet.segmentation.ink.rules import find_rules, ruling
from scriptnet.segmentation.ink.sheet import LARGEST, Sheet
from scriptnet.segmentation.layout.columns import NO_GUTTERS, find_gutters
from scriptnet.segmentation.layout.layers import is_display, is_small_print
from scriptnet.segmentation.layout.words import line_sizes
from scriptnet.segmentation.layout.writing import is_writing
from scriptnet.segmentation.regions import Text, lay_out
from scriptnet.segmentation.single import segment_single
from scriptnet.segmentation.steps import Methods
from scriptnet.segmentation.values import Layout

FIRST_LOOK = 1_500_000  # pixels
TALLEST_CROP = 250


def segment_page(grey: Grey, rotation: int | None, methods: Methods) -> Layout:
    sheet = _upright_sheet(255 - grey if is_negative(grey) else grey, rotation, methods)
    layout, explained = _read(sheet, methods)
    # A picture that outweighs the writing sets the wrong scale, so look again without it.
    if explained < 0.3 and (rest := without_pictures(sheet)) is not None:
        second, share = _read(_upright_sheet(rest, rotation, methods), methods)
        if share > 0.5 and any(len(line.words) > 1 for line in second.lines):
            layout = second
    # A tight crop shows too little paper to pass for writing.
    if (
        not layout.lines
        and len(sheet.grey) <= TALLEST_CROP
        and sheet.size > 0.3 * len(sheet.small)
        and not sheet.inked.noisy
    ):
        layout = segment_single(sheet.grey, "line", sheet.rotation, methods)
    return layout if layout.lines else Layout(rotation or 0, 0.0, ())


def _upright_sheet(grey: Grey, rotation: int | None, methods: Methods) -> Sheet:
    sheet = Sheet.fitted(grey, FIRST_LOOK, rotation or 0, methods.binarise)
    if rotation is None and sheet.breadth and runs_down(sheet.marks, sheet.trust, sheet.breadth):
        sheet = Sheet.at(grey, sheet.factor, 90, methods.binarise)
    if (inverted := with_panels_inverted(sheet)) is not None:
        sheet = Sheet.fitted(inverted, FIRST_LOOK, sheet.rotation, methods.binarise)
    return sheet


def _read(sheet: Sheet, methods: Methods) -> tuple[Layout, float]:
    """The layout, and the share of the ink that its words explain."""
    nothing = Layout(sheet.rotation, 0.0, ()), 0.0
    # Real letters have been reduced to far less than this.
    if not 0 < sheet.size < 8 * LARGEST:
        return nothing
    skew = find_skew(sheet.marks, sheet.trust, sheet.size)
    sheet, bridge = _mended(sheet, skew)
    clutter = np.zeros_like(sheet.inked.ink)
    if (ruled := ruling(sheet.marks, sheet.size)).any():
        clutter = find_rules(sheet.inked.ink, sheet.marks.only(ruled), sheet.size, skew)
        sheet = sheet.with_marks(Marks.of(cv2.subtract(sheet.inked.ink, clutter), bridge))
    if not sheet.size:
        return nothing

    size, marks = max(sheet.size, 4), sheet.marks.levelled(skew)
    stain = is_stain(sheet, size)
    if ruled.any():
        stain |= (marks.height < 0.25 * size) & (marks.width > np.maximum(3 * marks.height, 0.6 * size))
    display = is_display(marks, ~stain, size) & ~stain
    unwanted = (is_rule(marks, size) | is_picture(marks, size)) & ~display
    if unwanted.any():
        marks.only(unwanted).paint(clutter, 255)
    body = marks.only(~(unwanted | display | stain))
    layers = [marks.only(display)] if display.any() else []
    if (small := is_small_print(body, size)).any():
        layers.append(body.only(small))
        body = body.only(~small)

    gutters = find_gutters(body, size) if body.count else NO_GUTTERS
    parts = [_text(sheet, body, size, gutters, methods)]
    # Headings are rich in capitals, which overstate their size.
    parts += [_text(sheet, layer, max(0.8 * letter_size(layer), 4), gutters, methods) for layer in layers]
    text = Text.join(parts)
    explained = float(text.words.area.sum() / marks.area.sum())
    # What little is left of a page of clutter is more of the same, unless it makes several words.
    if text.words.count < 4 and explained < 0.02:
        return nothing
    return lay_out(sheet, text, clutter, skew, gutters), explained


def _mended(sheet: Sheet, skew: float) -> tuple[Sheet, Mask | None]:
    """Where letters have fallen into pieces much lower than the lines, join them; also return the kernel."""
    marks, size = sheet.marks, sheet.size
    if marks.runs[marks.height < 0.5 * size].sum() > 0.12 * len(marks.mark):
        thickness = line_thickness(marks, sheet.trust, size, skew)
        whole = marks.runs[marks.height > 0.75 * thickness].sum() > 0.3 * len(marks.mark)
        if thickness > 1.45 * size and not whole:
            bridge = np.ones((round(0.25 * thickness) + 1, round(0.1 * thickness) + 1), np.uint8)
            mended = sheet.with_marks(Marks.of(sheet.inked.ink, bridge))
            if mended.size < min(1.4 * thickness, 40):
                return mended, bridge
    return sheet, None


def _text(sheet: Sheet, marks: Marks, size: float, gutters: Floats, methods: Methods) -> Text:
    """The lines and words among marks of about one size."""
    line = methods.lines(marks, size, gutters) if marks.count else marks.mark
    if (line < 0).any():
        marks, line = marks.where(line >= 0), line[line >= 0]
    if not marks.count:
        return Text(marks, line)
    pieces, line = marks.split(line)
    sizes = line_sizes(pieces, line, size)
    word = methods.words(pieces, renumber(line)[0], sizes)
    text = Text.of(pieces, line, word)
    if not text.lines:
        return text
    own = np.empty(text.words.count)
    own[text.words.mark] = sizes[pieces.mark[word >= 0]]
    return text.only(is_writing(sheet, text, own))
