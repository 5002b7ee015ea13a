"""Reads a file of results a record at a time, and finds the images that it names."""

import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from scriptnet.errors import InputError
from scriptnet.outputs import STANDARD_STREAM
from scriptnet.results import Failure
from scriptnet.saved.records import RecordError, SavedPage, parse
from scriptnet.textfiles import declared_encoding

_LONGEST_LINE = 1 << 26  # characters; a page of 100,000 words takes a sixth of that


def read(results: str | Path, name: str | None = None) -> Iterator[SavedPage | Failure]:
    """Each record in turn. The first bad one raises InputError, with its line and the cause."""
    for number, line in _lines(results):
        try:
            yield parse(_decoded(line))
        except RecordError as error:
            raise InputError(f"{name or results}, line {number}: {error}", error.code) from None


def check(results: str | Path) -> int:
    """Read to the end, for a command that must not begin on a bad file. Gives the number of records."""
    return sum(1 for _ in read(results))


def is_results(path: str | Path) -> bool:
    """Whether a file starts as results do, and not as a manifest."""
    try:
        first = next((json.loads(line) for _, line in _lines(path)), None)
    except (InputError, ValueError, RecursionError):
        return False
    return isinstance(first, dict) and "schema" in first and "source" in first and "file" not in first


def find_image(source: str, results: str | Path) -> Path:
    """The file that a record names: from the current folder, or else from that of the results."""
    if source == STANDARD_STREAM:
        raise InputError("- was read from standard input, so its image cannot be opened again", "not-found")
    for path in (Path(source), Path(results).parent / source):
        if os.path.isfile(path):  # noqa: PTH113 (pathlib raises for a name that is too long)
            return path
    raise InputError(f"{source} is not found, from here or from the folder of {results}", "not-found")


def _lines(results: str | Path) -> Iterator[tuple[int, str]]:
    try:
        with _opened(results) as file:
            for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
                # Files that were joined have a byte-order mark at each seam.
                if (line := line.removeprefix("\ufeff")) and not line.isspace():
                    yield number, line
    except OSError as error:
        code = "not-found" if isinstance(error, FileNotFoundError) else "unreadable"
        raise InputError(f"cannot read {results}: {error.strerror}", code) from error
    except UnicodeError as error:
        raise InputError(f"{results} is cut off or damaged: {error}") from error


@contextmanager
def _opened(results: str | Path) -> Iterator[IO[str]]:
    piped = results == STANDARD_STREAM
    with open(sys.stdin.fileno() if piped else results, "rb", closefd=not piped) as file:
        yield io.TextIOWrapper(file, declared_encoding(file.peek(4)), "surrogateescape")


def _decoded(line: str) -> object:
    if not line.lstrip().startswith("{") or line.strip() == "{":
        raise RecordError(
            "not JSON lines, with a whole record on each line, as identify --format jsonl writes"
        )
    try:
        return json.loads(line)
    except json.JSONDecodeError as error:
        if len(line) >= _LONGEST_LINE:
            raise RecordError("the record is too long", "too-large") from None
        if not line.endswith("\n") or error.pos >= len(line) - 1:
            raise RecordError(
                "the record is cut off; identify --resume finishes a run", "truncated"
            ) from None
        raise RecordError(f"not valid JSON at column {error.colno} ({error.msg})") from None
    except (ValueError, RecursionError):
        raise RecordError("not valid JSON: nested too deeply, or with too long a number") from None
