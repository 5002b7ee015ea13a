import csv
import json
from collections import Counter

import numpy as np
import pytest
from click.testing import CliRunner

from scriptnet.cli import main
from scriptnet.evaluation import features

pytest.importorskip("lightning")
pytest.importorskip("sklearn")

from scriptnet.cli.config import examples
from scriptnet.evaluation.comparing import probes
from scriptnet.evaluation.comparing.matched import runs, words
from scriptnet.evaluation.comparing.matched.settings import MatchedConfig
from scriptnet.synthesis.settings import load
from scriptnet.training import from_crops

SIZES, SEEDS = (12, 24), (0, 1)


@pytest.fixture(scope="module")
def compare(tmp_path_factory, samples, noto_sources):
    config = tmp_path_factory.mktemp("matched") / "tiny.yaml"
    values = {
        "scripts": {"Deva": 1, "Knda": 1, "Latn": 1},
        "sizes": SIZES,
        "seeds": SEEDS,
        "cnn": {"channels": [4, 4, 8, 8], "epochs": 1, "least_steps": 4, "batch_size": 6},
        "boosting_rounds": 3,
        "sources": {"assets": str(noto_sources.assets), "held_out": []},
    }
    config.write_text(json.dumps(values))

    def compare(output, *more):
        options = ["--matched", config, "--method", "cnn", "--limit", 3, "--stress", 0, "--jobs", 1]
        done = CliRunner().invoke(main, list(map(str, ["compare", samples, *options, "-o", output, *more])))
        return json.loads((output / "results.json").read_text()) if done.exit_code == 0 else done

    return compare


def spy(patch, module, name, calls):
    function = getattr(module, name)
    patch.setattr(module, name, lambda *given, **options: calls.append(given) or function(*given, **options))


@pytest.fixture(scope="module")
def first(compare, tmp_path_factory):
    """A run's folder and results, and what each learner was given."""
    taught, output = {"cnn": [], "tree": [], "ensemble": [], "probe": []}, tmp_path_factory.mktemp("first")
    with pytest.MonkeyPatch.context() as patch:
        spy(patch, from_crops, "teach", taught["cnn"])
        spy(patch, runs.tree, "grow", taught["tree"])
        spy(patch, runs.ensemble, "train", taught["ensemble"])
        spy(patch, probes, "answers", taught["probe"])
        return output, compare(output), taught


def test_every_method_gets_the_same_words(first):
    _, results, taught = first
    assert sorted(len(crops) for crops, _ in taught["cnn"]) == sorted(SIZES * len(SEEDS))
    for (crops, scripts), tree, ensemble in zip(
        taught["cnn"], taught["tree"], taught["ensemble"], strict=True
    ):
        measures = features.handcrafted(crops)
        assert np.array_equal(ensemble[0], measures) and np.array_equal(
            tree[0], measures[:, : tree[0].shape[1]]
        )
        assert list(scripts) == list(tree[1]) == list(ensemble[1])
        assert any(np.array_equal(probe[0], measures) for probe in taught["probe"])
        assert min(Counter(scripts).values()) >= len(scripts) // 3 - 1
    assert len({sample["sha256"] for sample in results["matched"]["samples"]}) == len(SIZES) * len(SEEDS)


def test_a_size_holds_the_smaller_ones(first):
    large, _, small, _ = (crops for crops, _ in first[2]["cnn"])
    assert all(map(np.array_equal, small, large))


def test_the_predictions_give_the_curves_and_the_report_draws_them(first):
    output, results, _ = first
    with (output / "matched-predictions.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    keys = ("method", "words", "seed", "style")
    assert {(point["method"], point["words"], point["seed"]) for point in results["curves"]} == {
        (method, size, seed) for method in ("cnn", "tree", "ensemble") for size in SIZES for seed in SEEDS
    }
    for point in results["curves"]:
        own = [row["answer"] == row["truth"] for row in rows if all(row[k] == str(point[k]) for k in keys)]
        assert point["accuracy"] == round(np.mean(own), 6)
    assert "ensemble" in (output / "charts" / "curves-print.svg").read_text("utf-8")


def test_the_same_seeds_give_the_same_curves(first, compare, tmp_path):
    again = compare(tmp_path, "seeds=[1]")
    for name in ("curves", "feature_curves"):
        assert again[name] == [point for point in first[1][name] if point["seed"] == 1]


def test_a_run_goes_on_where_it_stopped(first, compare, monkeypatch):
    output, results, _ = first
    unfinished = next(output.glob("cache/run-*"))
    unfinished.write_bytes(unfinished.read_bytes()[:100])
    trained, rendered = [], []
    spy(monkeypatch, from_crops, "teach", trained)
    spy(monkeypatch, words, "render", rendered)
    assert compare(output)["curves"] == results["curves"]
    assert (len(trained), len(rendered)) == (1, 0)


@pytest.mark.parametrize(
    ("override", "message"),
    [("sizes=[3]", "leave a script fewer"), ("scripts={Knda: 1}", "two or more"), ("size=9", "did you mean")],
)
def test_a_wrong_config_is_refused_before_any_work(compare, tmp_path, override, message):
    done = compare(tmp_path, override)
    assert (done.exit_code, message in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_the_example_has_three_sizes_and_three_seeds_and_both_styles():
    config = load(examples()["matched"], MatchedConfig)
    assert len(config.sizes) >= 3 and len(config.seeds) >= 3 and 0 < config.hand < 1
