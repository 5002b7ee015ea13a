import numpy as np
import pytest

from scriptnet.segmentation import binarise_crop, segment


def only_word(grey, level="word"):
    (line,) = segment(grey, level).lines
    (word,) = line.words
    return word


@pytest.mark.parametrize("size", [24, 130])
@pytest.mark.parametrize("negative", [False, True])
def test_a_loose_crop_is_trimmed_to_its_word(canvas, size, negative):
    page = canvas(9 * size, 3 * size).line(2 * size, 2 * size, "judge", size)
    page.draw.rectangle((0, 0, 9 * size, size // 20), fill=30)
    page.draw.rectangle((8 * size, size, 8.05 * size, 1.05 * size), fill=0)
    grey = (60 + 0.6 * page.grey).astype(np.uint8)
    word = only_word(255 - grey if negative else grey)
    assert np.abs(word.box - page.boxes[0]).max() <= 2 + size / 12
    crop = word.crop()
    assert np.median(crop) == 255 and crop.min() < 100 and len(crop) >= min(48, 0.9 * size)


def test_a_rule_through_a_word_is_lifted(canvas):
    page = canvas(500, 120).line(150, 75, "judge", 60)
    page.draw.line((0, 78, 500, 78), fill=0, width=2)
    assert np.abs(only_word(page.grey).box - page.boxes[0]).max() <= 6


@pytest.mark.parametrize("scale", [1, 6])
def test_a_headline_is_not_a_rule(scale):
    grey = np.full((40, 150), 255, np.uint8)
    grey[:4] = 0
    for x in (8, 45, 110, 140):
        grey[:, x : x + 4] = grey[20:24, x - 8 : x] = 0
    word = only_word(grey.repeat(scale, 0).repeat(scale, 1))
    assert (word.crop() < 128).mean(axis=1).max() > 0.95


def test_a_tight_crop_keeps_all_its_pieces(canvas):
    page = canvas(300, 80).line(10, 55, "quick", 50)
    left, top, right, bottom = page.boxes[0]
    grey = page.grey[top:bottom, left:right]
    grey[::7] = grey[:, ::9] = 255
    assert (only_word(grey).crop() < 100).sum() >= 0.98 * (grey < 100).sum()


def test_a_line_sheds_what_reaches_in_from_its_neighbours(canvas):
    page = canvas(700, 76).line(20, 2, "gypsy piggy jumpy", 34).line(20, 94, "hill folk held bulk", 34)
    page.lines.clear()
    page.line(20, 48, "some quick reader might judge", 34)
    page.check(segment(page.grey, "line"))


@pytest.mark.parametrize(("text", "size"), [("shape", 44), ("those hold words", 44), ("ox", 24)])
def test_a_tight_crop_is_also_a_page(canvas, text, size):
    page = canvas(600, 100).line(10, 60, text, size)
    low, high = page.boxes[:, :2].min(axis=0), page.boxes[:, 2:].max(axis=0)
    layout = segment(page.grey[low[1] : high[1], low[0] : high[0]])
    assert layout.rotation == 0
    page.check(layout, boxes=page.boxes - np.tile(low, 2))


@pytest.mark.parametrize("level", ["word", "line"])
def test_blank_paper_has_no_word(level):
    grain = np.random.default_rng(0).normal(200, 2, (50, 200)).astype(np.uint8)
    assert segment(grain, level).lines == ()


def test_binarise_crop_marks_pale_strokes_and_nothing_on_blank_paper():
    grey = np.full((30, 60), 255, np.uint8)
    assert not binarise_crop(grey).any()
    grey[10:13, 5:50] = 200
    assert np.array_equal(binarise_crop(grey), grey < 255)
