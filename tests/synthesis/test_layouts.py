import json
from itertools import combinations, pairwise
from pathlib import Path

import cv2
import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

pytest.importorskip("uharfbuzz")

from scriptnet import UsageError
from scriptnet.cli import main
from scriptnet.evaluation import datasets
from scriptnet.synthesis.pages.canvas import Canvas
from scriptnet.synthesis.pages.layouts import KINDS
from scriptnet.synthesis.settings import SynthConfig, load

WITH_TEXT = [kind for kind in KINDS if kind != "blank"]


@pytest.mark.parametrize("kind", WITH_TEXT)
def test_boxes_are_tight_and_hold_all_the_ink(layout, monkeypatch, kind):
    page = layout(kind, wear=0)
    monkeypatch.setattr(Canvas, "print", lambda *_: None)
    change = np.atleast_3d(page.image).astype(np.float32) - np.atleast_3d(layout(kind, wear=0).image)
    if kind == "dithered":  # the words shift the dots of the shading round them
        change = np.atleast_3d(cv2.blur(change, (3, 3)))
    ink = np.abs(change).max(axis=2)
    rest = ink.copy()
    for left, top, right, bottom in (word.box for word in page.words):
        rows, columns = np.nonzero(ink[top:bottom, left:right] > 20)
        slack = (columns.min(), rows.min(), right - left - 1 - columns.max(), bottom - top - 1 - rows.max())
        assert max(slack) <= 2
        rest[max(top - 1, 0) : bottom + 1, max(left - 1, 0) : right + 1] = 0
    assert rest.max() < 130


@pytest.mark.parametrize("kind", sorted(set(WITH_TEXT) - {"steep", "drop-capital"}))
def test_no_word_is_printed_over_another(layout, kind):
    page = layout(kind, 1, "Arab", wear=0)
    for a, b in combinations((word.box for word in page.words), 2):
        across, down = (min(a[n + 2], b[n + 2]) - max(a[n], b[n]) for n in (0, 1))
        assert min(across, down) <= 3


@pytest.mark.parametrize("kind", ["blank", "card", "dithered", "dot-matrix", "stamped", "subtitled"])
def test_a_seed_gives_one_page(layout, kind):
    first, other, again = (layout(kind, seed, wear=0.8) for seed in (2, 3, 2))
    assert np.array_equal(first.image, again.image)
    assert first.lines == again.lines
    assert not np.array_equal(first.image, other.image)


def test_turned_lines_and_pages_say_how_to_right_them(layout):
    page = layout("sideways", script="Latn", wear=0)
    assert {line.rotation for line in page.lines} in ({0, 90}, {0, 270})
    steep = layout("steep", script="Latn", wear=0)
    first, *_, last = (np.reshape(word.box, (2, 2)).mean(axis=0) for word in steep.lines[1].words)
    assert np.degrees(np.arctan2(first[1] - last[1], last[0] - first[0])) == pytest.approx(steep.skew, abs=2)


@pytest.mark.parametrize(("script", "left_first"), [("Deva", True), ("Arab", False)])
def test_a_spread_is_read_a_page_at_a_time(layout, script, left_first):
    page = layout("spread", script=script)
    on_left = [line.box[0] + line.box[2] < page.image.shape[1] for line in page.lines]
    assert on_left == [left_first] * (len(on_left) // 2) + [not left_first] * (len(on_left) // 2)


def test_joined_scripts_are_separate_words_with_no_space(layout):
    pairs = [pair for line in layout("joined", script="Knda", wear=0).lines for pair in pairwise(line.words)]
    joined = {(a.script, b.script) for a, b in pairs if b.box[0] - a.box[2] <= 4}
    assert joined == {("Latn", "Knda"), ("Knda", "Latn"), ("Zyyy", "Knda")}


def test_a_table_has_its_scripts_own_digits(layout):
    numbers = [word for word in layout("ruled-table", script="Beng").words if word.text.isdigit()]
    assert {(word.script, word.text.isascii()) for word in numbers} == {("Beng", False)}


def test_synth_writes_a_set_for_each_kind(tmp_path, noto_sources):
    config = {"scripts": {"Taml": 1}, "layouts": {"stamped": 1, "blank": 1}, "wear": 0}
    (tmp_path / "c.yaml").write_text(json.dumps(config | {"sources": {"assets": str(noto_sources.assets)}}))
    done = CliRunner().invoke(main, ["synth", str(tmp_path / "c.yaml"), "--output", str(tmp_path / "out")])
    assert done.exit_code == 0, done.output
    stamped, blank = datasets.load(tmp_path / "out")
    assert (stamped.set, stamped.script, stamped.level) == ("stamped", "Taml", "page")
    assert (blank.set, blank.script, blank.words) == ("blank", "Zxxx", ())
    assert len(stamped.words) > len(stamped.lines) > 5
    with Image.open(stamped.path) as image:
        assert image.mode == "RGB"
    record = json.loads((tmp_path / "out" / "manifest.jsonl").read_text("utf-8").splitlines()[0])
    assert len(record["ignore"]) == 2


def test_a_misspelt_kind_is_named(tmp_path):
    (tmp_path / "c.yaml").write_text("scripts: {Latn: 1}\nlayouts: {comb: 1}")
    with pytest.raises(UsageError, match=r"c\.yaml.*unknown layout 'comb'; did you mean 'combs'"):
        load(tmp_path / "c.yaml", SynthConfig)


def test_the_example_config_and_the_manual_have_every_kind():
    root = Path(__file__).parents[2]
    assert list(load(root / "configs" / "layouts.yaml", SynthConfig).layouts) == list(KINDS)
    manual = (root / "docs" / "synthesis.md").read_text("utf-8")
    assert [kind for kind in KINDS if f"| `{kind}` |" not in manual] == []
