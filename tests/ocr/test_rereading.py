from itertools import cycle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont

from scriptnet.ocr import cleaning, rereading, spelling, tesseract
from scriptnet.ocr.strips import Strip
from scriptnet.ocr.tesseract import Token


def strip(text):
    image = Image.new("L", (500, 90), 255)
    ImageDraw.Draw(image).text((4, 10), text, 0, ImageFont.load_default(56))
    grey = np.asarray(image)
    return Strip(grey, (grey < 128).astype(np.uint8), np.eye(3), ())


@pytest.fixture
def reread(monkeypatch):
    """Reads a drawn text, with Tesseract's first answer and its later ones given. Also counts its calls."""

    def run(drawn, first, *later):
        calls = []

        def read(images, _language, _deadline):
            calls.append(len(images))
            answers = cycle(later if calls[1:] else [first])
            return [[Token(text, 4, sure)] for _, (text, sure) in zip(images, answers, strict=False)]

        monkeypatch.setattr(tesseract, "read_strips", read)
        [tokens] = rereading.read([strip(drawn)], "any", latin=False)
        return " ".join(token.text for token in tokens), len(calls)

    return run


def test_a_sure_word_is_read_once(reread):
    assert reread("name", ("नाम", 0.95)) == ("नाम", 1)


def test_an_unsure_word_takes_the_reading_most_like_the_others(reread):
    later = ("कमल", 0.6), ("कमल", 0.6), ("कसल", 0.65), ("कमला", 0.5)
    assert reread("name", ("कमन", 0.5), *later) == ("कमल", 2)


@pytest.mark.parametrize(
    ("drawn", "first", "text"),
    [
        ("name,", "नामः", "नाम,"),
        ("name.", "नाम)", "नाम."),
        ("name-", "नाम-", "नाम-"),
        ("name:", "नामः", "नामः"),
        ("name.", "名字。", "名字。"),
    ],
)
def test_the_ink_tells_an_indic_words_comma_from_a_visarga(reread, drawn, first, text):
    assert reread(drawn, (first, 0.9), ("नाम", 0.9))[0] == text


def test_respacing_widens_the_gaps_between_words_and_narrows_the_rest():
    image = np.full((9, 100), 255, np.uint8)
    image[:, [0, 7, 40, 99]] = 0
    widths = [end - start for start, end in cleaning.gaps(image[:, cleaning.respaced(image, [3])])]
    assert widths == [24, 8, 8]


@pytest.mark.parametrize(
    ("read", "mended"),
    [
        ("\u0915\u093f\u0940", "की"),
        ("\u0902कल", "कल"),
        ("\u0b95\u0bc6\u0bbe", "\u0b95\u0bca"),
        ("हैं", "हैं"),
        ("अत:\u0903", "अतः"),
        ("सो5हम्", "सोऽहम्"),
        ("कक्षा5", "कक्षा5"),
    ],
)
def test_impossible_spellings_are_mended_and_others_kept(read, mended):
    assert spelling.mend(read) == mended


@given(st.text(st.characters(min_codepoint=0x900, max_codepoint=0xD7F), min_size=1))
def test_mending_never_empties_a_word(word):
    assert spelling.mend(word)


def test_a_vertical_line_is_read_again_only_as_a_whole(monkeypatch):
    def read(images, _language, _deadline):
        whole = [Token("a", 4, 0.9), Token("一", 88, 0.3), Token("b", 150, 0.9)]
        return [whole if image.shape[1] > 300 else [Token("|", 0, 0.9)] for image in images]

    monkeypatch.setattr(tesseract, "read_strips", read)
    [tokens] = rereading.read([strip("a    l    b")], "jpn_vert", latin=False)
    assert [token.text for token in tokens] == ["a", "一", "b"]
