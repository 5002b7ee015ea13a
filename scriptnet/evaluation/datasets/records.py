"""The records of a manifest: JSON lines, a JSON array, or a table as a spreadsheet saves it."""

import csv
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scriptnet.errors import UsageError
from scriptnet.textfiles import read_text

Records = Iterator[tuple[str, Any]]  # each with its place in the file, such as "line 3"

_TABLES, _JSON = (".csv", ".tsv", ".tab"), (".json", ".jsonl", ".ndjson")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")
# The headings that give each plain field. Where a table has several, the first here counts.
_HEADINGS = {
    "file": ("file", "filename", "filepath", "path", "image", "source"),
    "script": ("script", "label", "language"),
    **{field: (field,) for field in ("other", "level", "page", "rotation", "set", "style", "text", "schema")},
    **{field: (field,) for field in ("left", "top", "right", "bottom", "line", "word", "checked", "error")},
    **{field: (field.replace("_", ""),) for field in ("page_script", "page_other", "line_rotation")},
}
_BLANK = re.compile(r"[\s\ufeff]*")  # joining files leaves their byte-order marks within
_CELL_EDGES = re.compile(r"^[\s\ufeff\u200b]+|[\s\ufeff\u200b]+$")


@dataclass(frozen=True)
class CsvRecords:
    fields: frozenset[str]  # those that have a column
    rows: list[tuple[str, dict[str, str]]]  # each with its place; an empty cell is no field


def read_records(path: Path) -> Records | CsvRecords:
    suffix = path.suffix.lower()
    if suffix in _WORKBOOKS:
        raise UsageError(f"{path} is a workbook; save its sheet as CSV")
    # Excel's plain CSV is in the system's code page. A wrong guess at it names a file that is not there.
    text = read_text(path, otherwise="cp1252" if suffix in _TABLES else None)
    if not text.strip():
        return iter(())
    is_json = suffix in _JSON or (suffix not in _TABLES and text.lstrip().startswith(("{", "[")))
    return _json(text, path) if is_json else _table(text, path)


def _json(text: str, path: Path) -> Records:
    decoder, end, start, line = json.JSONDecoder(), 0, 0, 1
    while (blank := _BLANK.match(text, end)) and blank.end() < len(text):
        line, start = line + text.count("\n", start, blank.end()), blank.end()
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            # An object that lacks its end is found out only on the next line.
            wrong = line if text[start] == "{" and error.colno == 1 else error.lineno
            hint = "a manifest has one JSON object a line, or an array of them"
            raise UsageError(f"{path}, line {wrong}: not JSON ({error.msg}); {hint}") from error
        if isinstance(value, list):
            yield from ((f"item {number}", item) for number, item in enumerate(value, 1))
        else:
            yield f"line {line}", value


def _table(text: str, path: Path) -> CsvRecords:
    for delimiter in ",;\t|":
        rows = _rows(text, delimiter, path)
        # Whatever stands above the headings, such as a title, is passed over.
        if headings := next((row for _, row in rows if {"file", "script"} <= set(_columns(row))), None):
            break
    else:
        raise UsageError(f"{path} has no row of headings with 'file' and 'script'")
    columns, names = _columns(headings), _names(headings)
    if twice := [headings[column] for column in columns.values() if names.count(names[column]) > 1]:
        raise UsageError(f"{path} has two columns named '{twice[0]}'")
    records = []
    for line, row in rows:
        record = {field: row[column] for field, column in columns.items() if any(row[column : column + 1])}
        is_comment = row[0].startswith("#") and len(record) <= 1
        if is_comment or _names(row) == names:  # tables that were joined repeat their headings
            continue
        if any(row[len(headings) :]):
            hint = f"put a cell that holds {delimiter!r} in double quotes"
            raise UsageError(f"{path}, line {line}: more cells than headings; {hint}")
        records.append((f"line {line}", record))
    return CsvRecords(frozenset(columns), records)


def _rows(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with the line on which it starts."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines, line = text.split("\n"), 1
    try:
        for cells in reader:
            # Only a quoted cell may span lines. A stray quote would swallow the rows after it.
            if reader.line_num > line and "".join(lines[line - 1 : reader.line_num]).count('"') % 2:
                raise UsageError(f"{path}, line {line}: a double quote is never closed")
            if any(row := [_CELL_EDGES.sub("", cell) for cell in cells]):
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise UsageError(f"{path}, line {line}: {error}") from error


def _names(row: list[str]) -> list[str]:
    return [re.sub(r"[\s_#-]", "", cell.lower()) for cell in row]


def _columns(row: list[str]) -> dict[str, int]:
    """Where each field stands, if the row is one of headings."""
    names = _names(row)
    found = {field: [name for name in headings if name in names] for field, headings in _HEADINGS.items()}
    return {field: names.index(present[0]) for field, present in found.items() if present}
