"""The accuracy targets on real scans. Word-level figures are in docs/results.md."""

import json

import pytest

import scriptnet


def answers(real, name):
    truths = [json.loads(line) for line in (real / "manifest.jsonl").read_text("utf-8").splitlines()]
    return [
        (truth, scriptnet.identify(real / truth["file"], level=truth["level"])[0])
        for truth in truths
        if truth["set"] == name
    ]


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("print-words", 0.95),
        ("print-lines", 0.98),
        ("print-blocks", 0.95),
        ("hand-lines", 1),
        ("hand-words", 0.85),
        ("sign-words", 0.92),
    ],
)
def test_crops_get_their_script(real, name, target):
    right = [page.script == truth["script"] for truth, page in answers(real, name)]
    assert sum(right) / len(right) >= target


@pytest.mark.parametrize("name", ["print-pages", "turned-pages", "hand-pages"])
def test_pages_get_their_script_and_turn(real, name):
    for truth, page in answers(real, name):
        assert (page.script, page.rotation) == (truth["script"], truth.get("rotation", 0)), truth["file"]


@pytest.mark.parametrize(
    ("name", "style"), [("print-pages", "print"), ("turned-pages", "print"), ("hand-pages", "hand")]
)
def test_pages_get_their_style(real, name, style):
    for truth, page in answers(real, name):
        assert page.style == style, truth["file"]


def test_confident_words_are_right(real):
    found = answers(real, "hand-words") + answers(real, "print-words")
    right = [page.script == truth["script"] for truth, page in found if page.confidence >= 0.9]
    assert len(right) >= 0.6 * len(found)
    assert sum(right) >= 0.97 * len(right)
