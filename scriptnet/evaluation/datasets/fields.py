"""Checks the fields that manifests and tables share, as people and spreadsheets write them."""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from scriptnet.errors import UsageError
from scriptnet.results import Box

_SCHEMA = 1  # of manifests and of identify's CSV alike

Record = Mapping[str, Any]


@contextmanager
def checking(data: Path, place: str) -> Iterator[None]:
    """Reports a missing or wrong field with its file and place."""
    try:
        yield
    except KeyError as error:
        raise UsageError(f"{data}, {place}: the field {error} is missing") from error
    except (TypeError, ValueError) as error:
        raise UsageError(f"{data}, {place}: {error}") from error


def check_schema(record: Record) -> None:
    if whole(record.get("schema", _SCHEMA)) != _SCHEMA:
        raise ValueError(f"it has schema {record['schema']!r}, and this scriptnet reads {_SCHEMA}")


def whole(value: Any) -> Any:
    """A whole number, also where it is written "90", 90.0, "90,00" or "9E+01"; anything else as it is."""
    # Three digits after the mark are left alone, as they may be thousands.
    if re.fullmatch(r"\+?\d{1,9}([.,]\d{1,2})?([eE]\+?0?\d)?", text := str(value).strip()):
        number = float(text.replace(",", "."))
        return int(number) if number.is_integer() else value
    return value


def page(record: Record) -> int | None:
    if (number := whole(record.get("page"))) is not None and not (isinstance(number, int) and number >= 1):
        raise ValueError(f"'page' must be a whole number from 1, not {number!r}")
    return number


def rotation(record: Record, field: str = "rotation") -> int:
    if (degrees := whole(record.get(field, 0))) not in (0, 90, 180, 270):
        raise ValueError(f"'{field}' must be 0, 90, 180 or 270, not {degrees!r}")
    return degrees


def style(stated: object, set_name: str) -> str:
    return str(stated or "").strip().lower() or ("hand" if set_name.lower().startswith("hand") else "print")


def box(edges: object) -> Box:
    try:
        left, top, right, bottom = (round(float(edge)) for edge in (edges if isinstance(edges, list) else ()))
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"a box must be four numbers, not {edges!r}") from None
    if right < left or bottom < top:
        raise ValueError(f"the box {edges} is not left, top, right, bottom")
    return left, top, right, bottom


def path(file: Any, folders: Sequence[Path]) -> Path:
    """The file, in the first of the folders that has it.

    Windows writes backslashes, and macOS may store a letter and its signs decomposed. In a CSV file,
    an apostrophe keeps a name from being run as a formula.
    """
    if not isinstance(file, str) or "\0" in file:
        raise ValueError(f"'file' must be a path, not {file!r}")
    slashed = file.replace("\\", "/")
    composed = (unicodedata.normalize(form, slashed) for form in ("NFC", "NFD"))
    spellings = (file, slashed, *composed, re.sub(r"(^|;)'", r"\1", slashed))
    places = (folder / name for folder in folders for name in spellings)
    return next(filter(os.path.lexists, places), folders[0] / slashed)
