import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.evaluation.matching import match
from scriptnet.evaluation.metrics import Outcome, rate, summarise

codes = st.sampled_from(["Latn", "Knda", "Deva", "Zzzz"])


@pytest.mark.parametrize(
    ("count", "total", "interval"), [(8, 10, [0.4902, 0.9433]), (0, 20, [0, 0.1611]), (20, 20, [0.8389, 1])]
)
def test_intervals_are_wilsons(count, total, interval):
    assert rate(count, total)["interval"] == pytest.approx(interval, abs=1e-4)


def test_the_share_of_nothing_is_not_a_number():
    assert rate(0, 0)["value"] is None
    assert summarise([])["mean_recall"] is None


def test_a_rejection_is_wrong_unless_the_text_is_in_another_script():
    figures = summarise([Outcome("Latn", "Zzzz"), Outcome("Zzzz", "Zzzz"), Outcome("Latn", "Zxxx")])
    assert [figures[key]["count"] for key in ("accuracy", "rejected", "not_found")] == [1, 1, 1]
    assert figures["accuracy_unless_rejected"]["value"] == 0.5
    assert figures["confident"] is None


def test_confident_answers_start_at_nine_tenths():
    outcomes = [Outcome("Latn", "Latn", 0.9), Outcome("Latn", "Knda", 0.99), Outcome("Latn", "Latn", 0.89)]
    confident = summarise([*outcomes, Outcome("Latn", "Zxxx")])["confident"]
    assert (confident["share"]["value"], confident["accuracy"]["value"]) == (0.5, 0.5)


@given(st.lists(st.tuples(codes, codes), min_size=1))
def test_figures_agree_with_scikit_learn(pairs):
    reference = pytest.importorskip("sklearn.metrics")
    figures = summarise([Outcome(*pair) for pair in pairs])
    truths, answers = zip(*pairs, strict=True)
    labels = list(figures["scripts"])
    precisions, recalls, _, _ = reference.precision_recall_fscore_support(
        truths, answers, labels=labels, zero_division=0
    )
    for label, precision, recall in zip(labels, precisions, recalls, strict=True):
        assert (figures["scripts"][label]["precision"]["value"] or 0) == pytest.approx(precision, abs=1e-4)
        assert (figures["scripts"][label]["recall"]["value"] or 0) == pytest.approx(recall, abs=1e-4)
    assert all(figures["confusion"][truth][answer] == pairs.count((truth, answer)) for truth, answer in pairs)


def test_a_box_of_its_lines_height_matches_the_word_and_not_a_speck_or_a_neighbour():
    found = [(12, 12, 14, 14), (10, 20, 100, 40), (95, 20, 200, 40)]
    assert match([(10, 0, 100, 60), (190, 35, 300, 80)], found) == [1, None]
    assert match([(0, 0, 5, 5)], []) == [None]
