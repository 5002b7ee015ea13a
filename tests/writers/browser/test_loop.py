"""Runs the recipe for the whole loop in docs/recipes.md, with its corrections made in the browser."""

import json
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from scriptnet import saved
from scriptnet.cli import main

ROOT = Path(__file__).parents[3]


def run(command, *more):
    outcome = CliRunner().invoke(main, [*shlex.split(command)[1:], *more], catch_exceptions=False)
    assert outcome.exit_code == 0, outcome.output
    return outcome.stdout


def test_from_a_first_run_to_a_model_of_the_collection(open_viewer, tmp_path, monkeypatch):
    pytest.importorskip("lightning")
    recipe = (ROOT / "docs" / "recipes.md").read_text("utf-8").split("\n## ")[1]
    before, after = (block.splitlines() for block in re.findall(r"```sh\n(.*?)```", recipe, re.S))
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("scriptnet.training.adapting.run._STEPS", (5, 5))
    for command in before:
        run(command)
    assert "Devanagari" in Path("summary.html").read_text("utf-8")

    viewer = open_viewer(tmp_path / "check.html")
    viewer.keys("]", "ArrowRight", "s", *"tamil", "Enter", "ArrowRight", "x", "c")
    download = viewer.download()
    download.save_as(download.suggested_filename)

    evaluate, adapt, *rest = after
    first, second, *_ = list(saved.read("labels.jsonl"))[1].words
    errors = json.loads(run(evaluate, "--format", "json"))["errors"]
    assert {tuple(error["box"]): error["truth"] for error in errors} == {
        first.box: "Taml",
        second.box: "Zxxx",
    }
    run(adapt, "--model", "tests/samples/released/model", "--jobs", "1")  # far smaller than the shipped one
    for command in rest:
        run(command)
    assert Path("my-model/model.onnx").exists()
    assert (
        len(list(Path("sorted").glob("*/*.png"))) == len(Path("sorted.csv").read_text().splitlines()[1:]) == 3
    )
