import re
import shutil

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from scriptnet import Identifier
from scriptnet.cli import main
from scriptnet.methods import METHODS


@pytest.fixture
def line(samples, truths, tmp_path, monkeypatch):
    """A Devanagari line, in the current folder."""
    monkeypatch.chdir(tmp_path)
    truth = next(t for t in truths if t["level"] == "line" and t["script"] == "Deva")
    return str(shutil.copy(samples / truth["file"], "line.png"))


def explain(*arguments, **options):
    return CliRunner().invoke(main, ["explain", *arguments], **options)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_drawn_and_agrees_with_identify(line, method):
    result = explain(line, "--method", method, "--limit", "2")
    assert result.exit_code == 0, result.output
    [page] = Identifier(method=method, context=False).identify(line)
    shown = re.findall(r"^\w.*\((\w{4})\)", result.stdout, re.MULTILINE)
    assert shown and shown == [word.script for word in page.words[: len(shown)]]
    pixels = np.array(Image.open(f"line.{method}.png")).astype(int)[60:, 20:]
    assert (np.ptp(pixels, axis=2) > 100).any(), "nothing is marked in colour"


def test_the_tree_shows_its_path(line):
    result = explain(line, "--method", "tree", "--limit", "1")
    assert "1. F1 bottom components" in result.stdout
    assert "Fitted words that reached this leaf" in result.stdout


def test_at_picks_the_word_at_that_place(line):
    box = Identifier(method="tree").identify(line)[0].words[2].box
    result = explain(line, "--method", "tree", "--at", f"{box[0] + 3},{box[1] + 3}")
    assert re.findall(r"word (\d+) of \d+, box (.*)", result.stdout) == [("3", " ".join(map(str, box)))]


def test_it_has_the_words_of_identify_where_the_network_parts_them(tmp_path, samples, truths, identifier):
    """Words pushed together are one to geometry."""
    truth = next(t for t in truths if t["level"] == "line" and t["script"] == "Deva")
    grey = np.array(Image.open(samples / truth["file"]).convert("L"))
    boxes = sorted(word["box"] for word in truth["words"])
    pieces = [grey[:, max(0, left - 4) : right + 4] for left, _, right, _ in boxes[:3]]
    Image.fromarray(np.hstack([*pieces, grey[:, boxes[2][2] :]])).save(image := tmp_path / "tight.png")
    words = identifier.identify(image)[0].words
    points = [f"--at={(w.box[0] + w.box[2]) // 2},{(w.box[1] + w.box[3]) // 2}" for w in words]
    result = explain(str(image), *points, "--output", str(tmp_path / "why.png"))
    assert re.findall(r"box (.*)", result.stdout) == [" ".join(map(str, word.box)) for word in words]


def test_it_replaces_its_own_picture_even_a_copy_but_no_scan(line, tmp_path):
    explain(line, "--method", "tree", "--output", "why.png")
    (tmp_path / "copy.png").write_bytes((tmp_path / "why.png").read_bytes())
    assert explain(line, "--method", "tree", "--output", "copy.png").exit_code == 0
    Image.new("RGB", (1280, 900), "white").save("scan.png")
    before = (tmp_path / "scan.png").read_bytes()
    assert explain(line, "--method", "tree", "--output", "scan.png").exit_code == 2
    assert (tmp_path / "scan.png").read_bytes() == before


def test_a_line_goes_to_the_line_model_and_may_come_on_standard_input(line, tmp_path):
    result = explain("-", "--method", "rules", "--as", "line", input=(tmp_path / line).read_bytes())
    assert "line model's evidence: Deva" in result.stdout
    assert (tmp_path / "stdin.rules.png").exists()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["absent.png"], 1, "absent.png"),
        (["blank.png"], 1, "blank.png, page 1: there is no text"),
        (["line.png", "--output", "line.png"], 2, "also an input"),
        (["line.png", "--output", "why.txt"], 2, "must end in .png"),
        (["line.png", "--at", "here"], 2, "such as 320,115"),
        (["line.png", "--at", "99999,5"], 2, "outside line.png"),
        (["line.png", "--page", "2"], 1, "line.png"),
        (["line.png", "--scripts", "Tamil"], 2, "cannot tell Taml"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(line, tmp_path, arguments, status, message):
    Image.new("L", (200, 100), 255).save("blank.png")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = explain(*arguments, "--method", "tree")
    assert (result.exit_code, message in result.stderr) == (status, True), result.output
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_page_that_needs_its_colours_is_explained(layout, tmp_path):
    Image.fromarray(layout("stamped", 1).image).save(tmp_path / "stamped.png")
    result = explain(str(tmp_path / "stamped.png"), "--output", str(tmp_path / "why.png"))
    assert result.exit_code == 0, result.output
