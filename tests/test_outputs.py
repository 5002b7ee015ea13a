"""No command overwrites a user's file."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image

from scriptnet import UsageError, outputs
from scriptnet.cli import main

RELEASED = Path(__file__).parent / "samples/released"
MODEL = "README.md model.json model.onnx weights.safetensors sample.npz"
# Each command line, and names that it writes in the folder `out`. None is whatever a first run writes.
WRITERS = {
    "identify words/000000.png -o out/a.txt": "a.txt",
    "identify words/000000.png -o out/a.jsonl --resume": "a.jsonl",
    "identify --from r.jsonl -o out/a.csv": "a.csv",
    "identify words/000000.png -o out/ --format page --overlay out": None,
    "sort words/000000.png -o out -j 1 --report out/report.csv": None,
    "summary r.jsonl -o out/a.html": "a.html",
    "ocr words/000000.png -o out/a.txt": "a.txt",
    "annotate a.hocr -o out/a.hocr": "a.hocr",
    "annotate a.hocr -o out/": "a.hocr",
    "explain words/000000.png -o out/a.png": "a.png",
    "adapt manifest.jsonl -o out": MODEL,
    "evaluate manifest.jsonl --mistakes out/a.png": "a.png",
    "compare manifest.jsonl -o out": "report.html results.json predictions.csv",
    "features manifest.jsonl -o out/a.npz": "a.npz",
    "gather --output out": "words/Olck-invented.txt",
    "fonts assets/fonts --scripts Latn --sheets out": "Latn.png",
    "synth synth.yaml -o out": "manifest.jsonl words/000000.png",
    "train train.yaml -o out": f"{MODEL} checkpoints/last.ckpt curves.png",
    "export last.ckpt -o out": MODEL,
    "export shipped --standalone -o out/a.onnx": "a.onnx",
    "fit lbp-knn --scale 0.01 -o out": "baselines/lbp-knn.json baselines/lbp-svm.npz",
}


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def inputs(here, monkeypatch, small_assets):
    shutil.copytree(RELEASED / "rendered", here, dirs_exist_ok=True)
    shutil.copy(RELEASED / "model/checkpoints/last.ckpt", here)
    shutil.copytree(small_assets, "assets")
    monkeypatch.setenv("SCRIPTNET_ASSETS", str(here / "assets"))
    Path("synth.yaml").write_text("version: 1\nscripts: {Latn: 1}\nwords: 1\nlines: 0\npages: 0\n")
    Path("train.yaml").write_text("version: 1\nscripts: {Latn: 1, Zyyy: 1}\ndata: {crops: 64}\nepochs: 1\n")
    run("identify words/000000.png -o r.jsonl")
    run("identify --from r.jsonl -o a.hocr")
    Path("bin").mkdir()
    for program in (
        "apt-get",
        "npm",
        "dpkg-deb",
        "combine_tessdata",
        "dawg2wordlist",
    ):  # nothing is downloaded
        Path("bin", program).write_text("#!/bin/sh\nexit 1\n")
        Path("bin", program).chmod(0o755)
    monkeypatch.setenv("PATH", f"{here / 'bin'}{os.pathsep}{os.environ['PATH']}")


def test_every_command_that_writes_is_tried():
    assert {line.split()[0] for line in WRITERS} == set(main.list_commands(None)) - {"config"}


@pytest.mark.parametrize("line", WRITERS)
def test_a_users_files_of_the_same_names_are_unchanged(inputs, line):
    names = WRITERS[line].split() if WRITERS[line] else run(line).exit_code == 0 and list(contents("out"))
    assert names
    for name in names:
        path = Path("out", name) if WRITERS[line] else name
        shutil.rmtree("out", ignore_errors=True)
        path.parent.mkdir(parents=True)
        if path.suffix == ".png":
            Image.new("RGB", (40, 30), "tan").save(path)
        else:
            path.write_text('{"my": "notes"}\n')
        before = path.read_bytes()
        done = run(line)
        assert path.read_bytes() == before, name
        if "install" in done.stderr:
            pytest.skip(done.stderr)
        # A refusal must be for this reason, or the case proves nothing.
        went_on = done.exit_code == 0 or "could be fetched" in done.stderr
        assert went_on or (done.exit_code == 2 and path.name in done.stderr), done.stderr


def test_what_a_release_wrote_may_be_written_over(here):
    shutil.copytree(RELEASED, "old")
    for path in [*Path("old").glob("results.*"), *contents("old/model"), Path("old/rendered/manifest.jsonl")]:
        outputs.claim(path)
    for name in ("README.md", "train.yaml", "hebrew.txt", "answers.jsonl"):
        with pytest.raises(UsageError, match=name):
            outputs.claim(Path("old", name))


def test_anything_written_is_ours_until_it_is_edited(here):
    path = Path("new/a.txt")
    for text in ("first", "second"):
        outputs.write(path, text)
    path.write_text("second, corrected")
    with pytest.raises(UsageError, match="edited"):
        outputs.write(path, "third")
    path.write_text("")
    outputs.write(path, "third")
    assert contents("new") == {path: b"third"}


def test_a_file_appears_whole_or_not_at_all(here):
    path = Path("a.txt")
    with outputs.writing(path) as one, outputs.writing(path) as other:
        one.write_text("one"), other.write_text("other")

    def interrupted():
        with outputs.writing(path) as part:
            part.write_text("ha")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert contents(".") == {path: b"one"}


@pytest.mark.skipif(sys.platform == "win32", reason="it uses a link and a device")
def test_a_link_stays_a_link_and_a_device_a_device(here):
    Path("link").symlink_to("real")
    Path("void").symlink_to(os.devnull)
    for name in ("link", "void"):
        outputs.write(Path(name), "text")
    assert (Path("link").is_symlink(), Path("real").read_text()) == (True, "text")
    assert Path("void").is_char_device()
