"""Each kind of page, rendered with its true boxes and scored end to end."""

from collections import Counter

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import scriptnet
from scriptnet.labelling.classifying import WordClassifier

# The least share of true words that are located and rightly labelled: a little under what each kind gets.
FLOORS = {
    "barcode": 0.98, "bidi": 0.98, "bill-rows": 0.96, "bordered": 0.96, "card": 0.96,
    "chat": 0.96, "checkboxes": 0.98, "combs": 0.96, "dithered": 0.98, "dot-matrix": 0.98,
    "drop-capital": 0.98, "exam": 0.97, "footnotes": 0.97, "highlighted": 0.97, "inverse": 0.98,
    "joined": 0.96, "leaders": 0.97, "marks": 0.92, "newspaper": 0.97, "pale": 0.98,
    "poster": 0.98, "ruled-table": 0.98, "show-through": 0.95, "sideways": 0.97, "spaced": 0.97,
    "spread": 0.96, "stamped": 0.96, "steep": 0.98, "stories": 0.98, "struck": 0.96,
    "subtitled": 0.89,
}  # fmt: skip


def matches(truths, words):
    """For each true word, the found one whose box fits it, or None."""
    true, found = np.array([t.box for t in truths])[:, None], np.array([word.box for word in words])
    shared = np.minimum(true[..., 2:], found[:, 2:]) - np.maximum(true[..., :2], found[:, :2])
    spanned = np.maximum(true[..., 2:], found[:, 2:]) - np.minimum(true[..., :2], found[:, :2])
    fits = (shared / spanned > 0.55).all(axis=2)
    return [words[row.argmax()] if row.any() else None for row in fits]


def on_text(truth, word):
    x, y = (word.box[0] + word.box[2]) / 2, (word.box[1] + word.box[3]) / 2
    boxes = [*(true.box for true in truth.words), *truth.ignore]
    boxes += truth.nothing if word.script == "Zyyy" else ()  # a tick box may pass for punctuation
    return any(x0 - 4 <= x <= x1 + 4 and y0 - 4 <= y <= y1 + 4 for x0, y0, x1, y1 in boxes)


@pytest.mark.parametrize("kind", FLOORS)
def test_words_get_their_box_and_script_and_clutter_gets_none(layout, kind):
    exact, real = [], []
    for seed in (1, 2):
        truth = layout(kind, seed)
        [page] = scriptnet.identify(truth.image)
        assert page.rotation == 0
        pairs = zip(truth.words, matches(truth.words, page.words), strict=True)
        exact += [word is not None and word.script == true.script for true, word in pairs]
        real += [on_text(truth, word) for word in page.words]
    assert np.mean(exact) >= FLOORS[kind]
    assert np.mean(real) >= 0.95


@pytest.mark.parametrize("seed", range(3))
def test_an_empty_form_has_no_text(layout, seed):
    [page] = scriptnet.identify(layout("blank", seed).image)
    assert (page.script, page.words) == ("Zxxx", ())


@pytest.mark.parametrize("seed", (1, 2))
def test_only_a_turned_line_has_a_rotation_of_its_own(layout, seed):
    truth = layout("sideways", seed, "Knda")
    [page] = scriptnet.identify(truth.image)
    found = {word.box: line.rotation for line in page.lines for word in line.words}
    true = [(word, line.rotation or None) for line in truth.lines for word in line.words]
    fitted = matches([word for word, _ in true], page.words)
    turns = [(found[word.box], turn) for word, (_, turn) in zip(fitted, true, strict=True) if word and turn]
    assert len(turns) > 5
    assert np.mean([found == true for found, true in turns]) > 0.9
    assert all(
        found[word.box] is None for word, (_, turn) in zip(fitted, true, strict=True) if word and not turn
    )


@pytest.mark.parametrize("script", ("Arab", "Taml"))
def test_facing_pages_are_read_one_after_the_other(layout, script):
    truth = layout("spread", 1, script)
    [page] = scriptnet.identify(truth.image)
    middle = truth.image.shape[1] / 2
    sides = [line.box[0] + line.box[2] > 2 * middle for line in page.lines]
    assert sides == sorted(sides, reverse=script == "Arab")
    assert len(page.lines) == len(truth.lines)


def test_a_drop_capital_belongs_to_its_word(layout):
    truth = layout("drop-capital", 1, "Latn")
    tallest = max(truth.words, key=lambda word: word.box[3] - word.box[1])
    [word] = matches([tallest], scriptnet.identify(truth.image)[0].words)
    assert np.abs(np.subtract(word.box, tallest.box)).max() <= 6


def test_writing_that_gives_no_words_is_reported(image, monkeypatch):
    assert not scriptnet.identify(image)[0].warnings
    of_page = WordClassifier.of_page

    def losing_the_foot(self, first):
        found = of_page(self, first)
        return found.where(found.boxes[:, 1] < 1200)

    monkeypatch.setattr(WordClassifier, "of_page", losing_the_foot)
    warnings = scriptnet.identify(image)[0].warnings
    assert {warning.code for warning in warnings} == {"unread-ink"}
    assert 1150 < min(warning.box[1] for warning in warnings) < 1350


SAYING = "every page holds lines and those hold words which some quick reader might judge"


def typeset(*lines, size=(1100, 700)):
    """Each line is its corner, its size, its tone and its text."""
    image = Image.new("L", size, 255)
    for corner, height, tone, text in lines:
        ImageDraw.Draw(image).text(corner, text, tone, ImageFont.load_default(height), spacing=0.4 * height)
    return np.array(image)


@pytest.mark.parametrize("tone", (110, 150))
def test_words_on_a_strong_security_pattern_are_found(tone):
    page = typeset(*(((60, top), 26, 0, SAYING) for top in range(100, 500, 80)))
    y, x = np.indices(page.shape)
    waves = (y + 14 * np.sin(x / 19 + y / 40)) % 9 < 2
    [found] = scriptnet.identify(np.minimum(page, np.where(waves, tone, 255)).astype(np.uint8))
    assert Counter(word.box[3] // 80 for word in found.words) == dict.fromkeys(
        range(1, 6), len(SAYING.split())
    )


@pytest.mark.parametrize("blur", (0.6, 1.3))
def test_the_soft_edged_heading_of_a_table_is_read(blur):
    page = typeset(*(((60, top), 24, 0, SAYING) for top in (60, 400, 440)))
    page[150:196, 50:950] = 35
    page[150:330, 50:954][:, np.arange(904) % 300 < 4] = page[326:330, 50:954] = 35
    names = typeset(*(((left, 158), 24, 0, "heading") for left in (90, 390, 690)))
    tilt = cv2.getRotationMatrix2D((500, 300), 1, 1)
    page = cv2.warpAffine(np.maximum(page, 255 - names), tilt, page.shape[::-1], borderValue=255)
    [found] = scriptnet.identify(cv2.GaussianBlur(page, (0, 0), blur))
    assert [word.script for word in found.words if 130 < word.box[1] < 200] == ["Latn"] * 3


@pytest.mark.parametrize("huge", (200, 330))
def test_a_paragraph_under_huge_words_is_not_one_word(huge):
    small = "\n".join([SAYING] * 4)
    page = typeset(((40, 0), huge, 0, "Grand\nmarket"), ((60, 1000), 24, 0, small), size=(1300, 1300))
    [found] = scriptnet.identify(page)
    assert sum(word.box[1] > 990 for word in found.words) == pytest.approx(len(small.split()), rel=0.1)
