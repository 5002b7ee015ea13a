from dataclasses import replace
from io import BytesIO
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageColor

from scriptnet.reading import Scan
from scriptnet.results import Line, Page, Word
from scriptnet.scripts import FURTHER, MAIN, SCRIPTS
from scriptnet.writers import overlay, palette, pictures

PAPER = np.full((200, 400), 255, np.uint8)


def scan_of(pixels):
    if pixels.ndim == 2:
        return Scan(pixels, "a", 1, *pixels.shape[::-1])
    return replace(scan_of(pixels.max(axis=2)), colour=lambda: pixels)


def draw(page, pixels):
    picture = Image.open(BytesIO(overlay.png(page, scan_of(pixels))))
    picture.info["colours"] = palette.colours(page)
    return picture


def embedded(page, pixels):
    return Image.open(BytesIO(pictures.embedded(page, scan_of(pixels))))


def coloured(picture, script):
    return (np.asarray(picture) == ImageColor.getrgb(picture.info["colours"][script])).all(axis=2)


def page_with(codes, size=(400, 400), height=15):
    words = tuple(Word(box=(10, 30 * i, 390, 30 * i + height), script=code) for i, code in enumerate(codes))
    line = Line(box=(0, 0, 400, 400), script="Latn", words=words)
    return Page(source="a", width=size[0], height=size[1], script="Latn", lines=(line,))


@pytest.mark.parametrize("shape", [(200, 400), (100, 200), (400, 400)])
def test_marks_follow_a_scan_of_another_size(page, shape):
    picture = draw(page, np.full(shape, 255, np.uint8))
    rows, columns = np.nonzero(coloured(picture, "Latn")[: shape[0]])
    assert columns.min() == pytest.approx(180 * shape[1] / 400, abs=5)
    assert columns.max() == pytest.approx(260 * shape[1] / 400, abs=10)
    assert rows.min() == pytest.approx(50 * shape[0] / 200, abs=5)


@pytest.mark.parametrize(("rotation", "axis", "edge"), [(90, 1, 260), (180, 0, 20), (270, 1, 180)])
def test_the_underline_runs_under_turned_text(page, rotation, axis, edge):
    places = np.nonzero(coloured(draw(replace(page, rotation=rotation), PAPER), "Latn")[:200])
    assert np.abs(places[axis] - edge).max() < 16


@pytest.mark.parametrize(
    ("rotation", "axis", "edge"), [(90, 1, 260), (180, 0, 20), (270, 1, 180), (0, 0, 50)]
)
@pytest.mark.parametrize("page_turn", [0, 90])
def test_the_underline_follows_a_lines_own_turn(page, page_turn, rotation, axis, edge):
    page = replace(page, rotation=page_turn, lines=(replace(page.lines[0], rotation=rotation),))
    places = np.nonzero(coloured(draw(page, PAPER), "Latn")[:200])
    assert np.abs(places[axis] - edge).max() < 16


@pytest.mark.parametrize("rotation", [0, 90])
def test_a_warning_is_framed_in_its_place_and_named_in_the_legend(troubled, rotation):
    red = (np.asarray(draw(replace(troubled, rotation=rotation, lines=()), PAPER)) == (215, 25, 28)).all(
        axis=2
    )
    assert Image.fromarray(red[:200]).getbbox() == troubled.warnings[0].box
    assert red[200:].any()


@pytest.mark.parametrize("first", [0, 10, 20])
def test_thirteen_scripts_each_have_their_own_underline_and_a_place_in_the_legend(page, first):
    codes = [code for code in SCRIPTS if code != "Zxxx"][first : first + 13]
    picture = draw(page_with(codes), np.full((400, 400), 255, np.uint8))
    underlines = [coloured(picture, code)[30 * row + 16] for row, code in enumerate(codes)]
    assert len({underline.tobytes() for underline in underlines if underline.any()}) == len(codes)
    assert all(coloured(picture, code)[400:].any() for code in codes)


def test_ink_stays_dark_under_a_tint(page):
    grey = PAPER.copy()
    grey[30:40, 200:210] = 0
    picture = draw(page, grey)
    red, _, blue = picture.getpixel((220, 35))
    assert max(picture.getpixel((205, 35))) < 50 and red > blue + 30


def test_lines_are_coloured_where_there_are_no_words(page):
    page = replace(page, lines=(replace(page.lines[0], words=(), script="Sinh"),))
    assert coloured(draw(page, PAPER), "Sinh")[:200].any()


def test_one_blank_pixel_still_gets_a_legend(page):
    page = replace(page, width=1, height=1, lines=(), shares={}, script="Zxxx")
    assert coloured(draw(page, PAPER[:1, :1]), "Zxxx").any()


@pytest.mark.parametrize(("height", "side"), [(8, 3000), (36, 2000), (200, 1800)])
def test_the_viewers_picture_is_reduced_only_as_far_as_the_print_allows(height, side):
    image = embedded(page_with(["Latn"], (600, 3000), height), np.full((3000, 600), 200, np.uint8))
    assert (image.format, image.size) == ("JPEG", (side // 5, side))


def test_a_picture_too_long_for_jpeg_is_reduced(page):
    assert embedded(replace(page, lines=()), np.zeros((1, 70_000), np.uint8)).size == (1800, 1)


def test_a_black_and_white_scan_is_kept_exactly(page):
    pixels = np.random.default_rng(0).integers(0, 2, (200, 2400), np.uint8) * 255
    assert np.array_equal(embedded(page, pixels).convert("L"), pixels)


@pytest.mark.parametrize("picture_of", [draw, embedded])
@pytest.mark.parametrize("hue", [(1, 1, 1), (1, 0.3, 0.1)])
def test_shaded_and_coloured_paper_is_shown_as_it_is(page, picture_of, hue):
    pixels = (np.linspace(60, 240, 400)[:, None] * np.ones((200, 1, 1)) * hue).astype(np.uint8)
    picture = picture_of(replace(page, lines=()), pixels[..., 0] if hue == (1, 1, 1) else pixels)
    assert np.abs(np.asarray(picture.convert("RGB"), int)[:200] - pixels).max() < 8


def test_marks_show_on_a_black_page(page):
    picture = draw(page, 0 * PAPER)
    assert all(coloured(picture, script)[:200].any() for script in page.shares)


@given(st.lists(st.sampled_from([*MAIN, *FURTHER]), min_size=2, max_size=6, unique=True))
def test_the_scripts_of_one_page_differ_clearly_in_colour(codes):
    colours = palette.colours(page_with(codes))
    assert colours[codes[0]] == SCRIPTS[codes[0]].colour
    assert min(palette.difference(*pair) for pair in combinations(colours.values(), 2)) > 30


def test_a_further_script_has_its_own_colour_asked_for_or_not(troubled):
    note = troubled.lines[-1]
    asked = replace(note, words=(replace(note.words[0], script="Hebr", other=None),))
    picture = draw(troubled, PAPER)
    assert coloured(picture, "Hebr")[:200].any()
    assert np.array_equal(picture, draw(replace(troubled, lines=(*troubled.lines[:-1], asked)), PAPER))
