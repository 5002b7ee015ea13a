from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont

from scriptnet.errors import InputError, MissingDependencyError
from scriptnet.ocr import rereading, tesseract
from scriptnet.ocr.languages import Languages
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

    def read(strips, language, *_):
        made.append((language, len(strips)))
        return [[tesseract.Token(f"{language}{n}", 0, 1)] for n in range(len(strips))]

    monkeypatch.setattr(rereading, "read", read)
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


def test_a_languages_strips_are_read_together(calls):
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


@pytest.mark.parametrize(("own", "skew"), [(90, 0), (270, 4), (0, 0)])
def test_a_line_that_is_turned_against_its_page_is_read(needs, own, skew):
    needs("eng")
    page, grey = typeset(rotation=own, skew=skew)
    lines = tuple(replace(line, rotation=own) for line in page.lines)
    read = transcribe(replace(page, rotation=0 if own else 90, lines=lines), grey, {"Latn": "eng"})
    assert read.text == TEXT and [line.rotation for line in read.lines] == [own, own]
    assert np.abs(np.subtract([w.box for w in read.words], [w.box for w in page.words])).max() <= 8


@pytest.mark.parametrize("negative", [False, True], ids=["marker pen", "dark band"])
def test_a_word_on_another_ground_is_read(needs, negative):
    needs("eng")
    page, grey = typeset()
    left, top, right, bottom = page.words[1].box
    ground = grey[top - 8 : bottom + 8, left - 6 : right + 6]
    ground[:] = 255 - ground if negative else ground // 2
    assert transcribe(page, grey, {"Latn": "eng"}).text == TEXT


@pytest.mark.parametrize(("size", "foot"), [(100, 139), (160, 183)], ids=["two lines", "three lines"])
def test_a_drop_capital_is_read_with_its_word(needs, size, foot):
    needs("eng")
    page, grey = typeset("orning came slowly\nover the quiet hills", leading=44)
    grey = np.pad(grey, ((0, 0), (100, 0)), constant_values=255)
    initial = Image.new("L", grey.shape[::-1])
    ImageDraw.Draw(initial).text((146, foot), "M", 255, ImageFont.load_default(size), "rs")
    first, second = (
        [replace(w, box=(w.box[0] + 100, w.box[1], w.box[2] + 100, w.box[3])) for w in line.words]
        for line in page.lines
    )
    left, top, _, bottom = initial.getbbox()
    first[0] = replace(first[0], box=(left, top, first[0].box[2], bottom))
    lines = tuple(replace(page.lines[0], words=tuple(words)) for words in (first, second))
    page = replace(page, width=grey.shape[1], lines=lines)
    read = transcribe(page, np.minimum(grey, 255 - np.asarray(initial)), {"Latn": "eng"})
    assert read.text == "Morning came slowly\nover the quiet hills\n"


def test_a_long_blank_is_not_shown_to_tesseract(calls):
    page, grey = typeset("one two three four five")
    line = replace(page.lines[0], words=page.words[:2] + page.words[4:])
    assert transcribe(replace(page, lines=(line,)), grey, {"Latn": "eng"}).text == "eng0 eng1\n"


@pytest.mark.parametrize(("confidence", "language"), [(0.55, "eng"), (0.99, "kan")])
def test_a_word_of_doubtful_script_goes_to_the_language_that_reads_it(monkeypatch, confidence, language):
    def read(strips, name, _deadline):
        return [[tesseract.Token(name, 0, 0.95 if name == "eng" else 0.2)] for _ in strips]

    monkeypatch.setattr(tesseract, "read_strips", read)
    page, grey = typeset("one two")
    words = page.words[0], replace(page.words[1], script="Knda", confidence=confidence)
    page = replace(page, lines=(replace(page.lines[0], words=words),))
    assert transcribe(page, grey, {"Latn": "eng", "Knda": "kan"}).words[-1].language == language
    assert transcribe(page, grey, {"Latn": "eng", "Knda": "kan"}, checked=True).words[-1].language == "kan"


@pytest.mark.parametrize(
    ("label", "overrides", "text"),
    [
        ({"script": "Cyrl"}, {}, "rus rus"),
        ({"script": "Zzzz", "other": "Cyrl"}, {"Cyrl": "ukr"}, "ukr ukr"),
        ({"script": "Zzzz", "other": "Cyrl"}, {}, "\ufffd \ufffd \ufffd"),
        ({"script": "Kore"}, {}, "korkor korkor korkor"),
        ({"script": "Zzzz", "other": "Jpan"}, {"Zzzz": "jpn"}, "jpnjpn"),
    ],
)
def test_a_further_script_is_read_when_asked_for_and_with_its_own_spaces(monkeypatch, label, overrides, text):
    def read(strips, name, _deadline):
        return [[tesseract.Token(name, left, 1) for left in (0, 9)] for _ in strips]

    monkeypatch.setattr(tesseract, "read_strips", read)
    page, grey = typeset("the tall hill")
    line = replace(page.lines[0], words=tuple(replace(word, **label) for word in page.words))
    page = replace(page, lines=(line,), **label)
    chosen = Languages({"rus", "ukr", "kor", "jpn"}, overrides).for_page(page, print)
    assert transcribe(page, grey, chosen).text == text + "\n"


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


def test_numerals_keep_the_order_of_a_right_to_left_line(calls):
    page, grey = typeset("one 12 34 four")
    line = relabelled(page, "Arab", "Zyyy", "Zyyy", "Arab").lines[0]
    line = replace(line, script="Arab", words=line.words[::-1])
    read = transcribe(replace(page, lines=(line,)), grey, {"Arab": "urd", "Zyyy": "eng"})
    lefts = [word.box[0] for word in read.words]
    assert len(lefts) == 4 and lefts == sorted(lefts, reverse=True)


@given(st.permutations(range(4)), st.permutations(range(2)))
def test_the_pages_order_is_kept(words, lines):
    def read(strips, *_):
        return [[tesseract.Token("a", left, 1) for left in (0, *strip.spaces)] for strip in strips]

    page, grey = typeset("11 22 33 44\n55 66 77 88")
    shuffled = (replace(page.lines[n], words=tuple(page.lines[n].words[i] for i in words)) for n in lines)
    page = replace(page, lines=tuple(shuffled))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rereading, "read", read)
        found = transcribe(page, grey, {"Zyyy": "eng"})
    assert np.abs(np.subtract([w.box for w in found.words], [w.box for w in page.words])).max() <= 8


def downwards(text):
    """Lines that run from the top, the first at the right, as a turned page has them."""
    page, grey = typeset(text, rotation=270)
    return replace(page, rotation=0, lines=tuple(replace(line, vertical=True) for line in page.lines)), grey


def test_vertical_lines_go_to_the_vertical_models_with_their_numerals(calls):
    page, grey = downwards("one 2 three\nfour")
    page = relabelled(page, "Jpan", "Zyyy", "Jpan", "Kore")
    read = transcribe(page, grey, {"Jpan": "jpn", "Kore": "kor+eng", "Zyyy": "eng"})
    assert [language for language, _ in calls] == ["jpn_vert", "kor_vert+eng"]
    assert [(line.vertical, line.rotation) for line in read.lines] == [(True, None)] * 2
    with pytest.raises(MissingDependencyError, match="apt install tesseract-ocr-jpn-vert "):
        Languages({"jpn", "eng", "kor"}).for_page(replace(page, script="Jpan"), print)


def test_a_vertical_line_reaches_tesseract_with_its_top_at_the_left(needs):
    needs("eng")
    page, grey = downwards(TEXT)
    read = transcribe(page, grey, {"Latn": "eng"})
    assert read.text == TEXT
    assert np.abs(np.subtract([w.box for w in read.words], [w.box for w in page.words])).max() <= 8
