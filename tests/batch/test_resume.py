import os
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet import Line, Page, UsageError, Word, outputs, writers
from scriptnet.batch.output import Run, StreamOutput
from scriptnet.batch.work import Answer
from scriptnet.results import Failure
from scriptnet.writers.format import WrittenPage

FORMS = ("jsonl", "csv", "text")


def answer(source, number):
    words = (Word(script="Knda", confidence=0.9, box=(0, 0, 5, 5)), Word(script="Latn", box=(6, 0, 9, 5)))
    lines = (Line(script="Knda", box=(0, 0, 9, 5), words=words),)
    return Answer(Page(source=source, page=number, width=9, height=5, script="Knda", lines=lines))


def written(form, outcomes, resume=True):
    with closing(StreamOutput(writers.load(form), Path("out"), resume, Run(), ())) as output:
        output.begin()
        for outcome in outcomes:
            place = outcome.page if isinstance(outcome, Answer) else outcome
            if not output.has(place.source, place.page):
                output.write(outcome)
    return Path("out").read_bytes()


RUN = (
    answer("ಕ.tif", 1),
    Failure(source="ಕ.tif", page=2, code="too-large", message="ಕ.tif page 2 is too large: 9 x 9"),
    Failure(source="=b, c.pdf", code="encrypted", message="=b, c.pdf needs a password"),
    answer("'=b, c.pdf", 1),
    answer(os.fsdecode(b"\xe9\n.png"), 1),
)


@pytest.mark.parametrize("form", FORMS)
def test_a_run_cut_anywhere_ends_as_an_unbroken_one(form):
    whole = written(form, RUN)
    near_ends = (cut for cut in range(len(whole) + 1) if b"\n" in whole[max(0, cut - 2) : cut + 2])
    for cut in sorted({*range(5), *range(0, len(whole), 23), *near_ends}):
        Path("out").write_bytes(whole[:cut])
        assert written(form, RUN) == whole, cut


@pytest.mark.parametrize("form", FORMS)
@given(names=st.lists(st.text(min_size=1), min_size=1, max_size=3, unique=True))
def test_any_name_is_known_again(form, names):
    run = [answer(name, number) for name in names for number in (1, 2)]
    assert written(form, run, resume=False) == written(form, run)


@pytest.mark.parametrize("form", FORMS)
def test_a_file_saved_again_on_windows(form):
    lines = written(form, RUN).decode("utf-8-sig").splitlines()
    Path("out").write_bytes(("\r\n\r\n".join(lines) + "\r\n\r\n").encode("utf-8-sig"))
    assert [line for line in written(form, RUN).decode("utf-8-sig").splitlines() if line] == lines


@pytest.mark.parametrize(("form", "other"), [(a, b) for a in FORMS for b in FORMS if a != b])
def test_another_formats_file_is_refused_whole(form, other):
    before = written(other, RUN)
    with pytest.raises(UsageError, match="line 1 of out"):
        written(form, RUN)
    assert Path("out").read_bytes() == before


def test_a_csv_of_the_first_release_goes_on_in_its_own_columns():
    old = (
        "\ufeffschema,source,page,line,word,left,top,right,bottom,script,confidence,style,page_script,"
        "rotation,error,message\r\n1,a.tif,1,1,1,0,0,5,5,Deva,0.5,print,Deva,0,,\r\n"
    )
    rest = "1,a.tif,2,1,1,0,0,5,5,Knda,0.9,,Knda,0,,\r\n1,a.tif,2,1,2,6,0,9,5,Latn,,,Knda,0,,\r\n"
    Path("out").write_bytes((old + rest[:50]).encode())
    assert written("csv", [answer("a.tif", 1), answer("a.tif", 2)]).decode() == old + rest


def test_old_mac_line_ends_are_not_taken_for_half_a_line():
    Path("out").write_bytes(written("jsonl", RUN).replace(b"\n", b"\r"))
    with pytest.raises(UsageError, match="line 1 of out"):
        written("jsonl", RUN)


def test_the_command_does_only_the_rest_and_remembers_failures(scan, cli):
    scan("in/b.tif", 3)
    Path("in/c.png").touch()
    arguments = ("identify", "in", "--format", "jsonl", "--output", "in/out.jsonl", "--resume")
    cli(*arguments, "--pages", "2", status=1)
    scan("in/a.png")
    summary = cli(*arguments, status=1).stderr
    assert summary.startswith("3 pages")
    assert "kept 1 page and 1 failure from before" in summary
    assert len(Path("in/out.jsonl").read_text().splitlines()) == 5


def test_a_folder_is_resumed_by_its_files(scan, cli):
    arguments = ("identify", scan("a.tif", 3), "--format", "hocr", "--output", "out/")
    cli(*arguments)
    first, second, third = sorted(Path("out").iterdir())
    whole = second.read_bytes()
    first.write_text("kept"), second.unlink()
    assert "kept 2 pages" in cli(*arguments, "--resume").stderr
    assert sorted(Path("out").iterdir()) == [first, second, third]
    assert (first.read_text(), second.read_bytes()) == ("kept", whole)


@pytest.mark.parametrize("form", ["csv", "text"])
def test_the_last_page_of_an_interrupted_run_stays_until_it_is_done_again(form):
    a, b, c = (answer(name, 1) for name in "abc")
    lines = sorted(written(form, [a, b, c]).splitlines())
    interrupted = written(form, [a, b], resume=False)
    outputs.remember(Path("out"), finished=False)
    assert written(form, [a]) == interrupted
    assert sorted(written(form, [a, c]).splitlines()) == lines
    assert sorted(written(form, [a, c, b]).splitlines()) == lines


@pytest.mark.parametrize(
    "name", ["a: failed (x): b.png", "a, page 2: Knda (Kannada)", "a, page 2", "  line  1  Knda x"]
)
def test_a_name_that_reads_like_a_result_is_only_a_name(name):
    entry = writers.load("text").reader.entry
    failure = Failure(source=name, code="empty", message=f"{name} is empty")
    heading, *_, failed = written("text", [answer(name, 3), failure], resume=False).decode().splitlines()
    assert (entry(heading), entry(failed)) == (WrittenPage(name, 3, False), WrittenPage(name, None, True))
