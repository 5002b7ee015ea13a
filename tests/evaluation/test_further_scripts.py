import json

import numpy as np
import pytest
from click.testing import CliRunner

from scriptnet import methods
from scriptnet.cli import main
from scriptnet.evaluation import datasets
from scriptnet.evaluation.metrics import outcome as score
from scriptnet.methods.protocol import Handcrafted, Verdicts
from scriptnet.results import Label

WITHOUT, WITH = ("Latn", "Zzzz"), ("Latn", "Sinh", "Thai", "Zzzz")


@pytest.mark.parametrize("truth", [("Sinh", None), ("Zzzz", "Sinh")])
@pytest.mark.parametrize(
    ("known", "answer", "outcome"),
    [
        (WITHOUT, ("Zzzz", "Sinh"), ("Zzzz", "Zzzz", True)),
        (WITHOUT, ("Zzzz", "Thai"), ("Zzzz", "Zzzz", False)),
        (WITHOUT, ("Zzzz", None), ("Zzzz", "Zzzz", False)),
        (WITHOUT, ("Latn", None), ("Zzzz", "Latn", False)),
        (WITH, ("Sinh", None), ("Sinh", "Sinh", True)),
        (WITH, ("Zzzz", "Sinh"), ("Sinh", "Sinh", True)),
        (WITH, ("Zzzz", "Thai"), ("Sinh", "Thai", False)),
    ],
)
def test_both_ways_of_naming_a_further_script_count_alike(truth, known, answer, outcome):
    scored = score(*truth, Label(script=answer[0], other=answer[1]), known)
    assert (scored.truth, scored.answer, scored.named) == outcome


@pytest.mark.parametrize("answer", [Label(script="Zzzz", other="Thai"), Label(script="Thai")])
def test_naming_a_script_that_the_data_leaves_unnamed_is_no_mistake(answer):
    scored = score("Zzzz", None, answer, WITH)
    assert (scored.right, scored.named) == (True, None)


def test_a_folder_may_have_any_code_or_name_of_the_standard(tmp_path, draw):
    for name in ("sinhala", "shrd", "tirhuta"):
        draw(tmp_path / name / "a.png", "word")
    assert [entry.script for entry in datasets.load(tmp_path, "word")] == ["Shrd", "Sinh", "Tirh"]


class SeesOtherScripts(Handcrafted):
    labels, units, calibrated = WITHOUT, ("word",), True

    def classify(self, crops, unit):
        return Verdicts(np.tile([0.1, 0.9], (len(crops), 1)))


@pytest.fixture
def further(tmp_path, draw, monkeypatch):
    monkeypatch.setattr(methods, "load", lambda *_: SeesOtherScripts())
    for name in "abcd":
        draw(tmp_path / f"{name}.png", "word")
    rows = "file,script,other\na.png,Sinhala,\nb.png,Zzzz,Hebr\nc.png,other,\nd.png,Tamil,"
    (tmp_path / "labels.csv").write_text(rows)
    return [str(tmp_path / "labels.csv"), "--as", "word"]


@pytest.mark.parametrize("scripts", [[], ["--scripts", "All"]])
def test_evaluate_counts_further_scripts_under_zzzz(further, scripts):
    done = CliRunner().invoke(main, ["evaluate", *further, *scripts, "--no-context", "--format", "json"])
    figures = json.loads(done.stdout)["levels"]["word"]
    assert figures["confusion"] == {"Zzzz": {"Zzzz": 3}}
    assert (figures["named"]["count"], figures["named"]["total"]) == (0, 2)
    assert figures["left_out"]["scripts"] == ["Taml"]


def test_compare_gives_them_to_a_method_that_was_taught_other_scripts(further, tmp_path):
    pytest.importorskip("matplotlib")
    options = ["--method", "tree", "--stress", "0", "--output", str(tmp_path / "out")]
    assert CliRunner().invoke(main, ["compare", *further, *options]).exit_code == 0
    cnn, tree = json.loads((tmp_path / "out" / "results.json").read_text())["methods"]
    assert (cnn["confusion"], tree["accuracy"]["total"]) == ({"Zzzz": {"Zzzz": 3}}, 0)
