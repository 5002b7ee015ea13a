from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont

from scriptnet.errors import InputError, MissingDependencyError
from scriptnet.ocr import tesseract
from scriptnet.ocr.routing import transcribe
from scriptnet.ocr.strips import LevelPage
from scriptnet.results import Line, Page, Word

TEXT = "The harbour was quiet\nwhen 47 boats came home\n"


def typeset(text=TEXT, rotation=0, skew=0.0, leading=60):
    """A page of English with its true boxes, lying so that `rotation` and `skew` set it right."""
    font = ImageFont.load_default(36)
    inks, lines = [], []
    for number, row in enumerate(text.splitlines()):
        x, words = 50, []
        for word in row.split():
            layer = Image.new("L", (700, 260))
            ImageDraw.Draw(layer).text((x, 60 + number * leading), word, 255, font)
            x += font.getlength(word) + 16
            inks.append(layer.rotate(rotation + skew, Image.Resampling.BICUBIC, expand=True))
            words.append(Word(box=inks[-1].getbbox(), script="Zyyy" if word.isdigit() else "Latn"))
        lines.append(Line(box=(0, 0, 1, 1), script="Latn", words=tuple(words)))
    grey = 255 - np.max(inks, axis=0)
    size = {"width": grey.shape[1], "height": grey.shape[0]}
    return Page(source="a", script="Latn", rotation=rotation, skew=skew, lines=tuple(lines), **size), grey


def relabelled(page, *scripts):
    codes = iter(scripts)
    lines = (replace(ln, words=tuple(replace(w, script=next(codes)) for w in ln.words)) for ln in page.lines)
    return replace(page, lines=tuple(lines))


@pytest.fixture
def calls(monkeypatch):
    """Stands in for Tesseract, and reads each strip as its language and number."""
    made = []

    def read(strips, language):
        made.append((language, len(strips)))
        return [[tesseract.Token(f"{language}{n}", 0, 1)] for n in range(len(strips))]

    monkeypatch.setattr(tesseract, "read_strips", read)
    return made


@pytest.mark.parametrize(("rotation", "skew"), [(0, 0), (90, 3), (180, -8), (270, 12)])
def test_a_turned_page_is_read_with_boxes_where_the_words_lie(needs, rotation, skew):
    needs("eng")
    page, grey = typeset(rotation=rotation, skew=skew)
    read = transcribe(page, grey, {"Latn": "eng", "Zyyy": "eng"})
    assert read.text == TEXT
    assert [word.script for word in read.words] == [word.script for word in page.words]
    assert np.abs(np.subtract([w.box for w in read.words], [w.box for w in page.words])).max() <= 8


@pytest.mark.parametrize(
    "change",
    [lambda grey: cv2.resize(grey, None, fx=2, fy=3), lambda grey: 255 - grey, lambda grey: grey // 3 + 90],
    ids=["stretched", "light on dark", "faint"],
)
def test_the_scan_may_differ_in_size_and_tone(needs, change):
    needs("eng")
    page, grey = typeset()
    read = transcribe(page, change(grey), {"Latn": "eng"})
    assert read.text == TEXT
    assert read.words[1].box == pytest.approx(page.words[1].box, abs=3)


def test_a_page_takes_one_call_a_language(calls):
    page, grey = typeset()
    page = relabelled(page, "Knda", "Knda", "Latn", "Knda", "Latn", "Zyyy", "Knda", "Telu", "Knda")
    read = transcribe(page, grey, {"Knda": "kan", "Latn": "eng", "Zyyy": "eng"})
    assert read.text == "kan0 eng0 kan1\neng1 kan2\n"
    assert calls == [("kan", 3), ("eng", 2)]


def test_runs_follow_a_right_to_left_line(calls):
    page, grey = typeset("one two three four")
    line = relabelled(page, "Arab", "Latn", "Latn", "Arab").lines[0]
    line = replace(line, script="Arab", words=tuple(line.words[i] for i in (3, 1, 2, 0)))
    read = transcribe(replace(page, lines=(line,)), grey, {"Arab": "urd", "Latn": "eng"})
    assert [word.language for word in read.words] == ["urd", "eng", "urd"]
    assert read.words[0].box[0] > read.words[1].box[0] > read.words[2].box[0]


def test_a_word_with_no_language_keeps_its_place(calls):
    page, grey = typeset("one two three")
    read = transcribe(relabelled(page, "Latn", "Zzzz", "Latn"), grey, {"Latn": "eng", "Zzzz": None})
    assert read.text == "eng0 \N{REPLACEMENT CHARACTER} eng1\n"
    assert (read.words[1].box, read.words[1].language) == (page.words[1].box, None)


def test_a_strip_holds_no_ink_of_its_neighbours():
    page, grey = typeset("gypsy jury quay\nThe tall blade\ngypsy jury quay", leading=38)
    line = page.lines[1]
    strip = LevelPage(page, grey).cut(line.words[1:2], line)
    assert cv2.connectedComponents((strip.image < 128).astype(np.uint8))[0] - 1 == len("tall")


@given(
    st.tuples(st.integers(0, 59), st.integers(0, 39), st.integers(1, 60), st.integers(1, 40)),
    st.sampled_from([0, 90, 180, 270]),
    st.floats(-45, 45),
    st.sampled_from([0, 127, 255, None]),
)
def test_any_word_gives_a_strip_that_maps_into_the_page(place, rotation, skew, tone):
    x, y, width, height = place
    word = Word(box=(x, y, min(x + width, 60), min(y + height, 40)), script="Latn")
    line = Line(box=word.box, script="Latn", words=(word,))
    page = Page(source="a", width=60, height=40, script="Latn", rotation=rotation, skew=skew, lines=(line,))
    noise = np.random.default_rng(0).integers(0, 256, (40, 60), np.uint8)
    strip = LevelPage(page, noise if tone is None else np.full_like(noise, tone)).cut([word], line)
    for left, top, right, bottom in strip.places([10_000, -5, 7, 7], page):
        assert 0 <= left < right <= 60 and 0 <= top < bottom <= 40


def test_a_missing_program_gets_the_install_command(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(MissingDependencyError, match="apt install tesseract-ocr "):
        tesseract.installed_languages()


def test_tesseracts_own_complaint_is_passed_on(needs, monkeypatch, tmp_path):
    needs("eng")
    (tmp_path / "eng.traineddata").write_bytes(b"cut short")
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    with pytest.raises(InputError, match="Failed loading language 'eng'") as caught:
        tesseract.read_strips([np.zeros((30, 30), np.uint8)], "eng")
    assert caught.value.code == "ocr-failed"
