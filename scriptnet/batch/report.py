"""`sort --report`: a CSV with a row for each document."""

import csv
from pathlib import Path
from typing import IO

from scriptnet import outputs
from scriptnet.writers.csv import as_text

_COLUMNS = ("source", "target", "script", "confidence", "reason")


class SortReport:
    """Written a row at a time: after an interrupted --move, it is the record of where things went.

    An earlier report stays until there is a document to list.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._file: IO[str] | None = None
        self._waiting: list[tuple[object, ...]] = [_COLUMNS]

    def add(
        self, source: str, target: Path | None, script: str, confidence: float | None, reason: str
    ) -> None:
        if self._path is None:
            return
        sureness = "" if confidence is None else round(confidence, 4)
        self._waiting.append((as_text(source), as_text(str(target or "")), script, sureness, as_text(reason)))
        if target is not None:
            self._flush(self._path)

    def close(self) -> None:
        if self._path is None:
            return
        if self._file or not self._path.is_file() or not self._path.stat().st_size:
            self._flush(self._path)
        if self._file:
            self._file.close()

    def _flush(self, path: Path) -> None:
        if self._file is None:
            outputs.make_folder(path.parent)
            self._file = path.open("w", encoding="utf-8-sig", newline="")
        csv.writer(self._file).writerows(self._waiting)
        self._waiting.clear()
        self._file.flush()
