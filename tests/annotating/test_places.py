import re
from pathlib import Path

import pytest
from annotating.layouts import SCRIPTS, WORD_SCRIPTS, alto, hocr, page
from click.testing import CliRunner
from PIL import Image

from scriptnet.cli import main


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
