"""From a drawn output of the map to cores and regions, with no network."""

import cv2
import numpy as np
import pytest
from drawn_map import SIDE, DrawnMap
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.labelling.unread import unread_boxes
from scriptnet.regions import grouping
from scriptnet.regions.cores import Cores
from scriptnet.regions.grouping import by_direction, find_regions
from scriptnet.regions.rules import find_rules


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


def at(region, raster, x, y):
    """A raster's value at a place on the page."""
    row, column = ((np.array((y, x)) - region.box[1::-1]) * 3 / region.height).astype(int)
    return getattr(region, raster)[row, column]


def test_a_faint_fringe_is_no_part_of_a_clear_core():
    cores = DrawnMap().line(100, 100, 300, logit=-0.5).line(100, 100, 296).cores
    assert len(cores) == 1 and cores.strength[0] > 0.99


def test_a_speck_far_smaller_than_its_letters_is_no_core():
    drawn = DrawnMap().line(100, 100, 30, height=30, logit=-9)
    drawn.core[50:52, 55:57] = 5
    assert not len(drawn.cores)


def test_a_long_core_has_the_angle_of_its_shape_and_a_short_one_the_networks():
    drawn = DrawnMap().line(100, 100, 400, angle=3).line(100, 300, 16, angle=90)
    drawn.traits[2:] = np.array((1, 0))[:, None, None]
    assert drawn.cores.angle == pytest.approx((3, 0), abs=0.3)


@given(st.lists(st.booleans(), min_size=4, max_size=4))
def test_chosen_cores_keep_their_own_points(keep):
    drawn = DrawnMap(300, 600).paragraph(20, 20, 100, rows=2).line(300, 10, 200, angle=80).line(20, 150, 50)
    cores, keep = drawn.cores, np.array(keep)
    assert np.array_equal(cores.only(keep).boxes, cores.boxes[keep])
    assert np.array_equal(Cores.join([cores.only(keep), cores]).boxes[keep.sum() :], cores.boxes)


@pytest.mark.parametrize(
    ("stray", "joins"),
    [
        pytest.param((400, 400, 30, 5), True, id="a smaller word amid the lines"),
        pytest.param((507, 124, 20, 5), True, id="a smaller word at a line's end"),
        pytest.param((300, 112, 5, 3, True), True, id="a sign between two lines"),
        pytest.param((300, 112, 4, 12, True), False, id="a larger light letter between two lines"),
        pytest.param((800, 400, 30, 5), False, id="a smaller word far away"),
        pytest.param((300, 400, 150, 5), False, id="a smaller line"),
        pytest.param((400, 400, 30, 8, True), False, id="a light word"),
        pytest.param((400, 400, 40, 8, False, 90), False, id="a sideways word"),
    ],
)
def test_what_is_unlike_the_lines_joins_them_only_as_their_word_or_sign(stray, joins):
    drawn = DrawnMap().paragraph(100, 100).line(100, 500, 400).line(*stray)
    assert len(find_regions(drawn.cores)) == (1 if joins else 2)


def test_like_text_near_by_shares_a_region():
    assert len(find_regions(DrawnMap().paragraph(20, 20, 200).paragraph(400, 20, 200).cores)) == 1


def test_the_regions_with_least_text_go_when_there_are_too_many(monkeypatch):
    monkeypatch.setattr(grouping, "_MAX_REGIONS", 1)
    [region] = find_regions(DrawnMap().line(100, 50, 100, light=True).paragraph(100, 200).cores)
    assert not region.light


def test_the_skew_is_unsure_where_no_long_line_shows_it():
    drawn = DrawnMap().paragraph(100, 300, light=True).line(100, 100, 40)
    assert [region.unsure_skew for region in find_regions(drawn.cores)] == [False, True]


def test_the_core_of_small_letters_has_no_holes_in_its_raster():
    [region] = find_regions(DrawnMap().line(100, 100, 200, height=4).cores)
    assert all(at(region, "cores", x, 101) for x in range(104, 296))


def test_a_region_reaches_over_a_missed_word_and_knows_what_lies_by_a_core():
    [region] = find_regions(DrawnMap().line(100, 100, 400).line(100, 144, 400).cores)
    assert [at(region, "reach", x, y) for x, y in ((300, 108), (300, 123), (515, 100), (300, 78))] == [
        2,
        1,
        1,
        0,
    ]


def test_where_two_regions_meet_the_surer_keeps_its_letters():
    lines = DrawnMap().line(100, 100, 400), DrawnMap().line(100, 100, 400, light=True, logit=1)
    dark, light = find_regions(Cores.join([line.cores for line in lines]))
    assert at(dark, "reach", 300, 100) and not at(light, "reach", 300, 100)


@pytest.mark.parametrize("y", range(340, 380, 8))
def test_a_huge_word_does_not_reach_over_a_small_line_right_under_it(y):
    huge = find_regions(DrawnMap().line(200, 250, 600, height=90).line(200, y, 600, height=5).cores)[-1]
    assert huge.height > 80 and not at(huge, "reach", 500, y)


def test_a_slanted_rule_is_one_and_a_crossing_does_not_bend_it():
    drawn = DrawnMap()
    cv2.line(drawn.rule, (50, 100), (450, 180), 5)
    cv2.line(drawn.rule, (100, 20), (100, 500), 5)
    drawn.rule[300:340, 300:310] = 5  # so broad that it also has rows of a rule's length
    expected = [(100, 200, 900, 360), (200, 40, 200, 1000), (610, 600, 610, 680)]
    assert np.abs(sorted(find_rules(drawn.output, 1, (0, 0)).tolist()) - np.array(expected)).max() < 8
