import pytest
from ordering.pages import Boxes

from scriptnet.ordering.words import direction_of, order_words
from scriptnet.results import Word


@pytest.mark.parametrize(
    ("scripts", "line", "order"),
    [
        ("Arab Zyyy Arab", "Arab", [2, 1, 0]),
        ("Arab Latn Latn Arab", "Arab", [3, 1, 2, 0]),
        ("Arab Latn Zyyy Latn Zyyy Arab", "Arab", [5, 4, 1, 2, 3, 0]),
        ("Latn Arab Zyyy Arab Latn", "Latn", [0, 3, 2, 1, 4]),
        ("Zyyy Zyyy", "Zyyy", [0, 1]),
    ],
)
def test_words_follow_their_own_direction(scripts, line, order):
    words = [Word(script=script, box=(x, 0, x + 1, 1)) for x, script in enumerate(scripts.split())]
    assert [word.box[0] for word in order_words(words, line)] == order


def test_only_a_word_in_a_further_script_takes_its_direction_from_other():
    assert (direction_of("Zzzz", "Hebr"), direction_of("Deva", "Hebr"), direction_of("Zzzz")) == (-1, 1, 1)


def test_a_line_runs_as_its_paragraph_does_and_a_paragraph_as_its_own_text():
    page = Boxes()
    page.column(0, page.column(0, 0, 600, 6) + 60, 600, 2)
    (first, *english, last), against = page.truth[2], page.truth[6:]
    for word in (*english, *against[0], *against[1]):
        page.directions[word] = -1
    lines = page.read(mirrored=True)
    assert lines[2] == [first, *english[::-1], last]
    assert lines[6:] == [line[::-1] for line in against]
