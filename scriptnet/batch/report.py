"""`sort --report`: a CSV with a row for each document."""

import csv
from pathlib import Path
from typing import IO

from scriptnet import outputs
from scriptnet.results import Failure
from scriptnet.writers.csv import as_text

_COLUMNS = ("source", "target", "script", "confidence", "reason")


class SortReport:
    """Written a row at a time: after an interrupted --move, it is the record of where things went.

    An earlier report stays until there is a document to list.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._file: IO[str] | None = None
        self._waiting: list[tuple[str, ...]] = [_COLUMNS]

    def add(self, source: str, target: Path, script: str, confidence: float, reason: str) -> None:
        self._waiting.append((source, str(target), script, str(round(confidence, 4)), reason))
        self._flush()

    def fail(self, failure: Failure) -> None:
        self._waiting.append((failure.source, "", "", "", reason_of(failure)))
        if failure.code != "not-found":  # which a mistyped path gives
            self._flush()

    def close(self) -> None:
        if self._path and (self._file or not self._path.is_file() or not self._path.stat().st_size):
            self._flush()
        if self._file:
            self._file.close()

    def _flush(self) -> None:
        if self._path:
            if self._file is None:
                outputs.make_folder(self._path.parent)
                self._file = self._path.open("w", encoding="utf-8-sig", newline="")
            csv.writer(self._file).writerows(map(as_text, row) for row in self._waiting)
            self._file.flush()
        self._waiting.clear()


def reason_of(failure: Failure) -> str:
    return f"failed ({failure.code}): {failure.message}"
