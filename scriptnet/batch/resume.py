"""Find what an earlier run's output already holds."""

from collections.abc import Iterator
from typing import IO

from scriptnet.errors import UsageError
from scriptnet.writers.format import Entry, Format, Reader

_BOM = "\ufeff"
_LONGEST_LINE = 1 << 26


class Kept:
    """The pages in an output file, and `length`, the bytes of it that are whole."""

    def __init__(self, file: IO[bytes], name: str, form: Format, reader: Reader) -> None:
        self._spelling = reader.spelling
        self._pages: dict[str, set[int | None] | int | None] = {}
        self.pages = self.failures = self.length = 0
        last: Entry | None = None
        last_start = 0
        for start, end, entry in _entries(file, name, form, reader):
            self.length = end
            if entry and (entry != last or reader.one_line_a_page):
                self._add(last)
                last, last_start = entry, start
        if last and not last.failed and not reader.one_line_a_page:
            self.length = last_start
        else:
            self._add(last)
        if not self._pages:
            self.length = 0

    def has(self, source: str, page: int | None) -> bool:
        held = self._pages.get(self._spelling(source), 0)
        return page in held if isinstance(held, set) else page == held

    def _add(self, entry: Entry | None) -> None:
        if entry is None:
            return
        self.failures += entry.failed
        self.pages += not entry.failed
        # Most files have one page, and a set for each of a million would take 200 MB.
        held = self._pages.setdefault(entry.source, entry.page)
        if isinstance(held, set):
            held.add(entry.page)
        elif held != entry.page:
            self._pages[entry.source] = {held, entry.page}


def as_begun(file: IO[bytes], form: Format) -> Format:
    """The version of a format that a file is in, so that all its rows have the same columns."""
    file.seek(0)
    first = file.readline(_LONGEST_LINE).decode("utf-8", "replace").removeprefix(_BOM)
    file.seek(0)
    known = (old for old in form.earlier if first.endswith("\n") and first.strip() == old.head.strip())
    return next(known, form)


def _entries(
    file: IO[bytes], name: str, form: Format, reader: Reader
) -> Iterator[tuple[int, int, Entry | None]]:
    """Each whole line's start, end and entry. A file of another kind is refused before any of it is cut."""
    start = number = 0
    while data := file.readline(_LONGEST_LINE):
        number += 1
        line = data.decode("utf-8", "replace").removeprefix(_BOM).rstrip("\r\n")
        halved = not data.endswith(b"\n") and len(data) < _LONGEST_LINE and "\r" not in line
        if halved and (start or _could_begin(data, form, reader)):
            return
        try:
            entry = reader.entry(line) if line.strip() else None
            if not data.endswith(b"\n"):
                raise ValueError(line)
        except ValueError:
            raise UsageError(
                f"cannot resume: line {number} of {name} is not as this --format writes it (in UTF-8); "
                "give the format of the first run, or leave out --resume to start again"
            ) from None
        if entry or line.strip():
            yield start, start + len(data), entry
        start += len(data)


def _could_begin(data: bytes, form: Format, reader: Reader) -> bool:
    """Whether half a first line can be ours."""
    for mark in (_BOM, ""):
        beginning = (mark + (form.head or reader.beginning)).encode()
        if beginning.startswith(data) or data.startswith(beginning):
            return True
    return False
