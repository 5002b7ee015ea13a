import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from scriptnet.methods.reservoir import features as handwriting
from scriptnet.methods.reservoir import fractal
from scriptnet.methods.reservoir.water import busy_zone, join, loops, pour

masks = arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=14), fill=st.nothing())


def shape(*rows):
    return np.array([[mark == "#" for mark in row] for row in rows])


def components(mask):
    return cv2.connectedComponents(mask.astype(np.uint8))[0] - 1


CUP = shape("#....", "#...#", "#...#", "#####")


def test_a_cup_fills_to_its_lower_rim_and_only_from_above():
    water = pour(CUP)
    assert (water.water == shape(".....", ".###.", ".###.", ".....")).all()
    assert (water.heights.tolist(), water.areas.tolist(), water.bases.tolist()) == ([2], [6], [2])
    assert not pour(CUP, from_top=False).water.any()


def test_an_arch_holds_a_bottom_reservoir_whose_base_is_its_top_row():
    water = pour(CUP[::-1], from_top=False)
    assert (water.areas.tolist(), water.bases.tolist()) == ([6], [1])


def test_water_runs_under_an_overhang():
    assert pour(shape("##.##", "#...#", "#####")).areas.tolist() == [4]


def test_water_drains_through_a_hole_but_not_between_diagonal_neighbours():
    assert not pour(shape("#...#", "#...#", "##.##")).water.any()
    assert pour(shape("#...#", ".#.#.", "..#..")).areas.tolist() == [4]


def test_a_loop_is_no_reservoir():
    ring = shape("####", "#..#", "####")
    assert loops(ring).sum() == 2
    assert not pour(ring).water.any()
    assert not loops(CUP).any()


def test_shallow_pools_can_be_left_out():
    assert pour(shape("#.#..", "#.#.#", "#####"), shallowest=2).heights.tolist() == [2]


@given(masks)
def test_water_rests_on_ink_or_water_and_is_the_same_in_a_mirror(ink):
    water = pour(ink).water
    assert not (water & ink).any()
    assert not water[-1].any()
    assert (water | ink)[1:][water[:-1]].all()
    assert (pour(ink[:, ::-1]).water == water[:, ::-1]).all()


def test_joining_bridges_the_narrowest_gap_and_so_makes_a_reservoir():
    ink = shape("#......#", "#......#", "#......#", "###..###")
    assert (join(ink, 1) == shape("#......#", "#......#", "#......#", "########")).all()
    assert not pour(ink).water.any()
    assert pour(join(ink, 1)).areas.tolist() == [18]


@given(masks)
def test_joining_keeps_the_ink_and_leaves_one_component(ink):
    joined = join(ink, 1)
    assert joined[ink].all()
    assert components(joined) == min(1, components(ink))


def test_the_busy_zone_leaves_out_ascenders_and_descenders():
    ink = shape("#........", "#........", "#.#.#.#.#", "#.#.#.#.#", "#########", "........#")
    assert busy_zone(ink, pour(ink), pour(ink, from_top=False)) == (2, 5)


def test_box_counting_gives_the_known_dimensions():
    rows, columns = np.indices((64, 64))
    assert fractal.dimension(rows == 3) == pytest.approx(1)
    assert fractal.dimension(rows >= 0) == pytest.approx(2)
    assert fractal.dimension(rows & columns == 0) == pytest.approx(np.log2(3))  # Sierpinski's triangle
    assert fractal.dimension(rows < 0) == 0


def test_the_contours_of_a_comb():
    comb = shape("#####", "#.#.#", "#.#..")
    assert (fractal.upper_contour(comb) == shape("#####", ".....", ".....")).all()
    assert (fractal.lower_contour(comb) == shape(".#.#.", "....#", "#.#..")).all()
    assert fractal.contour(np.ones((5, 5), bool)).sum() == 16


def cups(scale=1, dot=False):
    """Five cups that share their walls, as in a cursive "uuu"."""
    grey = np.full((70, 150), 255, np.uint8)
    grey[56:60, 10:134] = 0
    for left in range(10, 134, 24):
        grey[30:60, left : left + 4] = 0
    if dot:
        grey[15:19, 58:62] = 0
    return np.kron(grey, np.ones((scale, scale), np.uint8))


def features(grey):
    return dict(zip(handwriting.NAMES, handwriting.vector(grey), strict=True))


def test_there_are_25_features_and_they_tell_cups_from_arches():
    up, down = features(cups()), features(cups()[::-1].copy())
    assert len(up) == 25
    assert up["top against bottom reservoir area"] > 0.99
    assert down["top against bottom reservoir area"] < 0.01
    assert up["top reservoirs: area in the busy zone"] == pytest.approx(5 * 20 * 26 / (124 * 30), abs=0.03)
    assert up["top reservoirs: base line"] > 0.75
    assert down["bottom reservoirs: base line"] < 0.25
    assert up["aspect ratio"] == pytest.approx(np.log(124 / 30), abs=0.03)
    assert up["loop area"] == 0


def test_a_dot_is_counted_on_its_side_of_the_busy_zone():
    above, below = features(cups(dot=True)), features(cups(dot=True)[::-1].copy())
    assert above["small components above"] == below["small components below"] > 0
    assert above["small components below"] == below["small components above"] == 0


def test_the_features_hardly_depend_on_size():
    assert handwriting.vector(cups(3)) == pytest.approx(handwriting.vector(cups()), abs=0.1)


@given(arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=30)))
def test_any_crop_gives_finite_features(grey):
    assert np.isfinite(handwriting.vector(grey)).all()


def test_a_bowl_that_narrows_to_its_mouth_shelters_water_and_a_ring_has_a_loop():
    ring = cv2.circle(np.full((60, 60), 255, np.uint8), (30, 30), 20, 0, 3)
    bowl = ring.copy()
    bowl[40:, 26:35] = 255
    assert features(bowl)["bottom reservoirs: area under overhangs"] == pytest.approx(0.56, abs=0.05)
    assert features(cups())["top reservoirs: area under overhangs"] == features(bowl)["loop area"] == 0
    assert features(ring)["loop area"] > 0.6
    assert features(ring)["height of loops"] == pytest.approx(0.5, abs=0.05)
