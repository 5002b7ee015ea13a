import csv
import io
import json
from dataclasses import replace

import pytest

from scriptnet import Line, Page, PageWarning, Word, writers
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
SINHALA = {"script": "Zzzz", "other": "Sinh", "box": (0, 0, 9, 20)}
TROUBLED = replace(
    PAGE,
    script="Zzzz",
    other="Sinh",
    shares={"Zzzz": 1},
    lines=(Line(**SINHALA, rotation=0, words=(Word(**SINHALA),)), replace(LINE, rotation=270, words=())),
    warnings=(
        PageWarning(code="unread-ink", message="no words here", box=(1, 2, 30, 14)),
        PageWarning(code="undrawn-image", message="an image\nis lost"),
    ),
)


def rows(*pieces):
    return list(csv.DictReader(io.StringIO(writers.load("csv").head + "".join(pieces))))


@pytest.mark.parametrize("page", [PAGE, TROUBLED])
def test_jsonl_reads_back(page):
    assert Page.from_dict(json.loads(writers.load("jsonl").page(page, 0, None))) == page


def test_a_record_of_the_first_release_reads_whole():
    label = {"script": "Zzzz", "confidence": 0.9, "style": "print"}
    line = {"box": [1, 2, 8, 4], **label, "block": 3, "words": [{"box": [1, 2, 8, 4], **label}]}
    record = {"schema": 1, "source": "a.pdf", "page": 2, "width": 9, "height": 5, "dpi": 300.0}
    record |= {"rotation": 90, "rotation_confidence": 0.8, "skew": -0.4, **label, "shares": {"Zzzz": 1.0}}
    page = Page.from_dict(record | {"lines": [line]})
    written = writers.load("jsonl").page(page, 0, None).replace(' "other": null,', "")
    assert json.loads(written) == record | {"lines": [line]}
    assert (page.warnings, page.lines[0].rotation, page.exif_orientation) == ((), None, 1)


def test_text():
    assert writers.load("text").page(PAGE, 0, None).splitlines() == [
        "a.png, page 1: Knda (Kannada) 0.999; turn 90° clockwise; Knda 70%, Latn 30%",
        "  line  1  Knda 0.990  at    0,5      80,15    words: 2 Knda, 1 Latn",
    ]


def test_text_shows_warnings_other_scripts_and_turned_lines():
    form = writers.load("text")
    heading, *rest = form.page(TROUBLED, 0, None).splitlines()
    assert heading == "a.png, page 1: Zzzz (Other script: Sinhala, Sinh) 0.999; turn 90° clockwise"
    assert rest == [
        "  warning  unread-ink  at    1,2      30,14    no words here",
        r"  warning  undrawn-image  an image\u000ais lost",
        "  line  1  Zzzz (Sinh)  at    0,0       9,20    upright as it lies  words: 1 Zzzz (Sinh)",
        "  line  2  Knda 0.990  at    0,5      80,15    turn 270° clockwise",
    ]
    assert form.reader.entry(heading).source == "a.png"
    assert [form.reader.entry(line) for line in rest] == [None] * 4


def test_csv_has_the_later_columns_last():
    table = rows(*(writers.load("csv").page(page, 0, None) for page in (TROUBLED, PAGE)))
    assert list(table[0])[16:] == [
        "other",
        "page_other",
        "line_rotation",
        "warnings",
        "block",
        "row",
        "vertical",
    ]
    assert [list(row.values())[16:20] for row in table[:3]] == [
        ["Sinh", "Sinh", "0", "unread-ink undrawn-image"],
        ["", "Sinh", "270", "unread-ink undrawn-image"],
        ["", "", "90", ""],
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
