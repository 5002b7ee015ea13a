"""Each cleaning step and rule on a page that needs it, with no strip network to make up for it."""

import cv2
import numpy as np
import pytest
from drawn import DrawnPage, from_the_top

from scriptnet.segmentation import GENEROUS, segment
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.layout.columns import NO_GUTTERS
from scriptnet.segmentation.layout.lines import ridge_lines
from scriptnet.segmentation.layout.spacing import is_within_number
from scriptnet.segmentation.layout.words import gap_words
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
    page = DrawnPage().column(y=300, rows=6)
    page.draw.line((60, 120, 700, 120), fill=0, width=2)
    for x in range(60, 701, 40):
        page.draw.line((x, 104, x, 120), fill=0, width=2)
    page.line(72, 112, "M").line(112, 112, "E")
    assert (
        max(word.box[2] for line in segment(page.grey).lines for word in line.words if word.box[1] < 200)
        < 136
    )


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


def test_spaced_capitals_are_one_word():
    page = DrawnPage().column(y=200, rows=8)
    for place, letter in enumerate("NUMBER"):
        page.line(60 + 32 * place, 100, letter)
    assert len(from_the_top(segment(page.grey))[0].words) == 1


def test_a_line_of_larger_letters_has_wider_spaces():
    page = DrawnPage().column(y=200, rows=10, size=20)
    heading, *body = from_the_top(segment(page.line(60, 120, "hold", 44).grey, steps=GENEROUS))
    assert min(word.space for word in heading.words) > 1.2 * body[1].words[0].space


def test_a_picture_is_no_word_of_the_lines_beside_it():
    page = DrawnPage().column(width=480, rows=12)
    grey = page.grey
    grey[100:300, 560:800] = np.where(np.indices((200, 240)).sum(axis=0) % 9 < 4, 0, 255)
    grey[100:300:20, 560:800] = 0
    assert [line.box[2] < 560 for line in segment(grey).lines if len(line.words) > 1] == [True] * 12


def test_a_crease_does_not_join_the_words_beside_it():
    page = DrawnPage().column(rows=8)
    crease = np.full((700, 900), 255, np.uint8)
    for line in page.lines:
        cv2.line(crease, (line[0][2] + 5, line[0][3] - 30), (line[0][2] + 5, line[0][3] - 8), 120, 3)
    page.check(segment(np.minimum(page.grey, cv2.GaussianBlur(crease, (0, 0), 1.6))), slack=4)


def rows_of_stems(*rows, height=20):
    """Each row is its top, and the columns between which it has a stem every 8 pixels."""
    ink = np.zeros((300, 900), np.uint8)
    for top, start, end in rows:
        for left in range(start, end, 8):
            ink[top : top + height, left : left + 3] = 255
    return ink


def lines_of(ink, size=20.0):
    """The line of each mark."""
    marks, own = Marks.of(ink), {}
    for mark, line in zip(marks.mark, ridge_lines(marks, size, NO_GUTTERS), strict=True):
        own[tuple(marks.image_boxes[:2, mark].tolist())] = line
    return own


def test_a_line_is_followed_across_a_wide_space():
    assert len(set(lines_of(rows_of_stems((100, 20, 300), (100, 480, 800))).values())) == 1


def test_a_dot_keeps_to_its_letter_though_the_next_line_is_nearer():
    ink = rows_of_stems((100, 20, 800), (160, 20, 800))
    ink[120:139, 396:399] = ink[143:147, 396:400] = 255
    lines = lines_of(ink)
    assert lines[396, 143] == lines[396, 100] != lines[396, 160]


def test_the_heavy_tops_and_feet_of_tall_letters_are_one_line():
    ink = rows_of_stems((200, 20, 800), (250, 20, 800))
    for left in range(20, 800, 50):
        ink[40:86, left : left + 3] = 255
        for stem in range(left, left + 40, 6):
            ink[40:54, stem : stem + 3] = ink[72:86, stem : stem + 3] = 255
        ink[40:42, left : left + 39] = ink[84:86, left : left + 39] = 255
    assert len(set(ridge_lines(Marks.of(ink), 20.0, NO_GUTTERS).tolist())) == 3


def test_the_letters_of_a_column_are_stood_side_by_side():
    column = np.full((96, 32), 255, np.uint8)
    for number in range(3):
        column[32 * number + 4 : 32 * number + 28, 4 : 8 + 8 * number] = 0
    ink = side_by_side(np.rot90(column)) < 128
    assert [part.any(axis=0).sum() for part in np.split(ink, 3, axis=1)] == [4, 12, 20]
    assert ink.any(axis=1).sum() < 32
