import unicodedata
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("uharfbuzz")

from scriptnet.synthesis.drawing import alphabets
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.shaping import BODY
from scriptnet.synthesis.vocabulary import Vocabulary

FILES = {path.stem: path for path in Path(alphabets.__file__).with_name("letters").glob("*.txt")}
KA = {"Beng": "ক", "Knda": "ಕ", "Taml": "க", "Telu": "క"}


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
@given(writer=st.integers(0, 2**32 - 1))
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
    assert written("Deva", "क")[0] is None
    assert written("Beng", "ক", share=0)[0] is None


def test_everyday_spellings_are_drawn_more_often_than_odd_ones():
    usual = ["mane", "mana", "nama", "name", "mame", "nana"]
    vocabulary, rng = Vocabulary([*usual, "qzxk"]), Random(0)
    drawn = [vocabulary.word(rng).lower() for _ in range(1400)]
    assert 0 < drawn.count("qzxk") < 0.75 * len(drawn) / 7
