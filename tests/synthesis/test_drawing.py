from random import Random

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("uharfbuzz")

from scriptnet.synthesis.drawing import optics, stationery
from scriptnet.synthesis.drawing.doodles import draw_bullet, draw_doodle
from scriptnet.synthesis.drawing.photo import photograph

SEEDS = st.integers(0, 10**6)
WORD = cv2.putText(np.zeros((60, 200), np.uint8), "minimum", (8, 42), cv2.FONT_HERSHEY_SIMPLEX, 1.3, 255, 3)


@given(seed=SEEDS)
def test_a_doodle_has_ink_and_is_no_larger_than_a_long_word(seed):
    for mask in (draw_doodle(Random(seed)), draw_bullet(30, Random(seed))):
        assert mask.max() > 100
        assert mask.shape[0] < 100
        assert mask.shape[1] < 530


@given(seed=SEEDS, shrink=st.sampled_from((optics.reduced, optics.faxed)))
def test_small_print_stays_where_it_was_across_the_crop(seed, shrink):
    """The places of a phrase's spaces are worked out before it is shrunk."""
    block = np.full((60, 400), 255, np.uint8)
    block[15:45, 100:200] = 0
    small = shrink(block, 0.25, Random(seed))
    columns = np.flatnonzero(small.min(axis=0) < 128) / small.shape[1]
    assert (columns.min(), columns.max()) == pytest.approx((0.25, 0.49), abs=0.02)


@given(seed=SEEDS, height=st.integers(1, 12), width=st.integers(1, 12))
def test_the_smallest_mark_can_be_shrunk(seed, height, width):
    mark = np.random.default_rng(seed).integers(0, 256, (height, width), np.uint8)
    assert min(optics.reduced(mark, 0.16, Random(seed)).shape) >= 3


def test_rules_are_sometimes_left_and_sometimes_lifted_with_some_of_the_word():
    pages = [stationery.ruled(WORD, 42, 20, Random(seed)) for seed in range(30)]
    assert any((page >= WORD).all() and page[:, 0].any() for page in pages)
    assert any((page < WORD).any() for page in pages)
    assert all(page[WORD > 128].mean() > 100 for page in pages)


@given(seed=SEEDS)
def test_a_photograph_is_boxed_about_its_letters_and_repeats_with_its_seed(seed):
    picture, letters = photograph(WORD, Random(seed))
    assert picture.shape == (*letters.shape, 3)
    assert cv2.boundingRect(letters)[2] > 0.8 * letters.shape[1]
    assert np.array_equal(picture, photograph(WORD, Random(seed))[0])
