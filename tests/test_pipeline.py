"""The pipeline's own decisions: turns, sparse pages, excerpts and signs."""

import cv2
import numpy as np
import pytest
from drawn import DrawnPage
from PIL import ImageFont

import scriptnet
from scriptnet.labelling.classifying import WordClassifier
from scriptnet.labelling.overlaps import is_read_twice
from scriptnet.pipeline import parts
from scriptnet.regions.mapping import map_page


def test_a_word_that_the_map_misses_on_bare_paper_is_still_read(monkeypatch):
    def blind(page, network, step):
        return map_page(type(page)(np.full_like(page.grey, 255)), network, step)

    monkeypatch.setattr(parts, "map_page", blind)
    [page] = scriptnet.identify(DrawnPage(1200, 600).line(300, 350, "reader", 120).grey)
    assert [word.script for word in page.words] == ["Latn"]


def test_a_pages_script_is_named_from_a_part_of_it(monkeypatch):
    mapped = []
    monkeypatch.setattr(
        parts, "map_page", lambda page, *rest: mapped.append(page.grey.size) or map_page(page, *rest)
    )
    grey = DrawnPage(1500, 2200).column(width=1350, rows=36, size=34).grey
    assert scriptnet.identify(grey, detail="page")[0].script == "Latn"
    assert sum(mapped) < grey.size / 3


def test_columns_that_look_like_upright_han_are_vertical_and_leave_the_page_unturned(monkeypatch):
    monkeypatch.setattr(WordClassifier, "upright_han", lambda self, crops: 1.5)
    monkeypatch.setattr(WordClassifier, "text", lambda self, found: np.ones(len(found)))
    [page] = scriptnet.identify(np.rot90(DrawnPage().column(rows=5).grey, -1), scripts="Latn")
    assert page.rotation == 0 and page.lines
    assert all(line.vertical and line.rotation is None for line in page.lines)


def test_a_masthead_outweighs_the_few_small_words_under_it(noto):
    page = DrawnPage(1500, 600).line(400, 480, "some quick reader might judge", 30)
    page.draw.text((150, 60), "नगर समाचार", 0, ImageFont.truetype(noto / "NotoSansDevanagari-Bold.ttf", 220))
    assert scriptnet.identify(page.grey)[0].script == "Deva"


@pytest.mark.parametrize("seed", range(3))
def test_stars_are_no_text(seed):
    rng, sky = np.random.default_rng(seed), np.full((700, 900), 10, np.uint8)
    for x, y, radius in rng.integers((0, 0, 1), (900, 700, 7), (900, 3)).tolist():
        cv2.circle(sky, (x, y), radius, int(rng.integers(90, 256)), -1)
    assert scriptnet.identify(cv2.GaussianBlur(sky, (0, 0), 1))[0].script == "Zxxx"


def test_a_lawn_is_no_text_however_many_blades_are_proposed():
    assert scriptnet.identify(pytest.importorskip("skimage.data").grass())[0].script == "Zxxx"


def test_heavy_letters_that_fill_a_sign_are_read_in_either_polarity():
    page = DrawnPage(900, 200).line(20, 120, "MARKET", 110)
    left, top, right, bottom = page.boxes[0]
    word = cv2.erode(page.grey, np.ones((13, 13)))[top - 6 : bottom + 6, left - 6 : right + 6]
    assert [label.script for label in scriptnet.Identifier().classify([word, 255 - word])] == ["Latn", "Latn"]


def test_a_box_round_small_words_is_no_word_but_a_masthead_beside_one_is():
    small = [(x, y, x + 70, y + 20) for y in (300, 330) for x in range(0, 400, 80)]
    boxes = np.array([(0, 298, 400, 352), (0, 0, 600, 200), (500, 5, 570, 25), *small])
    assert np.flatnonzero(is_read_twice(boxes)).tolist() == [0]


def test_a_sign_of_a_large_word_is_no_word_of_its_own():
    small = [(x, 300, x + 70, 320) for x in range(0, 400, 80)]
    boxes = np.array([(0, 0, 600, 200), (250, 175, 275, 198), (700, 175, 725, 198), *small])
    assert np.flatnonzero(is_read_twice(boxes)).tolist() == [1]
