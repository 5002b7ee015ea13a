import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.pyramid import shrink


@given(st.floats(1, 12), st.integers(300, 600), st.integers(300, 600))
def test_a_reduced_pixel_shows_the_place_that_its_factor_says(factor, height, width):
    ramp = np.tile(np.linspace(0, 255, width).round().astype(np.uint8), (height, 1))
    small = shrink(ramp, factor)
    assert small.shape == pytest.approx((int(height / factor), int(width / factor)), abs=1)
    places = (np.arange(small.shape[1]) + 0.5) * factor - 0.5
    assert small[0] == pytest.approx(places * 255 / (width - 1), abs=1.5 + factor / 4)
