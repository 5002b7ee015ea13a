"""One row a word, for spreadsheets. A line or page with nothing finer, or a failure, has a row too."""

import csv
import io
from collections.abc import Iterable, Iterator

from scriptnet.results import SCHEMA, Failure, Label, Page
from scriptnet.writers.format import Entry, Format, Reader, printable

_COLUMNS = (
    *("schema", "source", "page", "line", "word", "left", "top", "right", "bottom"),
    *("script", "confidence", "style", "page_script", "rotation", "error", "message"),
)
# A spreadsheet runs a cell that starts with one of these; the apostrophe is doubled to stay unambiguous.
_FORMULA = tuple("=+-@＝＋－＠'")

_Row = dict[str, object]


def _as_text(text: str) -> str:
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
    parts = printable(text).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(_FORMULA) else part for part in parts)


def _written(rows: Iterable[_Row]) -> str:
    buffer = io.StringIO()
    csv.DictWriter(buffer, _COLUMNS).writerows(rows)
    return buffer.getvalue()


def _cells(label: Label, box: tuple[int, ...]) -> _Row:
    edges = dict(zip(("left", "top", "right", "bottom"), box, strict=True))
    return {**edges, "script": label.script, "confidence": label.confidence, "style": label.style}


def _finest(page: Page) -> Iterator[_Row]:
    if not page.lines:
        yield _cells(page, (0, 0, page.width, page.height))
    for number, line in enumerate(page.lines, 1):
        if not line.words:
            yield {"line": number, **_cells(line, line.box)}
        for place, word in enumerate(line.words, 1):
            yield {"line": number, "word": place, **_cells(word, word.box)}


def _page(page: Page, _place: int, _picture: bytes | None) -> str:
    shared: _Row = {"schema": SCHEMA, "source": _as_text(page.source), "page": page.page}
    shared |= {"page_script": page.script, "rotation": page.rotation}
    return _written(shared | row for row in _finest(page))


def _failure(failure: Failure) -> str:
    row: _Row = {"schema": SCHEMA, "source": _as_text(failure.source), "page": failure.page}
    return _written([row | {"error": failure.code, "message": _as_text(failure.message)}])


def _entry(line: str) -> Entry | None:
    try:
        cells = tuple(next(csv.reader([line])))
    except csv.Error as error:
        raise ValueError(line) from error
    if cells == _COLUMNS:
        return None
    row = dict(zip(_COLUMNS, cells, strict=True))
    if row["schema"] != str(SCHEMA):
        raise ValueError(line)
    return Entry(row["source"], int(row["page"]) if row["page"] else None, bool(row["error"]))


FORMAT = Format(
    suffix=".csv",
    page=_page,
    failure=_failure,
    head=",".join(_COLUMNS) + "\r\n",
    file_mark="\ufeff",  # without it Excel reads the names in a legacy code page
    reader=Reader(_entry, _as_text),
)
