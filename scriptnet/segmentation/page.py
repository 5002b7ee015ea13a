"""The steps from a grey page to its layout."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.segmentation.binarise import is_negative
from scriptnet.segmentation.clutter import is_picture, is_rule, is_stain, is_writing
from scriptnet.segmentation.columns import NO_GUTTERS, find_gutters
from scriptnet.segmentation.direction import find_skew, runs_down
from scriptnet.segmentation.layers import is_display, is_small_print
from scriptnet.segmentation.layout import Layout
from scriptnet.segmentation.marks import Marks, letter_size, renumber
from scriptnet.segmentation.methods import Methods
from scriptnet.segmentation.panels import with_panels_inverted
from scriptnet.segmentation.regions import Text, lay_out
from scriptnet.segmentation.rules import find_rules, ruling
from scriptnet.segmentation.sheet import Sheet

FIRST_LOOK = 1_500_000  # pixels


def segment_page(grey: Grey, rotation: int | None, methods: Methods) -> Layout:
    sheet = _upright_sheet(grey, rotation, methods)
    if not sheet.size:
        return Layout(sheet.rotation, 0.0, ())
    skew = find_skew(sheet.marks, sheet.trust, sheet.size)
    clutter = np.zeros_like(sheet.inked.ink)
    if (ruled := ruling(sheet.marks, sheet.size)).any():
        clutter = find_rules(sheet.inked.ink, sheet.marks.only(ruled), sheet.size, skew)
        sheet = sheet.with_marks(Marks.of(cv2.subtract(sheet.inked.ink, clutter)))
    size = max(sheet.size, 4)
    marks = sheet.marks.levelled(skew)
    stain = is_stain(sheet, size)
    display = is_display(marks, size) & ~stain
    unwanted = (is_rule(marks, size) | is_picture(marks, size)) & ~display
    if ruled.any():
        stain |= (marks.height < 0.25 * size) & (marks.width > np.maximum(3 * marks.height, 0.6 * size))
    if unwanted.any():
        marks.only(unwanted).paint(clutter, 255)
    body = marks.only(~(unwanted | display | stain))
    layers = []
    if display.any():
        layers.append(marks.only(display))
    if body.count and (small := is_small_print(body, size)).any():
        layers.append(body.only(small))
        body = body.only(~small)
    gutters = find_gutters(body, size) if body.count else NO_GUTTERS
    parts = [_text(sheet, body, size, gutters, methods)]
    parts += [_text(sheet, layer, max(letter_size(layer), 4), gutters, methods) for layer in layers]
    return lay_out(sheet, Text.join(parts), clutter, skew, gutters)


def _upright_sheet(grey: Grey, rotation: int | None, methods: Methods) -> Sheet:
    sheet = Sheet.fitted(
        255 - grey if is_negative(grey) else grey, FIRST_LOOK, rotation or 0, methods.binarise
    )
    if rotation is None and sheet.size and runs_down(sheet.marks, sheet.trust, sheet.breadth):
        sheet = Sheet.at(sheet.grey, sheet.factor, 90, methods.binarise)
    if (inverted := with_panels_inverted(sheet)) is not None:
        sheet = Sheet.at(inverted, sheet.factor, sheet.rotation, methods.binarise)
    return sheet


def _text(sheet: Sheet, marks: Marks, size: float, gutters: Floats, methods: Methods) -> Text:
    """The lines and words among marks of about one size."""
    line = methods.lines(marks, size, gutters) if marks.count else marks.mark
    marks, line = marks.where(line >= 0), line[line >= 0]
    if not marks.count:
        return Text(marks, line)
    pieces, line = marks.split(line)
    text = Text.of(pieces, line, methods.words(pieces, renumber(line)[0], size))
    return text.only(is_writing(sheet, text, size)) if text.lines else text
