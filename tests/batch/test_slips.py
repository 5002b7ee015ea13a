"""Ordinary slips cost no file and no result."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from scriptnet.batch.filing import Filer
from scriptnet.outputs import notes

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's signals and devices")


@pytest.fixture(params=["attributes", "state folder"])
def any_notes(request, monkeypatch, tmp_path_factory):
    """Notes are kept in either place, as the file system allows."""

    def unsupported(*_):
        raise OSError

    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
    if request.param == "state folder":
        monkeypatch.setattr(os, "setxattr", unsupported, raising=False)


@pytest.mark.parametrize(
    ("name", "beginning"),
    [
        ("a.csv", "schema,"),
        ("a.JSON", "{"),
        ("a.jsonl", "{"),
        ("a.hocr", "<?xml"),
        ("a.html", "<!"),
        ("a.log", "a.png"),
    ],
)
def test_the_ending_chooses_the_format(scan, cli, name, beginning):
    cli("identify", scan("a.png"), "-o", name)
    assert Path(name).read_text("utf-8-sig").startswith(beginning)
    cli("identify", "a.png", "-o", name, "--format", "json")
    assert json.loads(Path(name).read_text())["source"] == "a.png"


@pytest.mark.parametrize("name", ["out.xml", "out.pdf", "out.PNG"])
def test_an_ending_that_names_no_format_of_ours_is_refused(scan, cli, name):
    cli("identify", scan("a.png"), "-o", name, status=2)
    assert not Path(name).exists()


@pytest.mark.parametrize("form", ["jsonl", "csv", "text", "hocr", "alto", "html"])
def test_a_mistyped_input_leaves_earlier_results(scan, cli, form):
    output = ("--format", form, "-o", "out.x", "-j", 1)
    cli("identify", scan("a.png"), *output)
    before = Path("out.x").read_bytes()
    Path("unmounted").mkdir()
    for slip in ["typo/"], ["unmounted"], [scan("b.png"), "typo/"], ["a.png", "--pages", "9"]:
        assert "left as they were" in cli("identify", *slip, *output, status=1).stderr
        assert Path("out.x").read_bytes() == before


def test_true_results_replace_earlier_ones_even_if_they_are_failures_or_none(scan, cli):
    command = ("identify", scan("a.png"), "absent.png", "-o", "out.jsonl", "-j", 1)
    for _ in range(2):
        cli(*command, status=1)
        assert len(Path("out.jsonl").read_text().splitlines()) == 2
    Path("empty.png").touch()
    cli("identify", "empty.png", "-o", "out.jsonl", status=1)
    assert json.loads(Path("out.jsonl").read_text())["error"]["code"] == "empty"
    cli("identify", "a.png", "-o", "out.jsonl", "--contains", "Mlym")
    assert not Path("out.jsonl").read_text()


@pytest.mark.parametrize("output", ["out.jsonl", "out.txt", "out/"])
def test_resume_refuses_other_options(scan, cli, any_notes, output):
    command = ("identify", scan("a.png"), "-o", output, "--resume")
    cli(*command, "--scripts", "Latn,Knda")
    assert "--scripts" in cli(*command, status=2).stderr
    for other in "--no-context", "--as=line", "--detail=page", "--regions=none", "--method=tree":
        assert other.partition("=")[0] in cli(*command, "--scripts", "Latn,Knda", other, status=2).stderr
    assert "kept 1 page" in cli(*command, "--scripts", "kn+eng").stderr


def test_results_without_a_note_resume_unless_another_command_wrote_them(scan, cli, records):
    [record] = records(scan("a.png"), "--scripts", "Latn")
    Path("old.jsonl").write_text(json.dumps(record) + "\n")
    assert "kept 1 page" in cli("identify", "a.png", "-o", "old.jsonl", "--resume").stderr
    Path("ocr.jsonl").write_text(json.dumps(record | {"text": ""}) + "\n")
    assert "scriptnet ocr" in cli("identify", "a.png", "-o", "ocr.jsonl", "--resume", status=2).stderr


def test_resume_does_not_take_a_users_one_line_for_half_of_ours(scan, cli):
    Path("notes.txt").write_text("my notes")
    cli("identify", scan("a.png"), "-o", "notes.txt", "--resume", status=2)
    assert Path("notes.txt").read_text() == "my notes"


def test_equal_relative_paths_from_two_folders(scan, cli, any_notes, monkeypatch, here):
    def run(folder, *arguments, status=0):
        monkeypatch.chdir(here / folder)
        return cli("identify", "a.png", *arguments, status=status)

    def names(folder):
        return sorted(path.name for path in (here / folder).iterdir())

    scan("one/a.png"), scan("two/a.png", text="other  words")
    run("one", "-o", "../out/", "--overlay", "../out")
    first = {name: (here / "out" / name).read_bytes() for name in names("out")}
    for folder in "two", "one", "two":
        run(folder, "-o", "../out/", "--overlay", "../out")
        assert len(names("out")) == 4
    assert first == {name: (here / "out" / name).read_bytes() for name in first}
    run("one", "-o", "../all.jsonl")
    assert "another file" in run("two", "-o", "../all.jsonl", "--resume", status=2).stderr


def test_a_scan_that_is_named_like_an_overlay_is_read_and_an_old_overlay_is_not(scan, cli):
    scan("in/box/birth-certificates-1921.png")
    command = ("identify", "in", "--overlay", "in/box", "-j", 1)
    assert cli(*command).stderr.startswith("1 page")
    [overlay] = Path("in/box").glob("*-0001.png")
    shutil.copyfile(overlay, "bare")
    Path("bare").replace(overlay)
    assert not notes.read(overlay)
    assert cli(*command).stderr.startswith("1 page")


def test_a_move_leaves_what_lies_behind_a_linked_folder_and_names_a_broken_link(scan, cli):
    scan("master/a.png"), scan("in/b.png")
    Path("in/linked").symlink_to("../master")
    Path("in/broken.png").symlink_to("nothing.png")
    Path("in/loop.png").symlink_to("loop.png")
    cli("identify", "in", "-o", "r.jsonl", "-j", 1, status=1)
    done = cli("sort", "in", "-o", "out", "--move", "-j", 1, status=1)
    assert all(name in done.stderr for name in ("broken.png", "loop.png"))
    assert sorted(path.name for path in Path("out").glob("*/*")) == ["a.png", "b.png"]
    cli("sort", "--from", "r.jsonl", "-o", "again", "--move", status=1)
    assert (Path("master/a.png").exists(), Path("in/b.png").exists()) == (True, False)


def test_two_sorts_of_one_file_leave_one_whole_copy(monkeypatch):
    source, copy = Path("a.png"), shutil.copyfileobj
    source.write_text("a whole scan")

    def overtaken(original, part):
        part.write(original.read(3))
        monkeypatch.setattr(shutil, "copyfileobj", copy)
        Filer(dry_run=False).file(source, Path("out"), move=False)
        copy(original, part)

    monkeypatch.setattr(shutil, "copyfileobj", overtaken)
    assert Filer(dry_run=False).file(source, Path("out"), move=False) == (Path("out/a.png"), True)
    assert [path.read_text() for path in Path("out").iterdir()] == ["a whole scan"]


def shell(arguments):
    command = f'"$0" -m scriptnet {arguments}'
    return subprocess.run(["sh", "-c", command, sys.executable], capture_output=True, text=True)


@on_linux
@pytest.mark.parametrize("streams", ["2>/dev/full", "2>&- >&- <&-"])
def test_broken_streams_cost_no_results(scan, streams):
    assert shell(f"identify absent.png {scan('a.png')} -j 1 -o out.jsonl {streams}").returncode == 1
    sources = [json.loads(line)["source"] for line in Path("out.jsonl").read_text().splitlines()]
    assert sources == ["absent.png", "a.png"]


@on_linux
def test_results_for_a_closed_standard_output_fail_in_one_line(scan):
    done = shell(f"identify {scan('a.png')} >&-")
    assert (done.returncode, done.stderr) == (1, "scriptnet: standard output: Bad file descriptor\n")


@on_linux
def test_sigterm_closes_the_document_and_leaves_nothing_behind(scan, start, until, here):
    os.mkfifo("pipe"), Path("tmp").mkdir()
    arguments = ("pipe", scan("hang.png"), "-o", "out.hocr", "-j", "1")
    process = start("identify", *arguments, TMPDIR=str(here / "tmp"))
    Path("pipe").write_bytes(Path("hang.png").read_bytes())
    until(lambda: Path("hanging").exists() and Path("out.hocr").stat().st_size)
    assert list(Path("tmp").glob("scriptnet-*"))
    process.send_signal(signal.SIGTERM)
    assert process.wait(60) == 143
    assert Path("out.hocr").read_text().endswith("</html>\n")
    assert not list(Path("tmp").glob("scriptnet-*"))
