"""Which gaps are spaces, on rows of plain boxes 20 pixels high."""

import numpy as np
import pytest

from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.layout.words import find_words

SIZE, LETTER = 20, 14


def word(letters, gap=2):
    return [LETTER, gap] * (letters - 1) + [LETTER]


def line(*parts):
    """Words and the spaces between them, as widths of ink and of white in turn."""
    return [width for part in parts for width in (part if isinstance(part, list) else [part])]


PROSE = [line(word(5), 12, word(3), 12, word(6), 12, word(4), 12, word(5))] * 8


def lengths_in(row, others=PROSE, generous=False, low=()):
    """The number of boxes in each word of `row`. Those numbered in `low` are stops."""
    ink = np.zeros((60 * (len(others) + 1), 1500), np.uint8)
    for number, widths in enumerate((row, *others)):
        edges = 10 + np.cumsum([0, *widths])
        for place, (left, right) in enumerate(edges.reshape(-1, 2)):
            ink[60 * number + 20 + 16 * (not number and place in low) : 60 * number + 40, left:right] = 255
    marks = Marks.of(ink)
    lines = (marks.centres[1] // 60).astype(np.intp)
    words = find_words(marks, lines, np.full(marks.count, float(SIZE)), generous)[0]
    own = np.full(marks.count, -1)
    own[marks.mark] = words
    return np.unique(own[(lines == 0) & (own >= 0)], return_counts=True)[1].tolist()


def test_a_row_of_leader_dots_is_no_word():
    dots = [4, 4] * 11 + [4]
    assert lengths_in(line(word(5), 6, dots, 6, word(3)), low=range(5, 17)) == [5, 3]


def test_a_stop_that_stands_a_little_apart_joins_its_word():
    assert lengths_in(line(word(5), 9, [4], 14, word(4)), low=[5]) == [6, 4]


@pytest.mark.parametrize(("space", "words"), [(10, 5), (20, 4)])
def test_a_gap_is_judged_against_the_spaces_of_its_own_line(space, words):
    row = line(word(2), 6, word(2), space, word(2), space, word(2), space, word(2))
    assert len(lengths_in(row, [line(word(5), 20, word(3), 20, word(6), 20, word(4))] * 30)) == words


def test_a_gap_beside_a_single_letter_is_left_to_the_network():
    tight = [line(word(5, 1), 8, word(3, 1), 8, word(6, 1), 8, word(4, 1), 8, word(5, 1))] * 8
    row = line(word(5), 8, word(5), 8, word(1), 8, word(5))
    assert lengths_in(row, tight, generous=True) == [5, 11]
