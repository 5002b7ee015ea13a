import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from scriptnet.methods.lbp import features as lbp
from scriptnet.methods.measures import scaling

crops = arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=30), elements=st.integers(0, 255))


def bars(count, scale=1):
    grey = np.full((40, 8 * count + 12), 255, np.uint8)
    for left in range(8, 8 * count + 8, 8):
        grey[10:30, left : left + 4] = 0
    return np.kron(grey, np.ones((scale, scale), np.uint8))


def centre(rows):
    return lbp.patterns(np.array(rows, np.uint8))[1, 1]


def test_flat_spot_and_chequered_neighbourhoods():
    assert centre([[5, 5, 5]] * 3) == 0
    assert centre([[9, 9, 9], [9, 5, 9], [9, 9, 9]]) == 57
    assert centre([[9, 0, 9], [0, 5, 0], [9, 0, 9]]) == 58


def test_all_256_neighbourhoods_fall_into_the_same_59_bins_as_in_scikit_image():
    reference = pytest.importorskip("skimage.feature").local_binary_pattern
    pairs = set()
    for code in range(256):
        # Corners are extreme, as scikit-image blends each with the pixels beside it.
        bits = np.insert(np.unpackbits(np.uint8(code)).astype(int) * 2 - 1, 4, 0).reshape(3, 3)
        image = (128 + bits * np.array([[120, 2, 120], [2, 0, 2], [120, 2, 120]])).astype(np.uint8)
        pairs.add((lbp.patterns(image)[1, 1], reference(image, 8, 1, "nri_uniform")[1, 1]))
    assert len(pairs) == len({ours for ours, _ in pairs}) == len({theirs for _, theirs in pairs}) == 59


@given(crops)
def test_patterns_ignore_any_rising_change_of_grey(grey):
    grey //= 4
    assert (lbp.patterns(grey) == lbp.patterns(3 * grey + 20)).all()


def test_the_middle_band_of_upright_bars_has_only_left_and_right_edges():
    middle = lbp.vector(bars(20)).reshape(lbp.BANDS, lbp.BINS)[1]
    left, right = centre([[0, 0, 1]] * 3), centre([[1, 0, 0]] * 3)
    assert set(np.flatnonzero(middle)) == {left, right}
    assert middle[left] == middle[right]


def test_histograms_and_length_do_not_depend_on_resolution():
    assert lbp.vector(bars(20, 3)) == pytest.approx(lbp.vector(bars(20)), abs=0.02)
    assert [lbp.length(bars(20, scale)) for scale in (1, 3)] == pytest.approx([4, 4], abs=0.01)


def test_a_sloping_line_is_no_taller_than_a_level_one():
    rows, columns = np.indices((60, 800))
    assert scaling.text_height(abs(rows - 10.5 - columns // 20) < 10) == pytest.approx(20, rel=0.05)


@given(crops)
def test_the_shares_sum_to_one_unless_there_is_no_ink(grey):
    assert (lbp.vector(grey) ** 2).sum() == pytest.approx(float(lbp.prepare(grey).any()))
