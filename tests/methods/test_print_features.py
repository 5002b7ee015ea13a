"""Each feature on drawn shapes whose answer is known. The middle zone is rows 20 to 59: 40 pixels."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from scriptnet.methods.headline import features as headline
from scriptnet.methods.measures.finding import Measurements
from scriptnet.methods.measures.runs import horizontal_runs, row_runs, vertical_runs
from scriptnet.methods.measures.zones import partition, partition_ink
from scriptnet.methods.rules import features as rules
from scriptnet.methods.tree import features as tree


def drawn(*boxes):
    ink = np.zeros((100, 420), np.uint8)
    for left, top, right, bottom in boxes:
        ink[top:bottom, left:right] = 1
    return ink


def stem(x):
    return [(x, 20, x + 4, 60)]


def arch(x, width=24):
    return [*stem(x), *stem(x + width - 4), (x, 20, x + width, 24)]


def bowl(x):
    return [*stem(x), *stem(x + 20), (x, 56, x + 24, 60)]


def ring(x):
    return [*arch(x), *bowl(x)]


RINGS = [*ring(0), *ring(40), *ring(80)]
COMB = [(0, 20, 120, 24), *stem(10), *stem(60), *stem(110)]


def measured(module, ink):
    return Measurements(module.FEATURES, partition_ink(ink))


def test_zones_ignore_an_ascender_and_a_descender():
    zones = partition_ink(drawn(*RINGS, (0, 5, 4, 20), (80, 60, 84, 80)))
    assert (zones.top_max_row, zones.bottom_max_row, zones.base_line, zones.x_height) == (15, 54, 54, 40)
    assert (zones.top_profile[0], zones.top_profile[30], zones.bottom_profile[80]) == (0, -1, 74)
    assert (zones.top_pipe, zones.bottom_pipe) == (slice(2, 29), slice(41, 68))


def test_bottom_max_row_lies_under_a_headline_and_the_base_line_does_not():
    zones = partition_ink(drawn(*COMB))
    assert (zones.bottom_max_row, zones.base_line) == (3, 39)
    assert measured(tree, drawn(*COMB))["bottom_max_row_rise"] == 36 / 40
    assert measured(tree, drawn(*COMB))["bottom_profile_at_top"] == 108 / 120
    assert measured(tree, drawn(*RINGS))["bottom_max_row_rise"] == 0


@pytest.mark.parametrize(
    ("mark", "area"),
    [((40, 66, 60, 76), 200), ((40, 60, 44, 80), 0), ((40, 66, 44, 68), 0)],
    ids=["subscript", "descender", "eight pixels"],
)
def test_only_a_free_piece_is_a_bottom_component(mark, area):
    assert measured(tree, drawn(*RINGS, mark))["bottom_component_area"] == area / 40**2


@pytest.mark.parametrize(("width", "cover"), [(28, 0), (32, 32 / 104)])
def test_a_top_line_is_three_quarters_of_the_x_height(width, cover):
    found = measured(tree, drawn(*RINGS, *arch(120, width)))
    assert (found["top_line_cover"], found["top_line_length"]) == (cover, width / 40)


def test_stems_are_vertical_lines_and_the_sides_of_a_bold_circle_are_not():
    assert measured(tree, drawn(*RINGS))["vertical_lines"] == pytest.approx(6 / (72 / 40))
    circle = cv2.circle(drawn(), (40, 40), 16, 1, 9)
    assert measured(tree, circle)["vertical_lines"] == 0


@pytest.mark.parametrize(("bar", "holes"), [(32, 1), (56, 0)], ids=["as in e", "as in o"])
def test_a_top_hole_lies_in_the_top_pipe(bar, holes):
    found = measured(tree, drawn(*bowl(0), *bowl(40), *arch(80), *arch(120), (80, bar, 104, bar + 4)))
    assert found["top_holes"] == pytest.approx(holes / (96 / 40))
    assert found["tallest_hole"] == (bar - 24) / 40


@pytest.mark.parametrize(("shape", "down", "up"), [(arch, 4, 3), (bowl, 3, 4), (stem, 3, 3)])
def test_arches_curve_down_and_bowls_up(shape, down, up):
    found = measured(tree, drawn(*RINGS, *shape(120)))
    counts = [found[name] * found.zones.length for name in ("downward_curves", "upward_curves")]
    assert counts == pytest.approx([down, up])


def test_a_notch_is_no_curve():
    ink = drawn((0, 20, 40, 60))
    ink[24:26, 10] = 0
    assert measured(tree, ink)["downward_curves"] == 0


def test_blocks_leave_out_a_full_stop():
    boxes = rules.blocks(partition_ink(drawn(*RINGS, (110, 54, 116, 60))))
    assert boxes.tolist() == [[0, 0, 24, 40], [40, 0, 64, 40], [80, 0, 104, 40]]


def test_the_four_visual_features_as_shares_of_the_blocks():
    wide, dotted = arch(120, 90), [*ring(220), (228, 8, 236, 14)]
    ink = drawn(*RINGS[:12], *wide, *dotted)
    cv2.line(ink, (260, 57), (282, 22), 1, 3)
    found = measured(rules, ink)
    assert found["blocks"] == 5
    assert found["blocks_with_horizontal_line"] == 1 / 5
    assert found["blocks_with_vertical_line"] == 4 / 5
    assert found["unequal_blocks"] == 1 / 5
    assert found["blocks_with_several_components"] == 1 / 5
    assert (found["components_above"], found["components_below"]) == (1 / 5, 0)


@pytest.mark.parametrize(("gap", "cover"), [(0, 1), (3, 1), (12, 0)], ids=["whole", "cracked", "apart"])
def test_a_headline_is_joined_across_cracks_only(gap, cover):
    ink = drawn(*(box for index in range(4) for box in arch(index * (30 + gap), 30)))
    assert measured(headline, ink)["headline_cover"] == cover


@pytest.mark.parametrize(
    ("points", "count"),
    [([(40, 4), (50, 14), (72, 0)], 1), ([(40, 14), (50, 4), (72, 18)], 0), ([(40, 9), (72, 9)], 0)],
    ids=["tick", "roof", "bar"],
)
def test_a_tick_goes_down_and_then_up(points, count):
    ink = cv2.polylines(drawn(*RINGS, *ring(120)), [np.array(points)], False, 1, 2)
    found = measured(headline, ink)
    assert found["ticks"] * found.zones.length == pytest.approx(count)


def test_a_dip_beside_a_stem_is_no_tick():
    shoulder = [np.array([(124, 20), (128, 24), (150, 12)])]
    free = cv2.polylines(drawn(*RINGS, (120, 18, 124, 22)), shoulder, False, 1, 2)
    assert measured(headline, free)["ticks"] > 0
    assert measured(headline, free | drawn(*stem(120)))["ticks"] == 0


def test_features_are_computed_once_and_only_when_asked_for():
    found = measured(tree, drawn(*RINGS))
    assert found["tallest_hole"] == 32 / 40
    assert list(found.found) == [tree.FEATURES[4]]
    assert found.finding(tree.FEATURES[4]) is found.finding(tree.FEATURES[4])


@pytest.mark.parametrize("scale", [0.5, 3])
def test_measures_do_not_depend_on_size(scale):
    grey = 255 - 255 * drawn(*COMB)[18:62, :124]
    resized = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_NEAREST)
    assert tree.vector(resized) == pytest.approx(tree.vector(grey), abs=0.15)


@given(arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=14)), st.integers(1, 8))
def test_long_runs_are_kept_whole_and_in_place(ink, length):
    ink, expected = ink.astype(np.uint8), np.zeros(ink.shape, np.uint8)
    for row, start, end in zip(*row_runs(ink), strict=True):
        expected[row, start:end] = end - start >= length
    assert np.array_equal(horizontal_runs(ink, length), expected)
    assert np.array_equal(vertical_runs(ink.T.copy(), length), expected.T)


@pytest.mark.parametrize("module", [tree, rules, headline])
@given(st.integers(0, 130), st.integers(0, 130), st.sampled_from([0, 0.002, 0.1, 0.5, 0.99]))
def test_any_image_gives_a_finite_vector(module, height, width, share):
    grey = np.where(np.random.default_rng(0).random((height, width)) < share, 0, 255).astype(np.uint8)
    vector = module.vector(grey)
    assert vector.shape == (len(module.NAMES),)
    assert np.isfinite(vector).all()
    assert vector.any() <= (partition(grey) is not None)
