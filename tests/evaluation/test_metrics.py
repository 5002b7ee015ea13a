import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.evaluation.matching import match
from scriptnet.evaluation.metrics import Outcome, accuracy, difference, summarise

codes = st.sampled_from(["Latn", "Knda", "Deva", "Zzzz"])


@pytest.mark.parametrize(
    ("count", "total", "interval"), [(8, 10, [0.4902, 0.9433]), (0, 20, [0, 0.1611]), (20, 20, [0.8389, 1])]
)
def test_independent_items_get_wilsons_interval(count, total, interval):
    outcomes = [Outcome("Latn", "Latn" if number < count else "Knda") for number in range(total)]
    assert accuracy(outcomes)["interval"] == pytest.approx(interval, abs=1e-4)


def on_pages(rights, totals):
    return [
        Outcome("Latn", "Latn" if number < right else "Knda", page=page)
        for page, (right, total) in enumerate(zip(rights, totals, strict=True))
        for number in range(total)
    ]


def test_words_are_resampled_a_page_at_a_time_as_scipy_would():
    stats = pytest.importorskip("scipy.stats")
    chance = np.random.default_rng(0)
    totals = chance.integers(20, 200, 30)
    rights = (totals * chance.choice([0.3, 0.9, 1], 30)).astype(int)
    reference = stats.bootstrap(
        (rights, totals),
        lambda a, b, axis: a.sum(axis) / b.sum(axis),
        paired=True,
        method="percentile",
        rng=0,
    )
    low, high = accuracy(on_pages(rights, totals))["interval"]
    assert [low, high] == pytest.approx(list(reference.confidence_interval), abs=0.015)
    assert high - low > 0.15  # taken as independent, these words would give 0.03


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)), min_size=1, max_size=8))
def test_an_interval_holds_its_share_and_is_never_a_point(pages):
    share = accuracy(on_pages(*zip(*pages, strict=True)))
    low, high = share["interval"]
    assert 0 <= low <= share["value"] <= high <= 1 and low < high


def test_a_lead_on_one_page_proves_nothing_and_on_every_page_much():
    pytest.importorskip("scipy")
    totals = [100] * 10
    level = on_pages([50] * 10, totals)
    on_one = difference(on_pages([100] + [50] * 9, totals), level)
    on_all = difference(on_pages([55] * 10, totals), level)
    assert on_one["value"] == on_all["value"] == 0.05
    assert (on_one["p"], on_one["interval"][0]) == (1, 0)
    assert on_all["p"] == pytest.approx(2 / 2**10, abs=1e-6)


def test_the_share_of_nothing_is_not_a_number():
    assert accuracy([])["value"] is None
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
