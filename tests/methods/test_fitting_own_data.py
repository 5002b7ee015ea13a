"""`fit` on other scripts than the papers', and on labelled images."""

import json

import pytest
from click.testing import CliRunner

from scriptnet import Identifier, methods
from scriptnet.cli import main
from scriptnet.evaluation import crops, datasets
from scriptnet.methods import parameters
from scriptnet.pipeline import Pipeline

pytest.importorskip("sklearn")


def fit(*arguments):
    return CliRunner().invoke(main, ["fit", *map(str, arguments)])


@pytest.fixture(scope="module")
def own(samples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    done = fit("all", "--data", samples, "--scripts", "hindi,english", "--scale", 0.006, "--output", folder)
    assert done.exit_code == 0, done.output
    return folder, crops.cut(datasets.load(samples), 30).crops


@pytest.mark.parametrize("method", [method for method in methods.METHODS if method != "cnn"])
def test_every_method_learns_the_chosen_scripts_of_the_data(own, method):
    folder, cut = own
    classifier = methods.load(method, folder)
    assert set(classifier.labels) - {"Zzzz"} == {"Deva", "Latn"}
    taught = [c for c in cut if c.unit == classifier.units[0] and c.script in ("Deva", "Latn")]
    answers = Pipeline(classifier).label_crops([crop.grey for crop in taught], classifier.units[0])
    right = [crop.script for crop, label in zip(taught, answers, strict=True) if label.script == crop.script]
    assert len(right) > 0.6 * len(taught) and set(right) == {"Deva", "Latn"}
    assert "Latn, Deva, from samples" in parameters.taught(folder, method)


def test_rendered_text_may_be_in_other_scripts(noto_sources, tmp_path, samples, truths):
    sources = {"assets": str(noto_sources.assets), "held_out": []}
    (tmp_path / "fit.yaml").write_text(json.dumps({"scripts": {"Latn": 1}, "sources": sources}))
    options = ["--config", tmp_path / "fit.yaml", "--scale", 0.004, "--output", tmp_path]
    assert fit("tree", "reservoir", "--scripts", "Arab,Deva,tamil", *options).exit_code == 0
    line = samples / next(t["file"] for t in truths if t["level"] == "line" and t["script"] == "Deva")
    assert Identifier(method="tree", model=tmp_path).identify(line, level="line")[0].script == "Deva"
    assert methods.load("reservoir", tmp_path).labels == ("Arab", "Deva", "Taml")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tree", "--scripts", "Deva"], "needs two scripts"),
        (["tree", "--scripts", "Deva,Thai"], "no text in Thai"),
        (["headline", "--scripts", "Deva,Knda"], "of these it can learn Deva"),
        (["tree", "--config", "fit.yaml"], "nothing is rendered"),
    ],
)
def test_what_cannot_be_fitted_is_refused(samples, tmp_path, arguments, message):
    done = fit(*arguments, "--data", samples, "--scale", 0.0004, "--output", tmp_path / "model")
    assert (done.exit_code, message in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_a_users_file_is_not_overwritten(samples, tmp_path):
    (tmp_path / "baselines").mkdir()
    (mine := tmp_path / "baselines" / "tree.json").write_text("mine")
    assert (fit("tree", "--data", samples, "--output", tmp_path).exit_code, mine.read_text()) == (2, "mine")
