"""A table with a row for each boxed word or line, such as `identify`'s CSV after a spreadsheet."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from scriptnet.evaluation.datasets import fields
from scriptnet.evaluation.datasets.entries import Entry, TrueBox, joined, letters_in
from scriptnet.evaluation.datasets.fields import Record
from scriptnet.evaluation.datasets.labels import Labels
from scriptnet.evaluation.datasets.records import CsvRecords
from scriptnet.evaluation.datasets.saved_results import only_checked

_EDGES = ("left", "top", "right", "bottom")
_NUMBERED = {"line", "word"}  # identify numbers each row's line and word
# Its pixels are whole, so a mark before three digits sets off the thousands, as in 1.012.
_THOUSANDS = re.compile(r"^([1-9]\d{0,2})[.,'\s](?=\d{3}\b)")
# A column of tick boxes is saved with one of these in every row that has no tick.
_UNTICKED = {"", "0", "no", "false", "falsch", "faux", "falso", "onwaar"}


def has_boxes(table: CsvRecords) -> bool:
    """With one row an image, box columns may only say where that image was cut from."""
    if not table.fields.issuperset(_EDGES):
        return False
    pages = {(row.get("file"), row.get("page")) for _, row in table.rows}
    return table.fields >= _NUMBERED or len(pages) < len(table.rows)


@dataclass
class _LabelledLine:
    rotation: int
    label: TrueBox | None = None  # from a row of its own
    words: dict[object, TrueBox | None] = field(default_factory=dict)  # by number; None is unlabelled


@dataclass
class _Page:
    rotation: int
    set: str
    stated: TrueBox | None = None
    checked: bool = False
    styles: Counter[str | None] = field(default_factory=Counter)
    lines: dict[object, _LabelledLine] = field(default_factory=dict)  # by number


def read(path: Path, table: CsvRecords, labels: Labels) -> list[Entry]:
    pages: dict[tuple[str, int], _Page] = {}
    for place, row in table.rows:
        if "error" in row:
            continue
        with fields.checking(path, place):
            fields.check_schema(row)
            key = row["file"], fields.page(row) or 1
            page = pages.setdefault(key, _Page(fields.rotation(row), row.get("set", "")))
            _add(page, row, labels, numbered=table.fields >= _NUMBERED)
    # identify names an image from where it ran; a person, from the table.
    folders = [Path(), path.parent] if table.fields >= _NUMBERED else [path.parent]
    entries = (
        (_entry(fields.path(file, folders), n, page), page.checked) for (file, n), page in pages.items()
    )
    return only_checked((entry, checked) for entry, checked in entries if entry)


def _add(page: _Page, row: Record, labels: Labels, numbered: bool) -> None:
    page.checked |= row.get("checked", "").lower() not in _UNTICKED
    page.styles[row.get("style")] += 1
    edges = (_THOUSANDS.sub(r"\1", row[edge]) if numbered else row[edge] for edge in _EDGES)
    box, truth = fields.box([fields.whole(edge) for edge in edges]), None
    if "script" in row:
        truth = TrueBox(
            box, letters=letters_in(row.get("text")), **labels.of(row["script"], row.get("other"))
        )
    if numbered and not _NUMBERED & row.keys() and box[:2] == (0, 0):  # a page with nothing finer
        page.stated = truth
        return
    if "page_script" in row and not page.stated:
        page.stated = TrueBox(box, **labels.of(row["page_script"], row.get("page_other")))
    turn = fields.rotation(row, "line_rotation") if "line_rotation" in row else page.rotation
    line = page.lines.setdefault(fields.whole(row.get("line")), _LabelledLine(turn))
    if numbered and "line" in row and "word" not in row:
        line.label = truth
    else:
        number = fields.whole(row.get("word", box))
        line.words[box if number in line.words else number] = truth  # a copied row is a further word


def _entry(path: Path, number: int, page: _Page) -> Entry | None:
    """Where rows were taken out, those that remain say nothing of their line or page."""
    words = list(dict.fromkeys(w for line in page.lines.values() for w in line.words.values() if w))
    lines = [line.label for line in page.lines.values() if line.label]
    whole = page.stated
    if (
        None not in page.lines
        and _unbroken(page.lines)
        and all(_unbroken(n.words) for n in page.lines.values())
    ):
        for line in page.lines.values():
            if own := [word for word in line.words.values() if word]:
                lines.append(joined(own, line.rotation))
        whole = joined(words or lines, page.rotation, whole) if words or lines else whole
    elif not whole and (words or lines):
        whole = joined(words or lines, page.rotation)
    if whole is None:
        return None
    style = max(filter(None, page.styles), key=page.styles.__getitem__, default=None)
    return Entry(
        path=path,
        script=whole.script,
        other=whole.other,
        set=page.set,
        style=fields.style(style, page.set),
        page=number,
        rotation=page.rotation,
        words=tuple(words),
        lines=tuple(lines),
    )


def _unbroken(numbered: Iterable[object]) -> bool:
    numbers = {number for number in numbered if isinstance(number, int)}
    return numbers == set(range(1, len(numbers) + 1))
