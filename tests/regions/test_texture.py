"""Images that need no map, and the bands that stand for a page."""

import numpy as np
import pytest
from drawn import DrawnPage

from scriptnet.regions.excerpt import excerpt
from scriptnet.regions.texture import is_noise, is_plain

NOISE = np.random.default_rng(0).integers(0, 256, (300, 400), np.uint8)


def test_noise_is_told_from_a_noisy_page_if_there_is_enough_of_it():
    assert is_noise(NOISE) and not is_noise(NOISE[:20, :40])
    assert not is_noise(DrawnPage(400, 300).column(20, 40, 360, 6).grey // 2 + NOISE // 2)


def test_a_word_on_bare_paper_is_plain_and_a_full_page_is_not():
    assert is_plain(DrawnPage().line(100, 300, "reader", 60).grey)
    assert not is_plain(DrawnPage().column(rows=14).grey)


@pytest.mark.parametrize("shape", [(1200, 1000), (600, 4000), (5000, 5000)])
def test_a_small_low_or_huge_page_has_no_excerpt(shape):
    assert excerpt(np.zeros(shape, np.uint8)) is None


def test_an_excerpt_is_a_fifth_of_the_page_and_cuts_no_line():
    grey = np.full((2100, 1400), 255, np.uint8)
    grey[np.arange(2100) % 45 < 30] = 0
    bands = excerpt(grey)
    assert len(bands) == pytest.approx(420, abs=70)
    edges = np.flatnonzero(np.diff(bands[:, 0] == 0, prepend=False, append=False))
    assert set(edges[1::2] - edges[::2]) == {30}
