"""From a drawn output of the map to cores and regions, with no network."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.labelling.unread import unread_boxes
from scriptnet.regions.cores import Cores
from scriptnet.regions.grouping import by_direction, find_regions
from scriptnet.regions.network import MapOutput
from scriptnet.regions.rules import find_rules

SIDE = 1200


class DrawnMap:
    def __init__(self):
        self.core, self.rule = np.full((2, SIDE // 2, SIDE // 2), -9, np.float32)
        self.traits = np.zeros((4, SIDE // 4, SIDE // 4), np.float32)

    def line(self, x, y, length, height=8, light=False, angle=0, logit=5):
        turn = np.radians(angle)
        ends = np.array([(x, y), (x + length * np.cos(turn), y + length * np.sin(turn))])
        cv2.line(self.core, *(ends / 2).astype(int).tolist(), logit, max(int(0.3 * height), 1))
        values = np.log(height), 1 if light else -1, np.cos(2 * turn), np.sin(2 * turn)
        for plane, value in zip(self.traits, values, strict=True):
            cv2.line(plane, *(ends / 4).astype(int).tolist(), float(value), int(height / 4) + 2)
        return self

    def paragraph(self, x, y, length=400, rows=8, **traits):
        for row in range(rows):
            self.line(x, y + 24 * row, length, **traits)
        return self

    @property
    def output(self):
        return MapOutput(self.core, self.rule, *self.traits)

    @property
    def cores(self):
        return Cores.of(self.output, 1, (0, 0))


@given(st.integers(-80, 80), st.sampled_from([5, 8, 20]), st.booleans(), st.sampled_from([0.5, 1, 3]))
def test_a_core_has_its_lines_measures_in_the_pages_pixels(angle, height, light, step):
    cores = Cores.of(DrawnMap().line(300, 600, 500, height, light, angle).output, step, (40, 10))
    assert len(cores) == 1
    assert cores.height[0] == pytest.approx(height * step, rel=0.02)
    assert cores.length[0] == pytest.approx(500 * step, rel=0.04)
    assert (cores.light[0], cores.angle[0]) == (light, pytest.approx(angle, abs=0.4))
    assert cores.x.min() == pytest.approx(300 * step + 40, abs=height * step)


def test_each_height_polarity_and_direction_is_a_region():
    drawn = DrawnMap().paragraph(100, 300).paragraph(600, 300).line(100, 150, 900, height=30)
    regions = find_regions(drawn.line(100, 560, 500, light=True).line(1100, 200, 400, angle=90).cores)
    traits = [(round(region.height), region.light, region.runs_down) for region in regions]
    assert traits == [(8, False, False), (8, True, False), (8, False, True), (30, False, False)]
    assert [len(part) for part in by_direction(regions)] == [3, 1]


def test_like_text_far_apart_is_not_one_large_empty_region():
    assert len(find_regions(DrawnMap().paragraph(20, 20, 200).paragraph(950, 950, 200).cores)) == 2


def test_a_word_of_another_height_among_the_lines_joins_them():
    assert (
        len(
            find_regions(
                DrawnMap().paragraph(100, 100).line(100, 292, 200).line(320, 292, 30, height=5).cores
            )
        )
        == 1
    )


def test_a_few_sideways_words_share_the_turn_of_the_most_that_lie_so():
    drawn = (
        DrawnMap()
        .paragraph(100, 100, rows=12)
        .line(900, 100, 600, angle=90)
        .line(700, 900, 200, 24, angle=90)
    )
    assert [len(part) for part in by_direction(find_regions(drawn.cores))] == [1, 2]


def test_a_lone_digit_runs_the_way_of_its_page():
    [region] = find_regions(DrawnMap().paragraph(100, 100).line(200, 330, 4, angle=90).cores)
    assert not region.runs_down


def test_a_region_does_not_reach_over_anothers_letters():
    body, heading = find_regions(DrawnMap().paragraph(100, 200).line(100, 160, 400, height=30).cores)
    for region, reaches in ((body, True), (heading, False)):
        row, column = ((np.array((200, 300)) - region.box[1::-1]) * 3 / region.height).astype(int)
        assert bool(region.reach[row, column]) == reaches


def test_faint_writing_is_a_region_but_a_faint_speck_is_not():
    assert len(find_regions(DrawnMap().line(100, 100, 200, logit=-0.5).cores)) == 1
    assert not find_regions(DrawnMap().line(100, 100, 10, logit=-0.5).cores)


def test_rules_have_their_two_ends():
    drawn = DrawnMap()
    cv2.line(drawn.rule, (50, 100), (450, 110), 5)
    cv2.line(drawn.rule, (300, 200), (300, 500), 5)
    expected = [(200, 400, 1800, 440), (1200, 800, 1200, 2000)]
    assert np.abs(find_rules(drawn.output, 2, (0, 0)) - expected).max() < 8


def test_only_lines_without_words_are_unread_and_their_box_is_tight():
    cores = DrawnMap().paragraph(100, 100, rows=6).cores
    words = np.array([(x, y - 6, x + 74, y + 6) for y in (100, 124, 148, 172) for x in range(100, 500, 80)])
    [box] = unread_boxes(cores, words, (SIDE, SIDE))
    assert np.abs(box - (96, 191, 504, 226)).max() <= 4
    assert not len(unread_boxes(cores, np.array([(90, 90, 510, 230)]), (SIDE, SIDE)))
