import json

import pytest
from click.testing import CliRunner
from PIL import Image

from scriptnet import methods
from scriptnet.cli import main


@pytest.fixture
def run(monkeypatch, by_shape):
    monkeypatch.setattr(methods, "load", lambda *_: by_shape)
    return lambda *arguments: CliRunner().invoke(main, ["evaluate", "--no-context", *map(str, arguments)])


def test_the_figures_of_a_folder(run, words):
    result = json.loads(run(words, "--format", "json").stdout)
    figures = result["levels"]["word"]
    assert (result["schema"], result["images"], figures["accuracy"]["value"]) == (1, 5, 0.8)
    assert figures["confusion"] == {"Latn": {"Latn": 2, "Knda": 1}, "Knda": {"Latn": 0, "Knda": 2}}
    assert figures["scripts"]["Knda"]["precision"]["total"] == 3
    assert (figures["confident"]["share"]["count"], figures["confident"]["accuracy"]["value"]) == (2, 1)


def test_the_text_gives_counts_and_intervals(run, words):
    done = run(words)
    assert done.exit_code == 0
    assert "accuracy     80.0% (37.6-96.4) 4/5" in done.stdout
    assert "40.0% have confidence 0.9 or more" in done.stdout


def test_boxed_words_are_scored_and_one_that_is_not_found_is_wrong(run, tmp_path, draw, manifest):
    draw(tmp_path / "page.png", "abandonment", "abandonment", "bed")
    boxes = [([15, 25, 290, 85], "Latn"), ([15, 165, 110, 215], "Knda"), ([350, 170, 400, 210], "Knda")]
    words = [{"box": box, "script": script} for box, script in boxes]
    data = manifest({"file": "page.png", "script": "Latn", "words": words})
    levels = json.loads(run(data, "--format", "json").stdout)["levels"]
    assert levels["page"]["accuracy"]["value"] == 1
    assert (levels["word"]["accuracy"]["count"], levels["word"]["not_found"]["count"]) == (2, 1)


def test_scripts_that_the_method_cannot_answer_are_counted_apart(run, words, draw):
    draw(words / "tamil" / "a.png", "word")
    done = run(words)
    assert "4/5" in done.stdout
    assert "left out     1 in Taml" in done.stdout
    assert run(words, "--map", "latin=tamil,knda=tamil").exit_code == 2


def test_a_broken_image_is_named_and_the_rest_are_scored(run, words):
    (words / "Knda" / "broken.png").write_bytes(b"no image")
    done = run(words)
    assert done.exit_code == 1
    assert "broken.png" in done.stderr
    assert "4/5" in done.stdout


def test_what_synth_writes_is_scored_at_every_level(samples):
    done = CliRunner().invoke(main, ["evaluate", str(samples), "--format", "json"])
    levels = json.loads(done.stdout)["levels"]
    assert list(levels) == ["word", "line", "page"]
    assert levels["page"]["accuracy"]["total"] == len(list((samples / "pages").iterdir()))
    assert levels["word"]["accuracy"]["value"] > 0.95


def test_mistakes_are_listed_and_drawn(run, words, tmp_path):
    picture = tmp_path / "mistakes.png"
    [error] = json.loads(run(words, "--format", "json", "--mistakes", picture).stdout)["errors"]
    wrong = words / "latin" / "had.png"
    place = {"file": str(wrong), "page": 1, "level": "word", "box": [0, 0, *Image.open(wrong).size]}
    assert error == place | {"truth": "Latn", "answer": "Knda", "confidence": 0.6}
    with_one = Image.open(picture).height
    done = run(words, "--mistakes", picture)
    assert f"{wrong}, page 1" in done.stdout and "Latn word, taken for Knda" in done.stdout
    wrong.unlink()
    assert run(words, "--mistakes", picture).exit_code == 0
    assert Image.open(picture).height < with_one


def test_the_picture_of_mistakes_spares_a_scan(run, words, tmp_path, draw):
    before = (scan := draw(tmp_path / "scan.png", "mine")).read_bytes()
    assert (run(words, "--mistakes", scan).exit_code, scan.read_bytes()) == (2, before)


def test_a_map_without_a_script_is_wrong_usage(run, words):
    done = run(words, "--map", "rom")
    assert done.exit_code == 2
    assert "LABEL=SCRIPT" in done.stderr
