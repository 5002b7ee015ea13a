"""The scales at which a page is looked at, with a stand-in that draws what the network would see."""

import cv2
import numpy as np
import pytest
from drawn_map import DrawnMap

from scriptnet.pyramid import Pyramid
from scriptnet.regions import mapping

SIDE = 2200  # such a page is first reduced about four times


@pytest.fixture
def look(monkeypatch):
    def look(lines, side=SIDE, step=None):
        """`lines(step)` gives x, y, length, height and perhaps a logit. Each has a rule under it."""
        looks, reduced = [], mapping._reduced

        def noted(page, step, window):
            picture, corner = reduced(page, step, window)
            looks.append((step, picture.size, corner))
            return picture, corner

        def network(picture):
            drawn, (step, _, corner) = DrawnMap(*picture.shape), looks[-1]
            for x, y, length, height, *logit in lines(step):
                x, y, length, height = np.array((x - corner[0], y - corner[1], length, height)) / step
                if 1 < height < 24:
                    drawn.line(x, y, length, height, logit=logit[0] if logit else 5)
                if height > 5:
                    ends = np.array(((x, y + height), (x + length, y + height))) / 2
                    cv2.line(drawn.rule, *ends.astype(int).tolist(), 5)
            return drawn.output

        monkeypatch.setattr(mapping, "_reduced", noted)
        mapped = mapping.map_page(Pyramid(np.zeros((side, side), np.uint8)), network, step)
        steps, pixels, _ = zip(*looks, strict=True)
        return mapped, np.array(steps), np.array(pixels)

    return look


def rows(height, count=10, x=200, y=200, length=1500, logit=5):
    return [(x, y + 4 * height * row, length, height, logit) for row in range(count)]


def heights(mapped):
    return sorted(round(height) for height in mapped.cores.height)


def test_the_first_look_neither_enlarges_a_small_page_nor_loses_a_broadsheets_print():
    assert (mapping.first_step(200 * 300), mapping.first_step(7000 * 9000)) == (1, 8)


def test_plain_text_costs_little_more_than_the_first_look(look):
    mapped, steps, pixels = look(lambda step: [*rows(24), (200, 1500, 20, 10)])
    assert heights(mapped) == [10, *[24] * 10]
    assert pixels.sum() < 1.15 * pixels[0] and len(steps) <= 3


@pytest.mark.parametrize("height", [150, 450])
def test_display_type_comes_from_a_smaller_look_but_not_for_an_excerpt(look, height):
    lines = [*rows(24, 3), (200, 1300, 1500, height)]
    assert heights(look(lambda step: lines)[0]) == [24, 24, 24, height]
    assert heights(look(lambda step: lines, step=4)[0]) == [24, 24, 24]


@pytest.mark.parametrize("line", [(200, 1300, 1500, 150, 0.3), (200, 1300, 1500, 30)], ids=["faint", "small"])
def test_a_smaller_look_adds_only_what_is_large_and_clear(look, line):
    mapped, *_ = look(lambda step: [(200, 500, 1500, 150), line] if step > 5 else [])
    assert heights(mapped) == [150]


def test_small_print_is_looked_at_closely_where_it_lies(look):
    mapped, steps, pixels = look(lambda step: [*rows(24), *rows(10, 2, y=1800, length=500)])
    assert heights(mapped) == [10, 10, *[24] * 10]
    assert steps[-1] < 2.5 and pixels[-1] < pixels[0] / 3
    assert (mapped.rules[:, 1] > 1800).sum() == 2


def test_a_closer_look_sees_the_ends_that_the_first_missed(look):
    mapped, *_ = look(lambda step: [*rows(24), (262, 1800, 500 if step > 3 else 570, 10)])
    assert mapped.cores.length.min() == pytest.approx(570, abs=10)


def test_no_line_comes_twice_from_windows_that_overlap(look):
    frame = [(200, 1500, 900, 10), *rows(10, 12, y=1540, length=40), (800, 1900, 100, 10)]
    assert heights(look(lambda step: rows(24, 12, length=1900) + frame)[0]) == [10] * 14 + [24] * 12


def test_a_page_of_small_print_may_hold_finer_print_anywhere(look):
    mapped, *_ = look(lambda step: rows(10) + (rows(7, 1, y=2000) if step < 3 else []))
    assert heights(mapped) == [7, *[10] * 10]


def test_the_closer_look_has_the_last_word_but_on_large_letters(look):
    mapped, *_ = look(
        lambda step: [*rows(10), (200, 900, 900, 55), *(rows(20, 1, y=1500) if step > 3 else [])]
    )
    assert heights(mapped) == [*[10] * 10, 55]


def test_a_closer_look_is_bounded_in_scale_and_in_pixels(look, monkeypatch):
    assert look(lambda step: rows(2, y=100, length=300), side=540)[1].min() == 0.5
    monkeypatch.setattr(mapping, "_MAX_CLOSER_PIXELS", 1_000_000)
    assert look(lambda step: rows(7))[2].max() < 1_010_000


def test_a_faint_large_core_among_small_print_is_a_picture(look):
    mapped, *_ = look(lambda step: [*rows(10), (200, 900, 900, 55, 0.3)])
    assert heights(mapped) == [10] * 10


def test_what_is_tiny_and_unsure_is_a_screen_of_dots(look):
    lines = [*rows(3, y=50, length=300), (100, 400, 300, 4, 0.3)]
    assert heights(look(lambda step: lines, side=540)[0]) == [3] * 10
