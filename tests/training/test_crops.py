from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("lightning")

from scriptnet.methods.cnn.preparation import CELL, HEIGHT, WIDTH_STEP
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.fonts.shaping import BODY
from scriptnet.synthesis.renderer import Renderer
from scriptnet.training.data.crops import CropMaker
from scriptnet.training.data.phrases import noted_word, set_row, spaced_words
from scriptnet.training.data.strips import SPACE, Strips

LABELS = ("Latn", "Telu", "Arab", "Beng", "Zyyy", "Zxxx")


@pytest.fixture(scope="module")
def renderer(noto_sources):
    return Renderer("train", sources=noto_sources)


@given(seed=st.integers(0, 10**6))
def test_every_kind_of_crop_is_a_strip_with_a_target_for_each_cell(renderer, seed):
    renderer.reseed(seed)
    maker = CropMaker(renderer, dict.fromkeys(LABELS[:-1], 1), hand=0.4, photo=0.1, rare=())
    data = Strips.of([maker.make(label) for label in LABELS], LABELS)
    for strip, cells in zip(data.strips, data.cells, strict=True):
        assert (len(strip), strip.shape[1] % WIDTH_STEP, len(cells) * CELL) == (HEIGHT, 0, strip.shape[1])


def test_spaces_lie_on_paper(renderer):
    renderer.reseed(0)
    maker = CropMaker(renderer, {"Latn": 1}, hand=0, photo=0, rare=())
    data = Strips.of([maker.make("Latn") for _ in range(100)], LABELS)
    ink = np.concatenate([strip.reshape(HEIGHT, -1, CELL).mean(axis=(0, 2)) for strip in data.strips])
    cells = np.concatenate(data.cells)
    assert ink[cells == SPACE].mean() < ink[cells == 0].mean() / 4


def test_a_seed_gives_the_same_crops_whatever_was_drawn_before(renderer):
    maker = CropMaker(renderer, dict.fromkeys(LABELS[:-1], 1), hand=0.4, photo=0.3, rare=())

    def crops():
        renderer.reseed(1)
        return [maker.make(label).strip.tobytes() for label in LABELS * 8]

    assert crops() == crops()


@given(seed=st.integers(0, 10**6), style=st.sampled_from(("print", "hand")))
def test_a_rows_spans_hold_its_ink_and_one_has_its_label(renderer, seed, style):
    scribe = Scribe(renderer.library, Random(seed), style)
    row, spans = set_row(spaced_words(scribe, "Telu", lambda: "Latn", 0.3 * BODY), scribe)
    inside = np.zeros(row.mask.shape[1], bool)
    for left, right, _ in spans:
        inside[left:right] = True
    assert row.mask[:, ~inside].max() <= 255 // 3
    assert "Telu" in [label for *_, label in spans]


@given(seed=st.integers(0, 10**6))
def test_a_notes_number_is_a_numeral_above_the_baseline(renderer, seed):
    scribe = Scribe(renderer.library, Random(seed), plain=True)
    row, (_, (left, right, label)) = set_row(noted_word(scribe, "Latn"), scribe)
    assert label == "Zyyy"
    assert np.flatnonzero(row.mask[:, left:right].max(axis=1) > 128).max() < row.baseline - 0.2 * BODY
