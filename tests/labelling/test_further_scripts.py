import random

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import scriptnet

TEXTS = {
    "Cyrl": ("NotoSans", "каждая страница книги хранит живые строчки людей"),
    "Armn": ("NotoSansArmenian", "ամեն էջի վրա գրված բառերը պահում պատմություն"),
    "Geor": ("NotoSansGeorgian", "ყოველი გვერდი ინახავს სიტყვებს და ისტორიას"),
}


def page_in(noto, code):
    family, text = TEXTS[code]
    image = Image.new("L", (1000, 300), 255)
    for row in range(4):
        words = " ".join(np.roll(text.split(), row))
        ImageDraw.Draw(image).text(
            (40, 30 + 60 * row), words, 0, ImageFont.truetype(noto / f"{family}-Regular.ttf", 30)
        )
    return image


@pytest.mark.parametrize("code", TEXTS)
def test_a_further_script_is_named_in_other_unless_it_is_asked_for(noto, code):
    [page] = scriptnet.identify(page_in(noto, code))
    assert {(part.script, part.other) for part in (page, *page.lines)} == {("Zzzz", code)}
    assert code not in {*page.shares, *(word.script for word in page.words)}
    for scripts in ("all", [code, "Latn"]):
        [page] = scriptnet.identify(page_in(noto, code), scripts=scripts)
        assert (page.script, page.other) == (code, None)


def test_the_eleven_alone_leave_no_room_for_another(noto):
    [page] = scriptnet.identify(page_in(noto, "Cyrl"), scripts="Latn,Deva")
    assert {word.script for word in page.words} <= {"Latn", "Deva", "Zyyy"}


def test_a_page_in_a_script_that_was_never_seen_is_not_blank(noto):
    rng, font = random.Random(0), ImageFont.truetype(noto / "NotoSansShavian-Regular.ttf", 30)
    letters = [chr(code) for code in range(0x10450, 0x10480)]
    image = Image.new("L", (1200, 800), 255)
    for top in range(50, 750, 55):
        words = ("".join(rng.choices(letters, k=rng.randint(3, 6))) for _ in range(9))
        ImageDraw.Draw(image).text((50, top), "  ".join(words), 0, font)
    [page] = scriptnet.identify(image)
    assert len(page.lines) == 13
    assert page.script == "Zzzz" or page.confidence < 0.9
