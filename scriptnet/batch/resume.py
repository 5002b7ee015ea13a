"""Find what an earlier run's output already holds."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO

from scriptnet.errors import UsageError
from scriptnet.outputs import notes
from scriptnet.writers.format import Format, Reader, WrittenPage

_BOM = "\ufeff"
_LONGEST_LINE = 1 << 26


class Kept:
    """The pages in an output file, and `length`, the bytes of it that are whole.

    Where a page takes several lines and the file was not `finished`, its last page may lack some.
    That one is `doubtful`, and its bytes lie between `length` and `end`.
    """

    def __init__(self, file: IO[bytes], name: str, form: Format, command: str, finished: bool) -> None:
        assert form.reader
        reader = form.reader
        self._spelling = reader.spelling
        self._pages: dict[str, set[int | None] | int | None] = {}
        self.pages = self.failures = self.end = 0
        self.doubtful: WrittenPage | None = None
        last: WrittenPage | None = None
        last_start = 0
        for start, end, entry in _entries(file, name, form, reader):
            self.end = end
            if entry and entry.command not in (None, command):
                raise UsageError(f"cannot resume: {name} holds the results of scriptnet {entry.command}")
            if entry and (entry != last or reader.one_line_a_page):
                self._add(last)
                last, last_start = entry, start
        self.length = self.end if last else 0
        if last and not (last.failed or reader.one_line_a_page or finished):
            self.length, self.doubtful = last_start, last
        else:
            self._add(last)

    def is_doubtful(self, source: str, page: int) -> bool:
        return self.doubtful == WrittenPage(self._spelling(source), page, failed=False)

    def has(self, source: str, page: int | None) -> bool:
        held = self._pages.get(self._spelling(source), 0)
        return page in held if isinstance(held, set) else page == held

    def _add(self, entry: WrittenPage | None) -> None:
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


def refuse_other_options(earlier: Mapping[str, str] | None, now: Mapping[str, str], output: Path) -> None:
    """One output must not mix answers to different questions. Results with no note of theirs pass."""
    changed = [name for name, value in (earlier or {}).items() if now.get(name, value) != value]
    if earlier and "command" in changed:
        raise UsageError(f"cannot resume: {output} holds the results of scriptnet {earlier['command']}")
    if changed:
        raise UsageError(
            f"cannot resume: {output} was begun with another choice of {' and '.join(changed)}; "
            "give the options of the first run, or leave out --resume to start again"
        )


def as_begun(file: IO[bytes], form: Format) -> Format:
    """The version of a format that a file is in, so that all its rows have the same columns."""
    file.seek(0)
    first = file.readline(_LONGEST_LINE).decode("utf-8", "replace").removeprefix(_BOM)
    file.seek(0)
    known = (old for old in form.earlier if first.endswith("\n") and first.strip() == old.head.strip())
    return next(known, form)


def _entries(
    file: IO[bytes], name: str, form: Format, reader: Reader
) -> Iterator[tuple[int, int, WrittenPage | None]]:
    """Each whole line's start, end and entry. A file of another kind is refused before any of it is cut."""
    start = number = 0
    while data := file.readline(_LONGEST_LINE):
        number += 1
        line = data.decode("utf-8", "replace").removeprefix(_BOM).rstrip("\r\n")
        halved = not data.endswith(b"\n") and len(data) < _LONGEST_LINE and "\r" not in line
        if halved and (start or _could_begin(data, form, reader) or notes.read(Path(name))):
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
        if beginning.startswith(data) or (beginning != mark.encode() and data.startswith(beginning)):
            return True
    return False
