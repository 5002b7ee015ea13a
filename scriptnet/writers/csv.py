"""One row a word, for spreadsheets. A line or page with nothing finer, or a failure, has a row too."""

import csv
import io
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from scriptnet.results import SCHEMA, Failure, Label, Page
from scriptnet.writers.format import Format, Reader, WrittenPage, printable
from scriptnet.writers.geometry import rotation_of

_FIRST_COLUMNS = (  # columns are only ever added at the end
    *("schema", "source", "page", "line", "word", "left", "top", "right", "bottom"),
    *("script", "confidence", "style", "page_script", "rotation", "error", "message"),
)
_SECOND_COLUMNS = (*_FIRST_COLUMNS, "other", "page_other", "line_rotation", "warnings")
_COLUMNS = (*_SECOND_COLUMNS, "block", "row", "vertical")
# A spreadsheet runs a cell that starts with one of these; the apostrophe is doubled to stay unambiguous.
_FORMULA = tuple("=+-@＝＋－＠'")

_Row = dict[str, object]
_Columns = tuple[str, ...]


def as_text(text: str) -> str:
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
    parts = printable(text).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(_FORMULA) else part for part in parts)


def _written(columns: _Columns, rows: Iterable[_Row]) -> str:
    buffer = io.StringIO()
    csv.DictWriter(buffer, columns, extrasaction="ignore").writerows(rows)
    return buffer.getvalue()


def _cells(label: Label, box: tuple[int, ...]) -> _Row:
    row: _Row = dict(zip(("left", "top", "right", "bottom"), box, strict=True))
    return row | {name: getattr(label, name) for name in ("script", "confidence", "style", "other")}


def _mark(flag: bool) -> str:
    return "true" if flag else ""


def _finest(page: Page) -> Iterator[_Row]:
    if not page.lines:
        yield _cells(page, (0, 0, page.width, page.height))
    for number, line in enumerate(page.lines, 1):
        shared: _Row = {"line": number, "line_rotation": rotation_of(line, page)}
        shared |= {"block": line.block, "row": line.row, "vertical": _mark(line.vertical)}
        if not line.words:
            yield shared | _cells(line, line.box)
        for place, word in enumerate(line.words, 1):
            yield shared | {"word": place, **_cells(word, word.box)}


def _page(columns: _Columns, page: Page, _place: int, _picture: bytes | None) -> str:
    shared: _Row = {"schema": SCHEMA, "source": as_text(page.source), "page": page.page}
    shared |= {"page_script": page.script, "page_other": page.other, "rotation": page.rotation}
    shared["warnings"] = " ".join(dict.fromkeys(warning.code for warning in page.warnings))
    if "checked" in columns:
        shared["checked"] = _mark(page.to_dict().get("checked", False))
    return _written(columns, (shared | row for row in _finest(page)))


def _failure(columns: _Columns, failure: Failure) -> str:
    row: _Row = {"schema": SCHEMA, "source": as_text(failure.source), "page": failure.page}
    return _written(columns, [row | {"error": failure.code, "message": as_text(failure.message)}])


def _entry(columns: _Columns, line: str) -> WrittenPage | None:
    try:
        cells = tuple(next(csv.reader([line])))
    except csv.Error as error:
        raise ValueError(line) from error
    if cells == columns:
        return None
    row = dict(zip(columns, cells, strict=True))
    if row["schema"] != str(SCHEMA):
        raise ValueError(line)
    return WrittenPage(row["source"], int(row["page"]) if row["page"] else None, bool(row["error"]))


def _with(columns: _Columns) -> Format:
    return Format(
        suffix=".csv",
        page=partial(_page, columns),
        failure=partial(_failure, columns),
        head=",".join(columns) + "\r\n",
        file_mark="\ufeff",  # without it Excel reads the names in a legacy code page
        reader=Reader(partial(_entry, columns), as_text),
    )


_CHECKED = _with((*_COLUMNS, "checked"))
_VARIANTS = (_with(_FIRST_COLUMNS), _with(_SECOND_COLUMNS), _with(_COLUMNS), _CHECKED)
FORMAT = replace(_with(_COLUMNS), earlier=_VARIANTS, with_checked=replace(_CHECKED, earlier=_VARIANTS))
