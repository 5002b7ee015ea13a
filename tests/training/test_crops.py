import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("lightning")

from scriptnet.methods.cnn.preparation import CELL, HEIGHT, WIDTH_STEP
from scriptnet.synthesis.renderer import Renderer
from scriptnet.training.data.crops import CropMaker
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
