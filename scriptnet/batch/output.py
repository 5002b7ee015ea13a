"""Where results go: standard output, one file, or a file for each page."""

import errno
import os
import stat
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

from scriptnet.batch.folders import PageFolder
from scriptnet.batch.inputs import STDIN, is_document
from scriptnet.batch.resume import Kept, as_begun
from scriptnet.batch.work import Answer
from scriptnet.errors import UsageError
from scriptnet.reading.kinds import named_as_document
from scriptnet.results import Failure
from scriptnet.writers.format import Format


class StreamOutput:
    """One document for the whole run. Nothing is changed before `begin`."""

    def __init__(self, form: Format, path: Path | None, resume: bool) -> None:
        self._form, self._path = form, path
        self._file: IO[bytes] | None = None
        self._kept: Kept | None = None
        self._place = 0
        self._began = False
        self._early = ""  # failures that come before the head can be written
        if resume:
            self._read_back()
        self._headed = bool(self._kept and self._kept.length)
        self.kept_pages = self._kept.pages if self._kept else 0
        self.kept_failures = self._kept.failures if self._kept else 0

    def has(self, source: str, page: int | None) -> bool:
        return bool(self._kept and self._kept.has(source, page))

    def holds(self, path: str) -> bool:
        own = self._path
        return own is not None and path.endswith(own.name) and same_file(path, own)

    def begin(self) -> None:
        if self._path is None:
            self._file = sys.stdout.buffer
        else:
            self._file = self._file or _open_locked(self._path)
            if _is_regular(self._file):
                self._file.truncate(self._kept.length if self._kept else 0)
        self._began = True

    def write(self, outcome: Answer | Failure) -> None:
        form = self._form
        if isinstance(outcome, Answer):
            head = form.opening(outcome.page) if form.opening and not self._headed else form.head
            self._put(head, form.page(outcome.page, self._place, outcome.thumbnail))
            self._place += 1
        elif form.opening and not self._headed:
            self._early += form.failure(outcome)
        else:
            self._put(form.head, form.failure(outcome))

    def close(self) -> None:
        """End the document, so that even an interrupted run's is well formed."""
        try:
            if self._began:
                self._put(self._form.head, self._form.tail)
        finally:
            if self._file and self._path:
                self._file.close()

    def _put(self, head: str, piece: str) -> None:
        assert self._file
        if not self._headed:
            at_start = _is_regular(self._file) and not os.fstat(self._file.fileno()).st_size
            piece = self._form.file_mark * at_start + head + self._early + piece
            self._headed = True
        data = memoryview(piece.encode())
        try:
            while data:
                data = data[self._file.write(data) :]
            self._file.flush()
        except OSError as error:
            self._began = False
            raise OSError(error.errno, error.strerror, str(self._path or "standard output")) from error

    def _read_back(self) -> None:
        if self._path is None:
            raise UsageError("--resume needs the --output of the first run")
        if self._form.reader is None:
            raise UsageError(
                "--resume cannot add to one file of this --format; give a folder as --output (DIR/)"
            )
        if self._path.is_file():
            self._file = _open_locked(self._path)
            with open(self._file.fileno(), "rb", closefd=False) as file:
                self._form = as_begun(file, self._form)
                assert self._form.reader
                self._kept = Kept(file, str(self._path), self._form, self._form.reader)


class FolderOutput:
    """A whole document for each page. Failures leave no file, so resuming tries them again."""

    def __init__(self, form: Format, path: Path, resume: bool) -> None:
        self._form, self._resume = form, resume
        self._folder = PageFolder(path, form.suffix)
        self.begin, self.holds = self._folder.create, self._folder.holds
        self.kept_pages = self.kept_failures = 0

    def has(self, source: str, page: int | None) -> bool:
        if not self._resume or page is None:
            return False
        path = self._folder.path(source, page)
        found = path.is_file() and path.stat().st_size > 0  # a power cut can leave an empty one
        self.kept_pages += found
        return found

    def write(self, outcome: Answer | Failure) -> None:
        if isinstance(outcome, Answer):
            form, page = self._form, outcome.page
            head = form.opening(page) if form.opening else form.head
            text = form.file_mark + head + form.page(page, 0, outcome.thumbnail) + form.tail
            self._folder.write(page.source, page.page, text.encode())

    def close(self) -> None:
        pass


Output = StreamOutput | FolderOutput


def choose(form: Format, output: str | None, resume: bool, inputs: Sequence[str]) -> Output:
    """A folder if it is one, ends in a slash, or has no extension where the format is XML."""
    if output is None or output == STDIN:
        return StreamOutput(form, None, resume)
    path = Path(output)
    refuse_input("--output", path, inputs)
    plain_name = form.suffix == ".xml" and not path.suffix and not path.exists()
    if path.is_dir() or output.endswith(("/", os.sep)) or plain_name:
        return FolderOutput(form, path, resume)
    if is_document(path) or (path.is_file() and named_as_document(output)):
        raise UsageError(f"--output {path} would overwrite an image or PDF, which may be an input")
    return StreamOutput(form, path, resume)


def refuse_input(option: str, path: Path, inputs: Sequence[str]) -> None:
    real = os.path.realpath(path)
    for source in inputs:
        if (
            same_file(0, path)
            if source == STDIN
            else same_file(source, path) or os.path.realpath(source) == real
        ):
            raise UsageError(f"{option} {path} is also an input")


def same_file(one: str | Path | int, other: str | Path) -> bool:
    try:
        return os.path.samefile(one, other)  # noqa: PTH121
    except OSError:
        return False


def _is_regular(file: IO[bytes]) -> bool:
    try:
        return stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except OSError:
        return False


def _open_locked(path: Path) -> IO[bytes]:
    """Unbuffered, so that each page reaches the system as it is written."""
    try:
        with suppress(FileExistsError):
            path.parent.mkdir(parents=True)
        file = path.open("a+b" if path.is_file() else "ab", buffering=0)
    except OSError as error:
        raise UsageError(f"cannot write to {path}: {error.strerror}") from error
    if sys.platform != "win32" and _is_regular(file):
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # other errors mean a file system without locks
            if error.errno in (errno.EACCES, errno.EAGAIN):
                file.close()
                raise UsageError(f"another run is writing to {path}") from None
    return file
