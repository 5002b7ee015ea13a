import unicodedata
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

pytest.importorskip("uharfbuzz")

from scriptnet.synthesis.drawing import alphabets, cursive, headlines
from scriptnet.synthesis.drawing.notation import read_forms
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.shaping import BODY
from scriptnet.synthesis.vocabulary import Vocabulary

FILES = {path.stem: path for path in Path(alphabets.__file__).with_name("letters").glob("*.txt")}
KA = {
    "Beng": "ক", "Deva": "क", "Gujr": "ક", "Guru": "ਕ", "Knda": "ಕ", "Mlym": "ക", "Orya": "କ", "Taml": "க",
    "Telu": "క",
}  # fmt: skip
WRITERS = st.integers(0, 2**32 - 1)


@pytest.fixture(scope="module")
def written(noto_sources):
    """The strokes that a writer gives the first glyph of a text, and that glyph."""
    library = Library(noto_sources, "train")

    def write(script, text, writer=0, share=1.0, seed=0):
        face = library.pick(script, Random(0), "print", False, True)
        glyph = face.shape(text)[0][0].glyph
        return alphabets.alphabet_of(face, script).strokes(glyph, writer, share, Random(seed)), glyph

    return write


def letters_of(script):
    names = {line.split()[0] for line in FILES[script].read_text("utf-8").splitlines()}
    return sorted(name for name in names if len(name) == 1 and unicodedata.category(name) == "Lo")


@pytest.mark.parametrize("script", sorted(KA))
@settings(max_examples=6)
@given(writer=WRITERS)
def test_every_form_lies_about_where_the_fonts_letter_does(written, script, writer):
    letters = letters_of(script)
    assert len(letters) > 15
    for letter in letters:
        strokes, glyph = written(script, letter, writer)
        own, fonts = strokes.points, glyph.strokes.points
        assert strokes.lengths.sum() == len(own)
        assert np.abs(own.min(axis=0) - fonts.min(axis=0)).max() < BODY, letter
        assert np.abs(own.max(axis=0) - fonts.max(axis=0)).max() < BODY, letter


@pytest.mark.parametrize("script", sorted(KA))
def test_a_writer_keeps_to_one_form_and_writers_differ(written, script):
    assert len({len(written(script, KA[script], 3, seed=seed)[0].lengths) for seed in range(20)}) == 1
    assert len({written(script, KA[script], writer)[0].points.tobytes() for writer in range(40)}) > 1


def test_the_font_gives_what_the_alphabet_or_the_writer_lacks(written):
    assert written("Latn", "k")[0] is None
    assert written("Beng", "ক", share=0)[0] is None


def test_every_file_of_forms_is_one_that_is_tested():
    assert sorted(FILES) == sorted(KA)


@pytest.mark.parametrize(("letter", "share"), [("ਸ", (0.9, 1)), ("ਮ", (0, 0.4))])
def test_gurmukhi_letters_that_differ_only_in_their_headline_keep_that_difference(written, letter, share):
    for writer in range(8):
        strokes, _ = written("Guru", letter, writer)
        headline = strokes.points[-strokes.lengths[-1] :]
        assert np.ptp(headline[:, 1]) < 0.01
        assert share[0] <= np.ptp(headline[:, 0]) / np.ptp(strokes.points[:, 0]) <= share[1]


def test_a_headline_drawn_by_letter_leaves_the_gaps_that_a_whole_one_closes():
    old = np.array([(x, -BODY) for x in (*range(0, 40, 2), *range(80, 120, 2))], float)

    def crosses_the_gap(habit):
        return any(s[0, 0] < 60 < s[-1, 0] for s in headlines.redraw(old, habit, 0.5, Random(0)))

    assert crosses_the_gap("whole")
    assert not crosses_the_gap("by letter")
    assert headlines.redraw(old, "missing", 0.5, Random(0)) == []


@given(text=st.text("abcdefghijklmnopqrstuvwxyzéč", min_size=1, max_size=9), writer=WRITERS)
def test_joined_latin_runs_rightward_along_the_baseline(text, writer):
    x, y = cursive.write_latin(text, writer, Random(0)).points.T
    assert 0.05 * BODY * len(text) < x.max() < 2.2 * BODY * len(text)
    assert -2.3 * BODY < y.min() < -0.5 * BODY
    assert -0.3 * BODY < y.max() < 1.3 * BODY


@given(text=st.text("".join(cursive._SHAPE_OF), min_size=1, max_size=7), writer=WRITERS)
def test_any_run_of_arabic_letters_is_written(text, writer):
    strokes = cursive.write_arabic(text, writer, Random(0))
    assert np.isfinite(strokes.points).all()
    assert strokes.lengths.sum() == len(strokes.points)


@pytest.mark.parametrize(("text", "paths"), [("سلم", 1), ("سالم", 2), ("دار", 3), ("سن", 2)])
def test_the_pen_lifts_in_arabic_only_for_dots_and_after_letters_that_never_join(text, paths):
    assert len(cursive.write_arabic(text, 0, Random(0)).lengths) == paths


def test_arabic_runs_leftward_and_leaves_other_characters_to_the_font():
    strokes = cursive.write_arabic("سلم", 0, Random(0))
    assert strokes.points[0, 0] > strokes.points[-1, 0]
    assert cursive.write_arabic("سلم؟", 0, Random(0)) is None


def test_a_script_without_a_file_has_no_forms():
    assert read_forms("Thai") == ({}, {})


def test_everyday_spellings_are_drawn_more_often_than_odd_ones():
    usual = ["mane", "mana", "nama", "name", "mame", "nana"]
    vocabulary, rng = Vocabulary([*usual, "qzxk"]), Random(0)
    drawn = [vocabulary.word(rng).lower() for _ in range(1400)]
    assert 0 < drawn.count("qzxk") < 0.75 * len(drawn) / 7
