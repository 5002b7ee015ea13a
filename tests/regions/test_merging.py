"""Which of two looks has a line that both show."""

import pytest
from drawn_map import DrawnMap

from scriptnet.regions.merging import merged

SURE, LIKELY, UNSURE = 5, 1, 0.3  # logits


def heights(coarse, fine, limit=16):
    return sorted(round(height) for height in merged(coarse.cores, fine.cores, limit, 0.25).height)


def headline(logit, height=40):
    return DrawnMap(400, 800).line(100, 200, 600, height, logit=logit)


def test_lines_in_different_places_are_all_kept():
    assert heights(headline(SURE), DrawnMap(400, 800).line(100, 50, 600)) == [8, 40]


def test_a_paragraph_that_passes_for_a_word_from_afar_stays_a_paragraph():
    assert heights(headline(SURE), DrawnMap(400, 800).paragraph(100, 188, 600, rows=2)) == [8, 8]


def test_the_strokes_of_large_letters_are_no_small_words():
    strokes = DrawnMap(400, 800)
    for x in range(100, 700, 30):
        strokes.line(x, 190, 20, 12, logit=UNSURE).line(x, 210, 20, 12, logit=UNSURE)
    assert heights(headline(SURE), strokes) == [40]


def test_a_clear_small_word_within_a_headline_is_kept_beside_it():
    assert heights(headline(SURE), DrawnMap(400, 800).line(300, 200, 60)) == [8, 40]


@pytest.mark.parametrize(("coarse", "fine", "kept"), [(LIKELY, SURE, 14), (SURE, LIKELY, 18)])
def test_the_surer_look_has_a_line_that_both_see_well(coarse, fine, kept):
    assert heights(headline(coarse, 18), headline(fine, 14)) == [kept]


def test_letters_too_large_for_the_finer_look_are_the_coarser_ones():
    assert heights(headline(LIKELY), headline(SURE, 30)) == [40]


def test_an_unsure_headline_does_not_hide_a_word_that_the_finer_look_is_surer_of():
    word = DrawnMap(400, 800).line(300, 200, 60, 14)
    assert heights(headline(UNSURE, 20), word) == [14, 20]
