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

WITH_TEXT = [kind for kind in KINDS if kind not in ("blank", "vertical")]  # the Noto core has no Han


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


@pytest.mark.parametrize("script", ["Deva", "Arab"])
def test_stories_come_column_by_column_and_bills_row_by_row(layout, script):
    way = -1 if script == "Arab" else 1
    for kind, along in (("stories", 1), ("bill-rows", 0)):
        middles = np.array([line.box for line in layout(kind, 2, script, 0).lines]).reshape(-1, 2, 2).mean(1)
        steps = np.diff(middles[1:], axis=0) * (way, 1)
        back = steps[steps[:, along] < 0]
        assert 2 <= len(back) < len(steps) / 3
        assert (back[:, 1 - along] > 10).all()


def test_english_in_urdu_runs_from_its_left(layout):
    lines = [line for seed in range(3) for line in layout("bidi", seed, wear=0).lines]
    pairs = [pair for line in lines for pair in pairwise(line.words)]
    assert any(a.key and b.script == "Zyyy" for a, b in pairs)
    assert all((a.box[0] < b.box[0]) == (a.key and b.key) for a, b in pairs)


def synth(tmp_path, sources, config, *overrides):
    (tmp_path / "c.yaml").write_text(json.dumps(config | {"sources": {"assets": str(sources.assets)}}))
    arguments = ["synth", str(tmp_path / "c.yaml"), *overrides, "--output", str(tmp_path / "out")]
    done = CliRunner().invoke(main, arguments)
    assert done.exit_code == 0, done.output
    return [json.loads(line) for line in (tmp_path / "out/manifest.jsonl").read_text("utf-8").splitlines()]


def test_vertical_columns_come_from_the_right(tmp_path, noto_sources):
    stand_in = f"sources.word_lists.Hani={noto_sources.assets / 'words' / 'Latn.txt'}"
    (page,) = synth(tmp_path, noto_sources, {"scripts": {"Taml": 1}, "layouts": {"vertical": 1}}, stand_in)
    assert (page["script"], page["other"], page["rotation"]) == ("Zzzz", "Hani", 0)
    assert all(line["vertical"] for line in page["lines"])
    assert [word["line"] for word in page["words"]] == list(range(len(page["lines"])))
    assert (np.diff([word["box"][0] for word in page["words"]]) < 0).all()


def test_a_kind_with_no_font_is_left_out_and_marks_are_listed(tmp_path, noto_sources, caplog):
    config = {"scripts": {"Taml": 1}, "layouts": {"vertical": 1}}
    (page,) = synth(tmp_path, noto_sources, config, "layouts.barcode=1")
    assert "leaving out 'vertical'" in caplog.text
    assert len(page["nothing"]) == 2
    assert [word["script"] for word in page["words"] if word.get("key")] == ["Zyyy"] * 2


def test_synth_keeps_a_picture_of_the_users(tmp_path, noto_sources):
    (mine := tmp_path / "out/words/000000.png").parent.mkdir(parents=True)
    mine.write_text("mine")
    with pytest.raises(AssertionError, match=r"000000\.png"):
        synth(tmp_path, noto_sources, {"scripts": {"Latn": 1}, "words": 1})
    assert mine.read_text() == "mine"


def test_synth_writes_a_set_for_each_kind(tmp_path, noto_sources):
    config = {"scripts": {"Taml": 1}, "layouts": {"stamped": 1, "blank": 1}, "wear": 0}
    record, _ = synth(tmp_path, noto_sources, config)
    stamped, blank = datasets.load(tmp_path / "out")
    assert (stamped.set, stamped.script, stamped.level) == ("stamped", "Taml", "page")
    assert (blank.set, blank.script, blank.words) == ("blank", "Zxxx", ())
    assert len(stamped.words) > len(stamped.lines) > 5
    with Image.open(stamped.path) as image:
        assert image.mode == "RGB"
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
