from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from PIL import Image, ImageColor

from scriptnet.results import Line, Word
from scriptnet.scripts import SCRIPTS, describe
from scriptnet.writers.overlay import draw
from scriptnet.writers.pictures import thumbnail

PAPER = np.full((200, 400), 255, np.uint8)


def coloured(picture, script):
    return (np.asarray(picture) == ImageColor.getrgb(describe(script).colour)).all(axis=2)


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
    words = tuple(Word(box=(10, 30 * i, 390, 30 * i + 15), script=code) for i, code in enumerate(codes))
    page = replace(page, height=400, lines=(Line(box=(0, 0, 400, 400), script="Latn", words=words),))
    picture = draw(page, np.full((400, 400), 255, np.uint8))
    assert len({coloured(picture, code)[:400].any(axis=0).tobytes() for code in codes}) == len(codes)
    assert all(coloured(picture, code)[400:].any() for code in codes)


def test_ink_stays_dark_under_a_tint(page):
    grey = PAPER.copy()
    grey[30:40, 200:210] = 0
    picture = draw(page, grey)
    red, _, blue = picture.getpixel((220, 35))
    assert picture.getpixel((205, 35)) == (0, 0, 0) and red > blue + 30


def test_lines_are_coloured_where_there_are_no_words(page):
    page = replace(page, lines=(replace(page.lines[0], words=(), script="Sinh"),))
    assert coloured(draw(page, PAPER), "Sinh")[:200].any()


def test_one_blank_pixel_still_gets_a_legend(page):
    page = replace(page, width=1, height=1, lines=(), shares={}, script="Zxxx")
    assert coloured(draw(page, PAPER[:1, :1]), "Zxxx").any()


@pytest.mark.parametrize(("shape", "size"), [((3600, 900), (450, 1800)), ((1, 70_000), (1800, 1))])
def test_a_thumbnail_is_a_small_jpeg(shape, size):
    image = Image.open(BytesIO(thumbnail(np.zeros(shape, np.uint8))))
    assert (image.format, image.size) == ("JPEG", size)


def test_a_further_script_has_its_own_colour_asked_for_or_not(troubled):
    note = troubled.lines[-1]
    asked = replace(note, words=(replace(note.words[0], script="Hebr", other=None),))
    picture = draw(troubled, PAPER)
    assert coloured(picture, "Hebr")[:200].any()
    assert picture == draw(replace(troubled, lines=(*troubled.lines[:-1], asked)), PAPER)
