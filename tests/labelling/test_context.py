from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.labelling import voting
from scriptnet.labelling.context import settle
from scriptnet.labelling.found import FoundWords
from scriptnet.labelling.turns import TurnScore, best_turn, page_rotation
from scriptnet.labelling.voter import Voter
from scriptnet.methods.protocol import Verdicts
from scriptnet.segmentation import Layout, Segment

LABELS = ("Knda", "Telu", "Latn", "Deva", "Zyyy")


def row(**shares):
    scores = np.array([shares.get(code, 0.0005) for code in LABELS])
    return scores / scores.sum()


def settled(rows):
    scores = settle(np.array(rows), LABELS, np.full(len(rows), 3.0), np.arange(len(rows)) // 8)
    return [LABELS[index] for index in scores.argmax(axis=1)]


def test_a_doubtful_word_takes_the_script_around_it():
    rows = [row(Knda=1)] * 20 + [row(Telu=0.7, Knda=0.3)] + [row(Knda=1)] * 20
    assert settled(rows) == ["Knda"] * 41


@pytest.mark.parametrize("script", ["Latn", "Deva", "Telu", "Zyyy"])
def test_one_clear_word_stands_against_a_whole_page(script):
    rows = [row(Knda=1)] * 100 + [row(**{script: 1})] + [row(Knda=1)] * 100
    assert settled(rows) == ["Knda"] * 100 + [script] + ["Knda"] * 100


@pytest.mark.parametrize(
    ("sure", "size", "count", "kept"), [(0.98, 3, 1, False), (0.9999, 0.8, 1, False), (0.98, 3, 2, True)]
)
def test_a_script_that_one_doubtful_word_or_short_mark_suggests_is_not_reported(sure, size, count, kept):
    odd = np.array([1 - sure, 0, 0, sure, 0]) + 1e-9
    scores = np.array([row(Knda=1)] * 30 + [odd] * count)
    lines = np.append(np.arange(30) // 8, [9] * count)
    answers = settle(scores, LABELS, np.append(np.full(30, 3.0), [size] * count), lines).argmax(axis=1)
    assert (LABELS[answers[-1]] == "Deva") == kept


@pytest.mark.parametrize("beside", ("Knda", "Latn"))
def test_on_a_page_of_two_scripts_a_doubtful_word_follows_its_neighbours(beside):
    rows = [row(Knda=1)] * 16 + [row(Latn=1)] * 16 + [row(**{beside: 1})] * 3
    rows[-2] = row(**{"Knda": 0.55, "Latn": 0.55} | {beside: 0.45})
    assert settled(rows)[-2] == beside


@pytest.mark.parametrize(("kana", "script"), [(4, "Jpan"), (1, "Hani")])
def test_words_of_han_alone_are_japanese_among_enough_kana(kana, script):
    method = SimpleNamespace(labels=("Hani", "Jpan"), others=(), calibrated=True)
    scores = np.array([[0.9, 0.1]] * 8 + [[0.001, 0.999]] * kana)
    words = [Segment((0, 0, 60, 20), None)] * len(scores)
    found = FoundWords.of(Layout(0, 0.0, ()), words, np.arange(len(words)), Verdicts(scores))
    assert Voter(method, False).on_page(found, trusted=False)[0].script == script


def test_a_ring_does_not_become_a_letter_of_its_page():
    scores = np.array([[0.999, 0.0005, 0.0005]] * 20 + [[0.15, 0.25, 0.6]])
    assert (
        settle(scores, ("Knda", "Zyyy", "Zxxx"), np.append(np.full(20, 3), 1), np.zeros(21, int))[-1].argmax()
        == 2
    )


def test_an_unfamiliar_hand_is_not_split_between_look_alikes():
    rows = [row(Knda=0.8, Telu=0.2), row(Knda=0.6, Telu=0.4), row(Knda=1), row(Telu=0.9, Knda=0.1)] * 20
    assert set(settled(rows)) == {"Knda"}


@given(st.integers(0, 2**32), st.integers(1, 40))
def test_settling_gives_probabilities(seed, count):
    rng = np.random.default_rng(seed)
    scores = rng.dirichlet([0.1] * len(LABELS), count)
    result = settle(scores, LABELS, rng.uniform(0.1, 9, count), np.sort(rng.integers(0, 4, count)))
    assert (result >= 0).all()
    assert np.allclose(result.sum(axis=1), 1)


def vote(script, size=1.0, confidence=0.95):
    return voting.Vote(script, size, confidence, confidence, 0.1)


def test_most_text_wins_not_most_words():
    assert voting.elect([vote("Latn"), vote("Latn"), vote("Knda", 5)]).script == "Knda"


def test_numerals_win_only_where_there_is_nothing_else():
    assert voting.elect([vote("Zyyy", 50), vote("Deva")]).script == "Deva"
    assert voting.elect([vote("Zyyy"), vote("Zyyy")]).script == "Zyyy"


def test_a_near_tie_is_not_confident():
    assert voting.elect([vote("Latn", 3.1), vote("Knda", 3)]).confidence < 0.6
    assert voting.elect([vote("Knda", 3)] * 8).confidence > 0.99


@pytest.mark.parametrize("first", [0, 90])
@pytest.mark.parametrize("right", [0, 90, 180, 270])
def test_the_right_turn_is_found_and_an_upright_page_is_looked_at_once(first, right):
    asked = []

    def look(rotation):
        asked.append(rotation)
        return TurnScore(rotation, 0.9 * (rotation == right), 0.9 * (abs(rotation - right) == 180), 200)

    assert best_turn(look(first), look).rotation == right
    assert (len(asked) == 1) == (first == right)


@pytest.mark.parametrize(("sideways", "right"), [(0.98, 270), (0.75, 0)])
def test_a_few_clear_lines_on_their_side_are_not_read_as_upright_signs(sideways, right):
    shares = {90: (0.02, sideways), 270: (sideways, 0.02), 0: (0.85, 0.1), 180: (0.1, 0.85)}

    def look(rotation):
        return TurnScore(rotation, *shares[rotation], 90)

    assert best_turn(look(90), look).rotation == right


def test_a_page_of_strange_writing_is_not_taken_for_clutter():
    scores = np.array([[0.2, 0.8]] * 20 + [[0.7, 0.3]] * 10)
    settled = settle(scores, ("Latn", "Zxxx"), np.ones(30), np.zeros(30, int))
    assert (settled[20:].argmax(axis=1) == 0).all()


@pytest.mark.parametrize(
    ("alone", "hand", "sure"),
    [((0.97, 0.97), 0.0, True), ((0.95, 0.4), 0.0, False), ((0.95, 0.4), 1.0, True), ((0.7, 0.7), 0.0, True)],
)
def test_many_words_that_disagree_in_print_make_a_doubtful_page(alone, hand, sure):
    votes = [voting.Vote("Latn", 3, 0.99, share, hand) for share in alone] * 50
    assert (voting.elect(votes).confidence >= 0.9) == sure


@pytest.mark.parametrize(("upright", "rotation"), [(40, 0), (5, 90)])
def test_prose_keeps_a_page_upright_beside_a_turned_table_and_a_running_head_does_not(upright, rotation):
    assert page_rotation([90, 0], [100, upright]) == rotation
