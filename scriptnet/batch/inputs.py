"""Turn the paths on a command line into documents, lazily and in order."""

# Paths stay strings here, as pathlib would respell what the user typed.
# ruff: noqa: PTH110, PTH112, PTH113, PTH114, PTH116, PTH123

import os
import select
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeVar

from scriptnet.errors import InputError
from scriptnet.outputs import is_temporary
from scriptnet.reading import kinds
from scriptnet.reading.document import explained
from scriptnet.results import Failure

STDIN = "-"
_APPLE_METADATA = b"\0\5\x16\7"  # the "._scan.jpg" that macOS leaves beside scan.jpg
_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Input:
    source: str  # as the user gave it
    path: Path  # absolute
    paged: bool  # whether it may have more than one page
    spooled: bool = False  # a pipe's content, which `path` holds for the length of the run


class Finder(ExitStack):
    """Yields each document, or the reason that it cannot be opened. Leaving it removes spooled pipes."""

    def __init__(
        self,
        paths: Iterable[str],
        ignore: Callable[[str], bool] = lambda _: False,
        timeout: float | None = None,
    ) -> None:
        """`ignore` prunes files and folders met in a folder; `timeout` is the wait for a named pipe."""
        super().__init__()
        self.paths, self._ignore, self._timeout = tuple(paths), ignore, timeout
        self.skipped = 0

    def __iter__(self) -> Iterator[Input | Failure]:
        for path in self.paths:
            if not is_folder(path):
                yield _or_failure(path, self._named)
                continue
            for found in _walk(path, self._ignore):
                if item := found if isinstance(found, Failure) else _or_failure(found, _met_in_folder):
                    yield item
                else:
                    self.skipped += 1

    def count(self) -> int:
        """How many files there are, documents or not, without opening any."""
        return sum(1 for _ in self.names())

    def names(self) -> Iterator[str]:
        for path in self.paths:
            for found in _walk(path, self._ignore) if is_folder(path) else [path]:
                yield found.source if isinstance(found, Failure) else found

    def _named(self, source: str) -> Input:
        if source == STDIN:
            return self._spool(source, sys.stdin.buffer)
        if stat.S_ISREG(os.stat(source).st_mode):
            return Input(source, Path(source).absolute(), kinds.sniff(_head(source)) in kinds.PAGED)
        with open(source, "rb", opener=self._open_pipe) as pipe:
            return self._spool(source, pipe)

    def _open_pipe(self, source: str, flags: int) -> int:
        if sys.platform == "win32":
            return os.open(source, flags)
        descriptor = os.open(source, flags | os.O_NONBLOCK)  # or a pipe with no writer blocks for ever
        if not select.select([descriptor], [], [], self._timeout)[0]:
            os.close(descriptor)
            raise InputError(f"is a pipe that nothing wrote to in {self._timeout:g} s (--timeout)", "timeout")
        os.set_blocking(descriptor, True)
        return descriptor

    def _spool(self, source: str, stream: IO[bytes]) -> Input:
        """Workers need to seek, and a pipe can be read only once."""
        import shutil
        import tempfile

        path = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="scriptnet-"))) / "input"
        head = stream.read(kinds.HEAD_BYTES)
        with path.open("wb") as copy:
            copy.write(head)
            if kind := kinds.sniff(head):
                shutil.copyfileobj(stream, copy)
        return Input(source, path, kind in kinds.PAGED, spooled=True)


def is_folder(path: str) -> bool:
    return path != STDIN and os.path.isdir(path)


def is_document(path: str | Path) -> bool:
    """Whether a file exists and starts like an image or a PDF."""
    try:
        return os.path.isfile(path) and kinds.sniff(_head(path)) is not None
    except OSError:
        return False


def _head(path: str | Path) -> bytes:
    with open(path, "rb") as file:
        return file.read(kinds.HEAD_BYTES)


def _or_failure(source: str, examine: Callable[[str], _Found]) -> _Found | Failure:
    try:
        with explained(source):
            return examine(source)
    except InputError as error:
        return Failure(source=source, code=error.code, message=str(error))


def _met_in_folder(source: str) -> Input | None:
    """None for what is plainly no document."""
    promised = kinds.named_as_document(source)
    if not promised and not os.path.exists(source):  # a broken link
        return None
    if not stat.S_ISREG(os.stat(source).st_mode):  # opening a pipe or a device could block
        return None
    head = _head(source)
    kind = kinds.sniff(head)
    if kind or (promised and not head.startswith(_APPLE_METADATA)):
        return Input(source, Path(source).absolute(), kind in kinds.PAGED)
    return None


def _walk(root: str, ignore: Callable[[str], bool]) -> Iterator[str | Failure]:
    """Every file under root, by name. A linked folder is entered once, unless it is in or above root."""
    top = Path(os.path.realpath(root))
    entered: set[Path] = set()
    waiting = [(root, True)]
    while waiting:
        path, folder = waiting.pop()
        if path is not root and (is_temporary(path) or ignore(path)):
            continue
        if not folder:
            yield path
            continue
        real = Path(os.path.realpath(path))
        if (
            path is not root
            and os.path.islink(path)
            and (real.is_relative_to(top) or top.is_relative_to(real))
        ):
            continue
        if real not in entered:
            entered.add(real)
            listing = _or_failure(path, _children)
            if isinstance(listing, Failure):
                yield listing
            else:
                waiting += sorted(listing, reverse=True)


def _children(folder: str) -> list[tuple[str, bool]]:
    with os.scandir(folder) as entries:
        # A link is asked apart, as its entry raises when links form a loop.
        return [(e.path, os.path.isdir(e.path) if e.is_symlink() else e.is_dir()) for e in entries]
