"""Each cleaning step and rule on a page that needs it, with no strip network to make up for it."""

import cv2
import numpy as np
import pytest
from drawn import DrawnPage, from_the_top

from scriptnet.segmentation import segment
from scriptnet.segmentation.ink.binarise import binarise
from scriptnet.segmentation.ink.binarised import BinarisedPage
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.ink.overprint import _keeps_the_writing
from scriptnet.segmentation.ink.rules import is_stub
from scriptnet.segmentation.layout.lines import ridge_lines
from scriptnet.segmentation.layout.spacing import is_within_number
from scriptnet.segmentation.layout.words import gap_words, line_sizes
from scriptnet.segmentation.vertical import side_by_side


def in_dots(page, pitch, radius):
    grey = np.full_like(page.grey, 255)
    for y, x in np.argwhere(cv2.erode(page.grey, np.ones((2, 2)))[::pitch, ::pitch] < 128) * pitch:
        cv2.circle(grey, (int(x), int(y)), radius, 0, -1)
    return grey


def boxes_in_a_row(*lefts_and_widths, height=20):
    ink = np.zeros((height + 20, 1200), np.uint8)
    for left, width in lefts_and_widths:
        ink[10 : 10 + height, left : left + width] = 255
    return Marks.of(ink)


def words_of(marks, size=20.0):
    return len(
        set(gap_words(marks, np.zeros(marks.count, np.intp), np.full(marks.count, size)).tolist()) - {-1}
    )


@pytest.mark.parametrize(("pitch", "radius", "size"), [(4, 1, 50), (6, 2, 64)])
def test_letters_of_separate_dots_are_cut_as_strokes(cut_with_map, pitch, radius, size):
    page = DrawnPage(1300, 700).column(width=1150, rows=6, size=size)
    grey = in_dots(page, pitch, radius)
    layout = cut_with_map(grey)
    assert sorted(len(line.words) for line in layout.lines) == sorted(map(len, page.lines))
    crop = layout.lines[0].crop()
    assert np.mean((crop > 20) & (crop < 235)) > 0.1  # the dots are blurred together


@pytest.mark.parametrize(("rows", "lifted"), [(2, True), (12, False)])
def test_coloured_ink_may_be_lifted_unless_it_is_most_of_the_writing(rows, lifted):
    grey = DrawnPage().column().grey
    colour = np.dstack([grey] * 3)
    colour[: 50 + 44 * rows, :, 2] = 255
    page = BinarisedPage.at(cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY), 1, 0, binarise)
    faded = np.where(colour[..., 2] > page.grey, 255, page.grey).astype(np.uint8)
    assert _keeps_the_writing(page, faded, np.ones_like(page.inked.paper)) == lifted


def test_a_lone_letter_too_faint_for_a_ridge_is_a_line():
    ink = np.zeros((300, 900), np.uint8)
    for left in range(20, 880, 4):
        ink[20:40, left : left + 2] = 255
    ink[200:220, 400] = 255
    line = ridge_lines(Marks.of(ink), 20.0, np.array([(380.0, 100, 380, 300), (420, 100, 420, 300)]))
    assert line.min() >= 0 and len(set(line.tolist())) == 2


def test_a_filled_run_of_a_comb_is_one_word(cut):
    page = DrawnPage().column(y=300, rows=6)
    for cell, letter in enumerate("MARKET"):
        page.draw.rectangle((60 + 44 * cell, 80, 104 + 44 * cell, 124), outline=0, width=2)
        page.line(72 + 44 * cell, 112, letter)
    [word] = from_the_top(cut(page.grey))[0].words
    assert word.box[0] < 80 and word.box[2] > 300


def test_the_teeth_of_an_open_comb_are_no_letters():
    marks = boxes_in_a_row((10, 12), *((left, 2) for left in range(100, 400, 30)))
    rule = np.zeros((40, 1200), np.uint8)
    rule[30:32] = 255
    assert is_stub(marks, rule, 16).tolist() == [False] + [True] * 10


def test_an_underline_is_no_part_of_its_words(cut):
    page = DrawnPage().column(rows=8)
    page.draw.line((60, 88, 260, 88), fill=0, width=1)
    page.check(cut(page.grey))


def test_a_narrow_1_does_not_part_a_number():
    digits = [(10, 12), (24, 12), (42, 4), (52, 12), (66, 12)]
    marks = boxes_in_a_row(*digits, (90, 12))
    white = np.append(np.inf, marks.boxes[0, 1:] - marks.boxes[2, :-1])
    assert is_within_number(marks.boxes, white).tolist() == [False, True, True, True, True, False]
    assert words_of(boxes_in_a_row(*digits), size=10.0) == 1


def test_a_row_of_leader_dots_is_no_word():
    page = DrawnPage().column(y=200, rows=8).line(60, 100, "reader").line(700, 100, "words")
    for left in range(150, 690, 9):
        page.draw.rectangle((left, 96, left + 3, 99), fill=0)
    boxes = [word.box for line in segment(page.grey).lines for word in line.words if word.box[3] < 120]
    assert np.abs(np.array(sorted(boxes)) - page.boxes[-2:]).max() <= 5


def test_spaced_capitals_are_one_word():
    page = DrawnPage().column(y=200, rows=8)
    for place, letter in enumerate("NUMBER"):
        page.line(60 + 32 * place, 100, letter)
    assert len(from_the_top(segment(page.grey))[0].words) == 1


def test_a_line_of_larger_letters_has_its_own_size():
    ink = np.zeros((200, 200), np.uint8)
    ink[10:50, 10:30] = ink[80:90, 10:30] = ink[120:130, 10:30] = 255
    large, *body = line_sizes(Marks.of(ink), np.arange(3), 10.0)
    assert large > 20 and body == [10, 10]


def test_the_letters_of_a_column_are_stood_side_by_side():
    column = np.full((96, 32), 255, np.uint8)
    for number in range(3):
        column[32 * number + 4 : 32 * number + 28, 4 : 8 + 8 * number] = 0
    ink = side_by_side(np.rot90(column)) < 128
    assert [part.any(axis=0).sum() for part in np.split(ink, 3, axis=1)] == [4, 12, 20]
    assert ink.any(axis=1).sum() < 32
