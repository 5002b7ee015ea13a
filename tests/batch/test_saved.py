"""Working from saved results."""

import csv
import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from scriptnet import InputError, Line, Page, PageWarning, Word, saved
from scriptnet.results import Failure

RELEASED = Path(__file__).parents[1] / "samples/released"


def record(source, script="Knda", page=1, confidence=0.99, also=None, **more):
    words = [Word(script=code, confidence=confidence, box=(0, 0, 50, 10)) for code in (script, also) if code]
    line = Line(script=script, confidence=confidence, box=(0, 0, 50, 10), words=tuple(words))
    facts = {"script": script, "confidence": confidence, "shares": {script: 1.0}, "lines": (line,)}
    return Page(source=source, page=page, width=400, height=130, **facts).to_dict() | more


def save(*records, name="r.jsonl"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("".join(json.dumps(each) + "\n" for each in records))
    return name


def files(folder):
    return {path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize("form", ["jsonl", "csv", "text", "hocr", "alto", "page", "osd"])
def test_converting_gives_what_a_direct_run_does_and_needs_no_image(scan, cli, form):
    def written(*arguments):
        cli("identify", *arguments, "--format", form, "-o", "out/" if form == "page" else "out.x", status=1)
        paths = [*Path().glob("out/*"), *Path().glob("out.x")]
        contents = {path: re.sub(rb"\d{4}-\d\d-\d\dT[^<]*", b"", path.read_bytes()) for path in paths}
        for path in paths:
            path.unlink()
        return contents

    scan("in/ಕ.tif", 2), Path("in/empty.png").touch()
    cli("identify", "in", "-j", 1, "-o", "r.jsonl", "--detail", "page" if form == "osd" else "word", status=1)
    direct = written("in", "-j", 1)
    Path("in").rename("gone")
    assert written("--from", "r.jsonl") == direct != {}


def test_results_of_the_first_release_open(cli, records):
    lines = (RELEASED / "results.jsonl").read_text("utf-8").splitlines()
    status = int(any("error" in json.loads(line) for line in lines))
    assert records("--from", RELEASED / "results.jsonl", status=status) == list(map(json.loads, lines))


def test_a_missing_or_resized_image_is_named_and_the_rest_go_on(scan, cli):
    scan("moved/a.png"), Image.new("L", (200, 65)).save("moved/small.png")
    results = save(*map(record, ["gone.png", "small.png", "a.png"]), name="moved/r.jsonl")
    done = cli("identify", "--from", results, "--overlay", "drawn", "--format", "jsonl", "-j", 1, status=1)
    assert "gone.png is not found" in done.stderr
    assert "small.png is 200 x 65 pixels, but its results are for 400 x 130" in done.stderr
    assert done.stdout == Path(results).read_text()
    assert [name[:2] for name in files("drawn")] == ["a-"]


def test_paths_pages_and_scripts_choose_among_results(cli, records):
    save(record("a/1.pdf"), record("a/1.pdf", page=2, also="Latn"), record("ab/2.png", "Latn"))

    def chosen(*arguments, **options):
        found = records("--from", "r.jsonl", *arguments, **options)
        return [(each["source"], each.get("page")) for each in found]

    assert chosen("./a/") == [("a/1.pdf", 1), ("a/1.pdf", 2)]
    assert chosen("--pages", "2-") == [("a/1.pdf", 2)]
    assert chosen("--contains", "en") == [("a/1.pdf", 2), ("ab/2.png", 1)]
    assert chosen("ab/2.png", "typo", status=1) == [("ab/2.png", 1), ("typo", None)]
    assert "no effect" in cli("identify", "--from", "r.jsonl", "--scripts", "kn", status=2).stderr
    assert "--from" in cli("identify", status=2).stderr


def test_a_persons_work_is_carried_along_and_never_overwritten(scan, cli, records):
    corrected = record("a.png", checked=True, not_text=[{"box": [1, 2, 3, 4]}], remark="torn")
    before = Path(save(corrected, record("b.png"))).read_bytes()
    assert records("--from", "r.jsonl")[0] == corrected
    rows = csv.DictReader(cli("identify", "--from", "r.jsonl", "--format", "csv").stdout.splitlines())
    assert [row["checked"] for row in rows] == ["true", ""]
    cli("identify", scan("a.png"), "-o", "r.jsonl", status=2)
    assert Path("r.jsonl").read_bytes() == before
    cli("identify", "a.png", "-o", save(record("a.png", checked=False)), status=2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (json.dumps(record("b.png"))[:70], "cut off"),
        (json.dumps(record("b.png", schema=2)), "newer"),
        (json.dumps(record("b.png", width="wide")), '"width" is "wide"'),
        (json.dumps(record("b.png", also="kannada")), r'lines\[0\]: words\[1\]: "script" is "kannada"'),
        ('{"file": "b.png", "script": "Knda"}', "not a result"),
        ("schema,source,page", "not JSON lines"),
        ('{"a": ' + "[" * 100_000, "nested"),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("command", ["identify -o old.jsonl", "identify -o out/", "sort -o out --move"])
def test_a_bad_record_is_named_and_nothing_changes(scan, cli, line, cause, command):
    before = Path(save(record(scan("a.png")), name="old.jsonl")).read_text()
    Path("r.jsonl").write_text(before + line)
    assert re.search(
        f"r.jsonl, line 2: .*{cause}", cli(*command.split(), "--from", "r.jsonl", status=1).stderr
    )
    assert (files("."), Path("old.jsonl").read_text()) == ({"a.png", "old.jsonl", "r.jsonl"}, before)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\n\n"])
def test_results_as_editors_and_shells_save_them(encoding, ending):
    failure = Failure(source="ಕ.pdf", code="encrypted", message="ಕ.pdf needs a password")
    lines = (json.dumps(each, ensure_ascii=False) for each in (failure.to_dict(), record("ಕ.png")))
    Path("r").write_bytes(ending.join(lines).encode(encoding))
    first, second = saved.read("r")
    assert (first, second.source, saved.is_results("r")) == (failure, "ಕ.png", True)


JUNK = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5)


@settings(max_examples=150)
@given(data=st.data(), value=JUNK | st.lists(JUNK, max_size=4) | st.dictionaries(st.text(max_size=4), JUNK))
def test_any_changed_field_is_read_or_refused_by_its_line(data, value):
    page = record("a.png", warnings=[PageWarning(code="unread-ink", message="", box=(0, 0, 1, 1)).to_dict()])
    part = data.draw(
        st.sampled_from([page, page["warnings"][0], page["lines"][0], page["lines"][0]["words"][0]])
    )
    part[data.draw(st.sampled_from(sorted(part)))] = value
    try:
        [read] = saved.read(save(page))
    except InputError as error:
        outcome = str(error).startswith("r.jsonl, line 1: ")
    else:
        outcome = Page.from_dict(Page.to_dict(read)).words == read.words
    assert outcome


def test_sort_keeps_folders_and_reports_why(scan, cli):
    warned = [{"code": "unread-ink", "message": "no words here"}]
    failure = Failure(source="in/b/x.pdf", code="encrypted", message="in/b/x.pdf needs a password")
    save(
        record(scan("in/a/book.tif"), "Latn", lines=[]),  # its pages lie apart, as a resumed run leaves them
        record(scan("in/a/=1+1.png"), confidence=0.5),
        record(scan("in/b/c/warned.png"), warnings=warned),
        record(scan("in/b/checked.png"), confidence=0.5, warnings=warned, checked=True),
        record(scan("in/brief.png"), "Taml", lines=[]),
        record("in/a/book.tif", page=2),
        record("in/gone.png"),
        failure.to_dict(),
    )
    cli("sort", "--from", "r.jsonl", "-o", "=out", "--keep-folders", "--report", "report.csv", status=1)
    wanted = ["review/a/=1+1.png", "review/b/c/warned.png", "Knda/b/checked.png", "Taml/brief.png"]
    assert files("=out") == {*wanted, "Knda/a/book.tif"}
    rows = list(csv.DictReader(Path("report.csv").read_text("utf-8-sig").splitlines()))
    assert [row["target"] for row in rows[:4]] == [f"'=out/{name}" for name in wanted]
    assert (rows[0]["script"], rows[0]["confidence"]) == ("Knda", "0.5")
    reasons = ["confidence under 0.8", "warning", "", "", "", "failed (not-found)", "failed (encrypted)"]
    assert [row["reason"].partition(":")[0] for row in rows] == reasons


def test_sort_takes_only_documents_that_contain_a_script(scan, cli):
    save(record(scan("in/a.png")), record(scan("in/b.tif")), record("in/b.tif", page=2, also="Latn"))
    cli("sort", "--from", "r.jsonl", "-o", "out", "--contains", "english", "--move")
    assert (files("in"), files("out")) == ({"a.png"}, {"Knda/b.tif"})
