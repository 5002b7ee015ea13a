from pathlib import Path

import pytest
from annotating.layouts import LINES, SCRIPTS, WORD_SCRIPTS, alto, hocr, page, words_of
from PIL import Image

from scriptnet import writers
from scriptnet.annotating.stated import is_layout, read_stated
from scriptnet.errors import InputError
from scriptnet.results import Line, Page, Word


def stated(layout, encoding="utf-8"):
    Path("a.xml").write_bytes(layout.encode(encoding))
    assert is_layout(Path("a.xml"))
    return read_stated(Path("a.xml"))


@pytest.mark.parametrize("layout", [page(), page(2013), alto(unit="mm10", scale=2), hocr()], ids=range(4))
def test_boxes_and_scripts_are_read_where_they_are_stated(annotate, layout):
    [before], [after] = stated(layout), stated(annotate(layout), "utf-16")
    assert (after.image, after.number) == (Path("scan.png"), 1)
    assert [(line.box, line.script) for line in after.lines] == list(zip(LINES, SCRIPTS, strict=True))
    assert [word.script for line in after.lines for word in line.words] == WORD_SCRIPTS
    assert [[word.box for word in line.words] for line in after.lines] == list(map(words_of, LINES))
    assert {part.script for line in before.lines for part in (before, line, *line.words)} == {None}


def test_lines_inherit_a_script_and_words_do_not():
    [found] = stated(page().replace("<pc:Page", '<pc:Page primaryScript="Latf - Latin (Fraktur variant)"'))
    assert {(line.script, word.script) for line in found.lines for word in line.words} == {("Latn", None)}


@pytest.mark.parametrize("name", ["page", "alto", "hocr"])
def test_what_identify_wrote_of_a_photo_comes_back(picture, name):
    exif = Image.Exif()
    exif[274] = 6
    picture.save("photo.jpg", exif=exif)
    words = (
        Word(box=(10, 20, 90, 60), script="Knda"),
        Word(box=(99, 20, 160, 60), script="Zzzz", other="Thai"),
    )
    lines = (Line(box=(10, 20, 160, 60), script="Knda", words=words),)
    result = Page(source="photo.jpg", width=300, height=800, exif_orientation=6, script="Knda", lines=lines)
    form = writers.load(name)
    [found] = stated(
        (form.opening(result) if form.opening else form.head) + form.page(result, 0, None) + form.tail
    )
    assert [(word.box, word.script) for word in found.lines[0].words] == [
        (words[0].box, "Knda"),
        (words[1].box, "Thai"),
    ]
    assert found.script == "Knda"


def test_other_files_are_no_layouts_and_errors_name_the_file():
    Path("mets.xml").write_text("<mets><alto_file/></mets>")
    assert not any(is_layout(Path(name)) for name in ("mets.xml", "scan.png", "gone.xml"))
    with pytest.raises(InputError, match=r"a\.xml names the image lost\.png"):
        stated(page(image="lost.png"))
