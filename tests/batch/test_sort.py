import errno
import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from scriptnet import Line, Page, PageWarning, Word
from scriptnet.batch.filing import Filer
from scriptnet.batch.tally import Tally
from scriptnet.batch.work import Answer, Labeller
from scriptnet.saved import contains

LATIN = ("--scripts", "Latn", "--min-confidence", "0")


def contents(folder):
    return {str(path): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def page(script, words, confidence=0.99, shares=None, rotation=0):
    """`words` are (script, confidence, length), ten pixels high, each a line of its own."""
    lines = []
    for code, sure, length in words:
        box = (0, 0, 10, length) if rotation else (0, 0, length, 10)
        lines.append(Line(script=code, box=box, words=(Word(script=code, confidence=sure, box=box),)))
    facts = {
        "script": script,
        "confidence": confidence,
        "shares": shares or {script: 1},
        "rotation": rotation,
    }
    return Page(source="a", width=99, height=99, lines=tuple(lines), **facts)


def verdict(*pages):
    tally = Tally()
    for each in pages:
        tally.add(each)
    return tally.verdict()


def test_the_amount_of_text_decides_not_the_number_of_pages():
    title, full = page("Latn", [("Latn", 1, 50)]), page("Knda", [("Knda", 1, 50)] * 9, 0.9)
    table, blank = page("Zyyy", [("Zyyy", 1, 50)] * 20), page("Zxxx", [])
    assert verdict(title, title, blank, blank, table, full) == ("Knda", pytest.approx(0.9))
    assert verdict(blank)[0] == "Zxxx"
    assert verdict(table, blank)[0] == "Zyyy"


def test_a_script_that_leads_overall_but_on_no_page_is_doubtful():
    pages = [page(code, [(code, 1, 50)], shares={code: 0.55, "Latn": 0.45}) for code in ("Knda", "Taml")]
    assert verdict(*pages) == ("Latn", 0)


@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ([], False),
        ([(0.6, 60)], False),
        ([(0.6, 60)] * 4, False),
        ([(0.999, 10)], False),
        ([(0.999, 60)], True),
        ([(0.95, 10)] * 2, True),
        ([(None, 60)], False),
        ([(None, 60)] * 9, True),
    ],
)
def test_contains_is_not_fooled_by_doubtful_words(words, wanted, rotation):
    mixed = page("Knda", [("Knda", 0.99, 50)] * 40 + [("Latn", *word) for word in words], rotation=rotation)
    assert contains(mixed, "Knda")
    assert contains(mixed, "Latn") == wanted


def test_a_page_of_one_doubtful_word_does_not_contain_its_script():
    assert not contains(page("Latn", [("Latn", 0.5, 50)], 0.5), "Latn")


def test_contains_finds_a_script_that_other_names_and_a_turned_word():
    mixed = page("Knda", [("Knda", 0.99, 50)] * 9)
    facts = {"script": "Zzzz", "other": "Sinh", "confidence": 0.99, "box": (0, 0, 10, 60)}
    for turn, found in (90, True), (None, False):
        note = Line(**facts, rotation=turn, words=(Word(**facts),))
        assert contains(replace(mixed, lines=(*mixed.lines, note)), "Sinh") == found


def test_warnings_and_further_scripts_choose_the_folder(scan, cli, monkeypatch):
    sinhala = page("Sinh", [("Sinh", 0.99, 50)])
    warnings = (PageWarning(code="unread-ink", message="no words here"),)
    answers = {
        "asked.png": sinhala,
        "unasked.png": replace(page("Zzzz", [("Zzzz", 0.99, 50)]), other="Sinh"),
        "warned.png": replace(sinhala, warnings=warnings),
        "wordless.png": replace(page("Zxxx", []), warnings=warnings),
    }
    monkeypatch.setattr(Labeller, "_answer", lambda _, s: Answer(replace(answers[s.source], source=s.source)))
    monkeypatch.setattr("threading.active_count", lambda: 1)  # so that workers are forked, with that patch
    cli("sort", *map(scan, answers), "--output", "out", "--jobs", "1")
    wanted = {"Sinh/asked", "Zzzz/unasked", "review/warned", "review/wordless"}
    assert set(contents("out")) == {f"out/{name}.png" for name in wanted}


def test_sample_pages_go_to_their_scripts(cli, samples):
    truths = map(json.loads, (samples / "manifest.jsonl").read_text("utf-8").splitlines())
    wanted = {truth["file"]: truth["script"] for truth in truths if truth["level"] == "page"}
    files = list(wanted)[:3]
    cli("sort", *(samples / file for file in files), "--output", "out")
    assert set(contents("out")) == {f"out/{wanted[file]}/{Path(file).name}" for file in files}


@pytest.mark.parametrize("output", ["out", "in/out", "in"])
@pytest.mark.parametrize("move", [(), ("--move",)])
def test_equal_names_a_second_run_and_an_output_inside_the_input(scan, cli, output, move):
    scan("in/a/x.png"), scan("in/b/x.png"), scan("in/c/x.png", text="other  words  written  here")
    before = contents("in")
    arguments = ("sort", "in", "in/a/x.png", "--output", output, *LATIN, *move)
    planned = cli(*arguments, "--dry-run").stdout
    assert (contents("."), Path(output, "Latn").exists()) == (before, False)
    assert cli(*arguments).stdout == planned
    once = contents(".")
    assert sorted(contents(f"{output}/Latn").values()) == sorted(before.values())
    assert len(once) == (3 if move else 6)
    cli("sort", "in", "--output", output, *LATIN, *move)
    assert contents(".") == once


def test_doubtful_and_damaged_documents(scan, cli):
    whole = Path(scan("in/whole.tif", 4)).read_bytes()
    Path("in/half.tif").write_bytes(whole[: len(whole) * 5 // 8])
    Path("in/bad.png").write_text("damaged")
    scan("in/blank.png", text="")
    cli("sort", "in", "--output", "out", "--move", *LATIN, status=1)
    assert set(contents(".")) == {
        "in/bad.png",
        "out/Latn/whole.tif",
        "out/review/half.tif",
        "out/Zxxx/blank.png",
    }


def test_low_confidence_goes_to_review_and_review_can_be_sorted_again(scan, cli):
    cli("sort", scan("a.png", text="o"), "--output", "out", "--min-confidence", "1", "--move")
    assert set(contents(".")) == {"out/review/a.png"}
    cli("sort", "out/review", "--output", "out", "--min-confidence", "1", "--move")
    assert set(contents(".")) == {"out/review/a.png"}


def test_links_never_cost_the_file(scan, cli):
    data = Path(scan("in/real.png")).read_bytes()
    scan("far/other.png")
    Path("in/alias.png").symlink_to("real.png")
    Path("in/other.png").symlink_to("../far/other.png")
    Path("out/Latn").mkdir(parents=True)
    Path("out/Latn/real.png").symlink_to("../../in/real.png")
    cli("sort", "in", "--output", "out", "--move", *LATIN)
    assert list(contents("out").values()) == [data, data]
    assert Path("far/other.png").exists()


def refuse(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize(
    ("links", "step"),
    [
        (False, "shutil.copyfileobj"),
        (False, "scriptnet.batch.filing._sync"),
        (True, "scriptnet.batch.filing._sync"),
    ],
)
def test_a_move_that_is_cut_short_is_finished_by_the_next(monkeypatch, links, step):
    source = Path("a.png")
    source.write_text("scan")
    if not links:
        monkeypatch.setattr(os, "link", refuse(errno.EXDEV))
    with monkeypatch.context() as broken:
        broken.setattr(step, refuse(errno.EIO))
        with pytest.raises(OSError, match="error"):
            Filer(dry_run=False).file(source, Path("out"), move=True)
    assert set(contents(".").values()) == {b"scan"}
    Filer(dry_run=False).file(source, Path("out"), move=True)
    assert contents(".") == {"out/a.png": b"scan"}
