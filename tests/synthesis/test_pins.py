from random import Random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.synthesis.drawing import pins


@given(st.text("0123456789.,:-ABCDEFGHIJKLMNOPQRSTUVWXYZ", min_size=1, max_size=9), st.integers(0, 999))
def test_every_character_has_ink_in_a_cell_of_one_width(text, seed):
    mask = pins.in_pins(text, Random(seed))
    pitch = min(
        pitch for pitch in (4, 5) for cell in (6, 7) if mask.shape[1] == pitch * (cell * len(text) + 1)
    )
    assert all(cell.any() for cell in np.hsplit(mask[:, :-pitch], len(text)))


def test_only_the_zero_shares_a_form_with_a_letter():
    forms = {character: {form.tobytes() for form in own} for character, own in pins._forms().items()}
    shared = {a + b for a in forms for b in forms if a < b and forms[a] & forms[b]}
    assert shared == {"0O"}


def test_text_that_the_pins_cannot_set_is_left_to_a_font():
    assert pins.in_pins("₹9", Random(0)) is None
    assert pins.in_pins("", Random(0)) is None
