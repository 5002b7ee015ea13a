import re
from pathlib import Path

import cv2
import numpy as np
import pytest
from annotating.layouts import LINES, SCRIPTS, WORD_SCRIPTS, alto, hocr, page
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from scriptnet.annotating import outlines
from scriptnet.cli import main
from scriptnet.errors import InputError
from scriptnet.segmentation.given import corners


def strings(done):
    return re.findall(r'<String[^/]*LANG="und-(\w+)"', done)


def lines(done):
    return re.findall(r'<pc:TextLine[^>]*primaryScript="(\w+)', done)


@pytest.mark.parametrize(
    ("unit", "scale", "sized"), [("pixel", 3, True), ("inch1200", 1200 / 254, False), ("mm10", 0.5, True)]
)
def test_units_and_sizes_are_scaled(annotate, unit, scale, sized):
    assert strings(annotate(alto(unit=unit, scale=scale, sized=sized))) == WORD_SCRIPTS


@pytest.mark.parametrize("below_top", [46, 18], ids=["baseline", "headline"])
def test_a_baseline_alone_is_enough(annotate, below_top):
    def baseline(box):
        y = box[1] + below_top
        return f'<pc:Coords points=""/><pc:Baseline points="15,{y} 300,{y + 1} 640,{y}"/>'

    assert lines(annotate(page(words=False, place=baseline))) == SCRIPTS


def test_words_without_a_place_take_their_lines_script(annotate):
    assert strings(annotate(re.sub("<String [^C]*", "<String ", alto()))) == WORD_SCRIPTS


def test_a_region_without_lines_is_searched(annotate):
    layout = re.sub("(?s)<pc:TextLine.*</pc:TextLine>", "", page()).replace("800,300 0,300", "800,90 0,90")
    assert 'id="r" primaryScript="Deva - ' in annotate(layout)


@pytest.mark.parametrize("orientation", [3, 6, 7])
@pytest.mark.parametrize("describes", ["stored", "shown"])
def test_an_exif_orientation(annotate, picture, orientation, describes):
    undo = {3: Image.Transpose.ROTATE_180, 6: Image.Transpose.ROTATE_90, 7: Image.Transpose.TRANSVERSE}
    exif = Image.Exif()
    exif[274] = orientation
    layout = page(words=False)
    if describes == "shown":
        picture.transpose(undo[orientation]).save("photo.jpg", exif=exif)
    elif orientation == 7:
        picture.transpose(Image.Transpose.FLIP_TOP_BOTTOM).save("photo.jpg", exif=exif)
        layout = re.sub(r",(\d+)", lambda y: f",{300 - int(y[1])}", layout)
    else:
        picture.save("photo.jpg", exif=exif)
    assert lines(annotate(layout, "photo.jpg")) == SCRIPTS


def test_each_page_meets_its_own_image(annotate, picture):
    blank = Image.new("L", picture.size, 255)
    blank.save("blank.png")
    blank.copy().save("book.tif", save_all=True, append_images=[picture.copy(), blank.copy()])
    second_only = ["Zxxx"] * 6 + WORD_SCRIPTS
    assert strings(annotate(alto(numbers=(0, 1)), "book.tif")) == second_only
    assert strings(annotate(alto(numbers=(2,)), "book.tif")) == WORD_SCRIPTS
    assert strings(annotate(alto(numbers=(7, 8)), "blank.png", "scan.png")) == second_only
    for layout in (hocr("blank.png", "scan.png"), hocr("book.tif", "book.tif")):
        assert re.findall(r"ocrx_word[^>]*lang='hi-(\w+)", annotate(layout)) == second_only


@pytest.mark.parametrize("name", [r"C:\scans\scan.png", "file:///gone/scan.png", "sc%61n.png"])
def test_an_image_named_on_another_machine_is_found_beside_the_layout(annotate, name):
    assert lines(annotate(page(image=name))) == SCRIPTS


@pytest.mark.parametrize("form", ["page", "alto", "hocr"])
def test_what_identify_wrote_is_read(annotate, form):
    CliRunner().invoke(main, ["identify", "scan.png", "--format", form, "--output", "own.xml"])
    layout = Path("own.xml").read_text("utf-8")
    done = annotate(layout.replace("Knda", "Taml"))
    assert "Knda" in done and not re.search(r"(und-|code:|Script=.)Taml", done)


@pytest.mark.parametrize("given_as", ["polygon", "polygon and two words", "baseline"])
def test_slanted_lines_are_read_apart_from_their_neighbours(annotate, picture, given_as):
    shear = 0.22
    matrix = (1, 0, 0, -shear, 1, 0)
    picture.transform((800, 460), Image.Transform.AFFINE, matrix, 2, fillcolor=picture.getpixel((2, 2))).save(
        "scan.png"
    )

    def points(*pairs):
        return " ".join(f"{x} {round(y + shear * x)}" for x, y in pairs)

    def box(left, top, right, bottom):
        height = bottom - top + shear * (right - left)
        return f'HPOS="{left}" VPOS="{top + shear * left}" WIDTH="{right - left}" HEIGHT="{height}"'

    body = ""
    for left, top, right, bottom in LINES:
        shape = f'<Shape><Polygon POINTS="{points(*corners((left, top, right, bottom)))}"/></Shape>'
        spans = [(left, 325), (325, right)] if "two" in given_as else [(left, right)]
        baseline = points((left, top + 46), (right, top + 46))
        body += f'<TextLine {box(left, top, right, bottom)} BASELINE="{baseline}">'
        body += shape * (given_as != "baseline")
        body += "".join(f"<String {box(a, top, b, bottom)}/>" for a, b in spans) + "</TextLine>"
    layout = re.sub("<TextLine.*</TextLine>", body, alto(sized=False))
    assert strings(annotate(layout)) == (WORD_SCRIPTS if "two" in given_as else SCRIPTS)


@given(st.floats(-0.5, 0.5), st.integers(0, 150), st.integers(20, 150))
def test_a_words_box_is_clipped_to_its_line(slope, left, width):
    line = corners((0, 100, 300, 140))
    line[:, 1] += slope * line[:, 0]
    heights = 100 + slope * np.array([left, left + width])
    clipped = outlines.within_line(corners((left, heights.min(), left + width, heights.max() + 40)), line)
    assert cv2.contourArea(clipped.astype(np.float32)) == pytest.approx(40 * width, rel=0.03)


@pytest.fixture
def book(picture):
    """Only its third page has text."""
    blank = Image.new("L", picture.size, 255)
    Path("scans").mkdir()
    blank.save("scans/book.tif", save_all=True, append_images=[blank.copy(), picture.copy(), blank.copy()])
    return "scans/book.tif"


def named(layout, image):
    return layout.replace("scan.png", image)


_TESSERACT = "<Processing><softwareName>tesseract 5</softwareName></Processing>"


@pytest.mark.parametrize(
    "layout",
    [
        named(alto(numbers=(2,)), "book.tif_page_3.png"),
        page(image="book.tif_page_3.png"),
        page(image="book.tif#page=3"),
        named(alto(numbers=(3,)), "book.tif"),
        named(alto(numbers=(3,)), "book-003.png"),
        alto(numbers=(2,)).replace('ID="p2"', 'ID="eSc_dummypage_"'),
        named(alto(numbers=(2,)), "book.tif").replace("</Description>", f"{_TESSERACT}</Description>"),
        page(image="p.png").replace("</pc:Metadata>", '<pc:TranskribusMetadata pageNr="3"/></pc:Metadata>'),
        hocr("")
        .replace("<div", "<div id='page_3'")
        .replace('name="a"', 'name="ocr-system" content="python-doctr"'),
    ],
    ids=range(9),
)
def test_a_layout_of_one_page_finds_it_in_a_book(annotate, book, layout):
    assert "Knda" in annotate(layout, book)


def test_a_pages_document_is_found_by_the_name_of_its_picture(annotate, book):
    assert lines(annotate(page(image="book.tif_page_3.png"), "scans")) == SCRIPTS
    assert lines(annotate(page(image="scans/book.tif#page=3"))) == SCRIPTS
    with pytest.raises(InputError, match="has 4 pages, and the layout describes page 5"):
        annotate(page(image="book.tif_page_5.png"), book)


@pytest.mark.parametrize(
    "layout",
    [
        page(),
        page(image="book.tif"),
        hocr("book-3.png"),
        alto(numbers=(0,)),
        named(alto(numbers=(2,)), "p3.png"),
    ],
    ids=range(5),
)
def test_a_layout_that_does_not_say_its_page_is_refused_until_told(annotate, book, layout):
    with pytest.raises(InputError, match=r"does not say for sure .* --pages"):
        annotate(layout, book)
    assert "Knda" in annotate(layout, book, pages="3")
    with pytest.raises(InputError, match="--pages selects 2 pages"):
        annotate(layout, book, pages="3-")
