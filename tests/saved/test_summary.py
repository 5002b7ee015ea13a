import json
from collections import Counter
from dataclasses import replace

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from scriptnet import saved, writers
from scriptnet.cli import main
from scriptnet.results import Failure, Line, Page, PageWarning, Word
from scriptnet.saved.summary.counting import Summary


def page_of(source, *codes, **fields):
    """The first word gives the page its script. `Zzzz:Sinh` is a script that `other` names."""
    words = []
    for place, code in enumerate(codes):
        script, _, other = code.partition(":")
        label = {"script": script, "other": other or None, "confidence": 0.99, "style": "print"}
        words.append(Word(box=(90 * place, 0, 90 * place + 80, 20), **label))
    label = {name: getattr(words[0], name) for name in label} if words else {"script": "Zxxx"}
    lines = (Line(box=(0, 0, 900, 20), words=tuple(words), **label),) if words else ()
    return Page(**{"source": source, "width": 900, "height": 90, "lines": lines, **label, **fields})


def figures_of(*results, **added):
    return Summary([saved.records.parse(result.to_dict() | added) for result in results], 0.9).to_dict()


ARCHIVE = (
    page_of("a.pdf", "Knda", "Knda", "Latn", "Zyyy"),
    page_of("b.png", "Deva", "Latn", rotation=180, style="hand", confidence=0.6),
    page_of("a.pdf", "Knda", "Latn", page=2, warnings=(PageWarning(code="unread-ink", message="look"),) * 2),
    page_of("a.pdf", page=3),
    Failure(source="a.pdf", page=4, code="corrupt", message="a.pdf page 4 is corrupt"),
    page_of("c.png", "Zzzz:Sinh", "Zzzz:Olck"),
    Failure(source="d.pdf", code="encrypted", message="d.pdf needs a password"),
)


@pytest.fixture
def results(tmp_path):
    form, path = writers.load("jsonl"), tmp_path / "results.jsonl"
    path.write_text(
        "".join(form.page(r, 0, None) if isinstance(r, Page) else form.failure(r) for r in ARCHIVE)
    )
    return path


def summarise(*arguments):
    return CliRunner().invoke(main, ["summary", *map(str, arguments)])


def test_the_figures(results):
    figures = json.loads(summarise(results, "--format", "json").stdout)
    assert [figures[name] for name in ("documents", "pages", "words", "failures")] == [3, 5, 10, 2]
    scripts = figures["scripts"]
    assert scripts["Knda"] == {"documents": 1, "pages": 2, "words": 3, "found_on": 2}
    assert scripts["Latn"] == {"documents": 0, "pages": 0, "words": 3, "found_on": 3}
    assert scripts["Zxxx"]["pages"] == 1 and "Sinh" not in scripts
    assert (scripts["Zzzz"]["words"], scripts["Zzzz"]["other"]["Sinh"]["documents"]) == (2, 1)
    together = {"+".join(each["scripts"]): each["pages"] for each in figures["together"]}
    assert together == {"Knda+Latn": 2, "Deva+Latn": 1, "Olck+Sinh": 1}
    assert (figures["styles"]["hand"]["pages"], figures["styles"]["print"]["pages"]) == (1, 3)
    assert [figures[name] for name in ("turned", "doubtful", "warned")] == [1, 1, 1]
    assert (figures["warnings"], figures["errors"]) == ({"unread-ink": 1}, {"corrupt": 1, "encrypted": 1})
    assert figures["languages"] == {"eng": 3, "kan": 2, "hin": 1, "sin": 1}


def test_the_text(results):
    rows = [" ".join(line.split()) for line in summarise(results).stdout.splitlines()]
    assert rows[0] == "Documents: 3 Pages: 5 Words: 10 Failures: 2"
    assert {"Kannada (Knda) 1 2 3 2", "Kannada + Latin 2", "kan 2", "none for Ol Chiki (Olck) 1"} <= set(rows)
    assert "Doubtful (below 50%) 0" in " ".join(summarise(results, "--min-confidence", 0.5).stdout.split())


def test_a_stray_word_brings_no_script_or_language():
    page = page_of("a", "Knda", "Telu")
    words = (page.words[0], replace(page.words[1], confidence=0.5))
    page = replace(page, lines=(replace(page.lines[0], words=words),))
    figures = figures_of(page)
    assert (figures["together"], figures["languages"], figures["doubtful_words"]) == ([], {"kan": 1}, 1)
    assert figures_of(page, checked=True)["doubtful_words"] == 0


def test_results_without_words_and_vertical_lines():
    japanese = page_of("a", "Jpan")
    japanese = replace(japanese, lines=(replace(japanese.lines[0], words=(), vertical=True),))
    mixed = page_of("b", "Knda", lines=(), shares={"Knda": 0.6, "Latn": 0.4})
    figures = figures_of(japanese, mixed)
    assert set(figures["languages"]) == {"jpn", "jpn_vert", "kan", "eng"}
    assert figures["scripts"]["Latn"] == {"documents": 0, "pages": 0, "words": 0, "found_on": 1}


CODES = st.lists(st.sampled_from(["Knda", "Latn", "Zyyy", "Zzzz", "Zzzz:Sinh", "Shrd"]), max_size=4)


@given(st.lists(st.tuples(st.sampled_from("abc"), CODES), max_size=8))
def test_the_counts_add_up_in_any_order(drawn):
    pages = [page_of(source, *codes) for source, codes in drawn]
    figures = figures_of(*pages)
    assert json.dumps(figures) == json.dumps(figures_of(*pages[::-1]))
    words = Counter(word.script for page in pages for word in page.words)
    assert set(figures["scripts"]) == {*words, *(page.script for page in pages)}
    for code, counts in figures["scripts"].items():
        own = [page.source for page in pages if page.script == code]
        assert (counts["documents"], counts["pages"], counts["words"]) == (
            len(set(own)),
            len(own),
            words[code],
        )
        assert counts["pages"] <= counts["found_on"] <= len(pages)


@pytest.mark.parametrize(
    ("name", "start"), [("s.json", "{"), ("s.HTML", "<!DOCTYPE"), ("s.log", "Documents")]
)
def test_the_ending_chooses_the_format_and_a_copy_may_be_replaced(results, tmp_path, name, start):
    assert summarise(results, "-o", tmp_path / name).exit_code == 0
    (copy := tmp_path / f"copy-{name}").write_bytes((tmp_path / name).read_bytes())
    assert summarise(results, "-o", copy).exit_code == 0 and copy.read_text("utf-8").startswith(start)


def test_nothing_else_is_overwritten(results, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("mine")
    (other := tmp_path / "other.json").write_bytes(before := results.read_bytes())
    for output in results, other, notes, tmp_path / "s.csv", f"{tmp_path}/new/":
        assert summarise(results, "-o", output).exit_code == 2
    assert (results.read_bytes(), other.read_bytes(), notes.read_text()) == (before, before, "mine")


def test_results_that_are_cut_off_leave_the_last_summary(results, tmp_path):
    summarise(results, "-o", output := tmp_path / "s.html")
    before = output.read_bytes()
    results.write_bytes(results.read_bytes()[:-20])
    outcome = summarise(results, "-o", output)
    assert outcome.exit_code and "line 7: the record is cut off" in outcome.stderr
    assert output.read_bytes() == before


@pytest.mark.parametrize("form", ["text", "json", "html"])
def test_empty_results(tmp_path, form):
    (empty := tmp_path / "empty.jsonl").touch()
    outcome = summarise(empty, "--format", form)
    assert outcome.exit_code == 0 and "documents" in outcome.stdout.lower()
