import json
import re

import numpy as np
import pytest
from click.testing import CliRunner

from scriptnet import methods
from scriptnet.cli import main
from scriptnet.evaluation import crops, datasets
from scriptnet.evaluation.damage import DAMAGES, harm
from scriptnet.methods.protocol import Verdicts

pytest.importorskip("matplotlib")


class FondOfNumerals:
    """Stands in for the CNN: numerals if it may, else Latin."""

    labels = ("Latn", "Knda", "Taml", "Zyyy")
    units = ("word",)
    calibrated = True

    def classify(self, crops, unit):
        return Verdicts(np.tile([0.2, 0.1, 0.1, 0.6], (len(crops), 1)))


@pytest.fixture
def run(tmp_path):
    def run(*arguments):
        done = CliRunner().invoke(main, ["compare", "--output", str(tmp_path / "out"), *map(str, arguments)])
        rows = json.loads((tmp_path / "out" / "results.json").read_text("utf-8"))["methods"]
        return done, rows, (tmp_path / "out" / "report.html").read_text("utf-8")

    return run


@pytest.fixture
def stand_ins(monkeypatch, by_shape):
    monkeypatch.setattr(methods, "load", lambda name, *_: FondOfNumerals() if name == "cnn" else by_shape)


@pytest.mark.usefixtures("stand_ins")
def test_the_cnn_gets_the_same_crops_and_the_same_choice_of_scripts(run, words, draw):
    draw(words / "tamil" / "a.png", "word")
    done, (cnn, tree), report = run(words, "--method", "tree", "--stress", 2)
    assert (cnn["accuracy"]["count"], cnn["accuracy"]["total"]) == (0, 6)
    assert (tree["accuracy"]["count"], tree["accuracy"]["total"]) == (4, 5)
    assert tree["cnn"]["confusion"] == {"Latn": {"Latn": 3, "Knda": 0}, "Knda": {"Latn": 2, "Knda": 0}}
    assert {point["total"] for curve in tree["damage"].values() for point in curve["accuracy"].values()} == {
        2
    }
    assert "80.0% (37.6-96.4)" in done.stdout
    assert "Mistakes: 1 of 1" in report


@pytest.mark.usefixtures("stand_ins")
def test_the_report_stands_alone_and_names_stay_text(run, tmp_path, draw, manifest):
    draw(tmp_path / "a&b.png", "had")
    record = {"file": "a&b.png", "script": "Latn", "level": "word", "set": "<script>", "style": "<script>"}
    data = manifest(record, record | {"set": "b", "style": "hand"}, record | {"file": "<script>.png"})
    done, _, report = run(data, "--method", "tree", "--stress", 0)
    assert done.exit_code == 1
    assert "<script" not in report.lower()
    assert "&lt;script&gt;.png" in report
    assert {link[:1] for link in re.findall(r'href="([^"]*)', report)} == {"#"}
    assert {source[:11] for source in re.findall(r'src="([^"]*)', report)} == {"data:image/"}


def test_every_shipped_method_gets_a_row_even_with_nothing_in_its_scripts(run, tmp_path, draw):
    draw(tmp_path / "data" / "Deva" / "a.png", "word")
    done, rows, _ = run(tmp_path / "data", "--stress", 0)
    assert done.exit_code == 0
    totals = {row["method"]: row["accuracy"]["total"] for row in rows}
    assert totals == dict.fromkeys(methods.METHODS, 1) | {"reservoir": 0}
    assert not next(row for row in rows if row["method"] == "lbp-svm")["made_for_unit"]


def test_crops_take_the_labels_of_boxes_or_else_of_their_page(tmp_path, draw, manifest):
    draw(tmp_path / "page.png", "understanding", "abandonment", "bead")
    page = {"file": "page.png", "script": "Latn", "level": "page"}
    boxed = page | {"words": [{"box": [15, 165, 130, 215], "script": "Knda"}]}
    cut, _ = crops.cut(datasets.load(manifest(boxed)))
    assert sorted((c.unit, c.script, c.inherited) for c in cut) == [
        ("line", "Knda", False),
        ("word", "Knda", False),
    ]
    cut, _ = crops.cut(datasets.load(manifest(page)), limit=2)
    assert sorted((c.unit, c.inherited) for c in cut) == [("line", True)] * 2 + [("word", True)] * 2


@pytest.mark.parametrize("damage", DAMAGES.values(), ids=DAMAGES)
def test_damage_starts_from_none_and_is_the_same_for_every_method(words, damage):
    grey = crops.cut(datasets.load(words, "word"))[0][0].grey
    first, again = (harm(grey, "word", damage, damage.amounts[-1]) for _ in range(2))
    assert harm(grey, "word", damage, damage.amounts[0]) is grey
    assert np.array_equal(first, again)
    assert not np.array_equal(first, grey)
