import csv
import io
import json

import pytest

from scriptnet import Line, Page, Word, writers
from scriptnet.results import Failure

WORDS = tuple(
    Word(script=script, confidence=0.98, box=(left, 5, left + 20, 15))
    for script, left in (("Knda", 0), ("Knda", 30), ("Latn", 60))
)
LINE = Line(script="Knda", confidence=0.99, box=(0, 5, 80, 15), words=WORDS)
FACTS = {
    "width": 90,
    "height": 20,
    "script": "Knda",
    "confidence": 0.999,
    "shares": {"Latn": 0.3, "Knda": 0.7},
}
PAGE = Page(source="a.png", rotation=90, lines=(LINE,), **FACTS)


def rows(*pieces):
    return list(csv.DictReader(io.StringIO(writers.load("csv").head + "".join(pieces))))


def test_jsonl_reads_back():
    assert Page.from_dict(json.loads(writers.load("jsonl").page(PAGE, 0, None))) == PAGE


def test_text():
    assert writers.load("text").page(PAGE, 0, None).splitlines() == [
        "a.png, page 1: Knda (Kannada) 0.999; turn 90° clockwise; Knda 70%, Latn 30%",
        "  line  1  Knda 0.990  at    0,5      80,15    words: 2 Knda, 1 Latn",
    ]


def test_csv_has_a_row_a_word_and_loses_no_blank_page_or_failure():
    form = writers.load("csv")
    blank = Page(source="b.png", width=9, height=9, script="Zxxx")
    failure = Failure(source="c.png", code="empty", message="c.png is empty")
    table = rows(form.page(PAGE, 0, None), form.page(blank, 1, None), form.failure(failure))
    assert [(r["source"], r["word"], r["left"], r["script"], r["error"]) for r in table] == [
        ("a.png", "1", "0", "Knda", ""),
        ("a.png", "2", "30", "Knda", ""),
        ("a.png", "3", "60", "Latn", ""),
        ("b.png", "", "0", "Zxxx", ""),
        ("c.png", "", "", "", "empty"),
    ]


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("@a", "'@a"),
        (" -2", "' -2"),
        ("+1", "'+1"),
        ("\t=1", r"\u0009=1"),
        ("a;=1", "a;'=1"),
    ],
)
def test_csv_cells_stay_text(name, cell):
    (row,) = rows(writers.load("csv").failure(Failure(source=name, code="empty", message=f"{name} is empty")))
    assert (row["source"], row["message"]) == (cell, f"{cell} is empty")
