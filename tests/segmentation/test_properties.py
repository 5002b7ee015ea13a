import tracemalloc

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scriptnet
from scriptnet.errors import InputError, UsageError
from scriptnet.regions import MODES
from scriptnet.segmentation import segment
from scriptnet.segmentation.layout.ridges import nearest

pytestmark = pytest.mark.filterwarnings("error")


@st.composite
def scribbles(draw):
    """Images of any shape, with text, strokes, blocks and noise in any shades."""
    sides = st.one_of(st.integers(1, 40), st.integers(40, 700))
    height, width = draw(sides), draw(sides)
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    grey = np.full((height, width), rng.choice([0, 128, 230, 255]), np.uint8)
    for kind in draw(st.lists(st.sampled_from(["text", "line", "block", "noise"]), max_size=12)):
        start, end = rng.integers(0, [width, height], (2, 2)).tolist()
        shade, pen = int(rng.choice([0, rng.integers(256)])), int(rng.integers(1, 5))
        if kind == "text":
            cv2.putText(grey, "Some words, 12", (start[0] // 3, start[1]), 0, rng.uniform(0.2, 3), shade, pen)
        elif kind == "line":
            cv2.line(grey, start, end, shade, pen)
        elif kind == "block":
            cv2.rectangle(grey, start, end, shade, pen if pen > 2 else -1)
        else:
            grey[rng.random(grey.shape) < rng.random() ** 4] = shade
    return grey


@settings(max_examples=150)
@given(scribbles(), st.sampled_from(["page", "line", "word"]), st.sampled_from([None, 0, 90, 180, 270]))
def test_any_image_gives_a_sound_layout(cut, grey, level, rotation):
    grey.flags.writeable = False
    layout = cut(grey, rotation) if level == "page" else segment(grey, level, rotation)
    assert layout.rotation in ((0, 90) if rotation is None else (rotation,))
    assert abs(layout.skew) < 60
    assert level == "page" or len(layout.lines) <= 1
    for line in layout.lines:
        assert len(line.words) == 1 if level == "word" else line.words
        for region in (line, *line.words):
            left, top, right, bottom = region.box
            assert all(type(side) is int for side in region.box)
            assert 0 <= line.box[0] <= left < right <= line.box[2] <= grey.shape[1]
            assert 0 <= line.box[1] <= top < bottom <= line.box[3] <= grey.shape[0]
            crop = region.crop()
            assert crop.dtype == np.uint8 and crop.ndim == 2 and min(crop.shape) > 2


@settings(max_examples=10)
@given(st.integers(0, 200), st.integers(0, 200), st.integers(150, 255))
def test_margins_and_paper_shade_only_move_the_boxes(cut, canvas, left, top, paper):
    page = canvas(600, 300).column(30, 50, 540, 5)
    grey = (np.pad(page.grey, ((top, 0), (left, 0)), constant_values=255) * (paper / 255)).astype(np.uint8)
    page.check(cut(grey), boxes=page.boxes + np.tile([left, top], 2))


def test_too_many_marks_are_refused():
    tile = np.full((12, 2), 255, np.uint8)
    tile[:2, 0] = tile[3:5, 0] = 0
    grey = np.tile(tile, (200, 600))
    with pytest.raises(InputError, match="the limit is 200,000") as caught:
        segment(grey)
    assert caught.value.code == "too-complex"


@pytest.mark.parametrize("options", [{"rotation": 45}, {"level": "block"}])
def test_wrong_arguments_are_named(options):
    with pytest.raises(UsageError, match=next(iter(options))):
        segment(np.zeros((9, 9), np.uint8), **options)


@given(
    scribbles(),
    st.sampled_from(["page", "line", "word"]),
    st.sampled_from(["word", "page"]),
    st.sampled_from(MODES),
)
def test_whatever_is_proposed_ends_as_boxes_within_the_image(grey, level, detail, regions):
    [page] = scriptnet.identify(grey, level=level, detail=detail, regions=regions)
    for left, top, right, bottom in (part.box for part in (*page.words, *page.lines, *page.warnings)):
        assert 0 <= left < right <= page.width
        assert 0 <= top < bottom <= page.height


@given(st.integers(0, 10_000))
def test_the_nearest_ridge_is_in_the_cells_own_column_and_ties_go_up(seed):
    rng = np.random.default_rng(seed)
    labels = rng.integers(1, 99, (12, 5)) * (rng.random((12, 5)) < 0.15)
    found, distances = nearest(labels, np.arange(labels.size))
    for (row, column), label, distance in zip(np.ndindex(labels.shape), found, distances, strict=True):
        rows = np.flatnonzero(labels[:, column])
        if len(rows):
            best = rows[np.abs(rows - row).argmin()]
            assert (label, distance) == (labels[best, column], abs(best - row))
        else:
            assert distance > 1000


@pytest.mark.parametrize("regions", MODES)
@pytest.mark.parametrize("shape", [(40, 1000), (1000, 40), (40, 30_000)])
def test_thin_noise_is_no_text_and_takes_little_memory(regions, shape):
    noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    tracemalloc.start()
    try:
        [page] = scriptnet.identify(noise, regions=regions)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert page.script == "Zxxx"
    assert peak < 20e6 + 100 * noise.size
