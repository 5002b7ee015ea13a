"""Where results go: standard output, one file, or a file for each page."""

import errno
import os
import stat
import sys
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from scriptnet import outputs
from scriptnet.batch.folders import PageFolder
from scriptnet.batch.inputs import STDIN, is_document
from scriptnet.batch.origins import is_elsewhere, origin
from scriptnet.batch.resume import Kept, as_begun, refuse_other_options
from scriptnet.batch.work import Answer
from scriptnet.errors import ScriptnetError, UsageError
from scriptnet.outputs import names_folder, notes, same_file
from scriptnet.outputs.ownership import is_unchanged
from scriptnet.results import Failure
from scriptnet.writers.format import Format

_SLIPS = ("not-found", "no-such-page")  # failures that a mistyped command gives


@dataclass(frozen=True)
class Run:
    """What an output needs to know of the run that writes it."""

    command: str = "identify"
    options: Mapping[str, str] = field(default_factory=dict)  # those that `--resume` must find unchanged
    absent: Sequence[str] = ()  # paths that were given, and name nothing
    sources: Callable[[], Iterable[str]] = tuple

    @property
    def noted(self) -> dict[str, str]:
        return {"command": self.command, **self.options}


class StreamOutput:
    """One document for the whole run. Earlier results stay until there is something to replace them with."""

    def __init__(
        self, form: Format, path: Path | None, resume: bool, run: Run, inputs: Sequence[str]
    ) -> None:
        self._form, self._path, self._run = form, path, run
        self._inputs = zlib.crc32(repr(tuple(inputs)).encode())
        self._file: IO[bytes] | None = None
        self._kept: Kept | None = None
        self._place = 0
        self._began = self._cleared = False
        self._early = ""  # failures that come before anything can be written
        self._doubtful = b""  # the last page of an interrupted run, which stays last until it is done again
        self._note = notes.read(path) if path and _has_content(path) else {}
        if resume:
            self._read_back()
        elif path:
            outputs.claim(path)
        self._replacing = bool(path and not resume and _has_content(path))
        self._headed = bool(self._kept and self._kept.length)
        self.kept_pages = self._kept.pages if self._kept else 0
        self.kept_failures = self._kept.failures if self._kept else 0

    def has(self, source: str, page: int | None) -> bool:
        if not (self._path and self._kept and self._kept.has(source, page)):
            return False
        begun = self._note.get("origin")
        if begun and is_elsewhere(begun, self._origin()) and not same_file(source, Path(begun[0], source)):
            raise UsageError(
                f"cannot resume: {self._path} was begun in {begun[0]}, where {source} is another file; "
                "resume from there, or choose another --output"
            )
        return True

    def holds(self, path: str) -> bool:
        own = self._path
        return own is not None and path.endswith(own.name) and same_file(path, own)

    def begin(self) -> None:
        if self._replacing and self._run.absent and self._note.get("inputs") != self._inputs:
            raise self._untouched(f"{self._run.absent[0]} does not exist")
        self._file = sys.stdout.buffer if self._path is None else self._file or _open_locked(self._path)
        self._began = True

    def write(self, outcome: Answer | Failure) -> None:
        form = self._form
        if isinstance(outcome, Answer):
            page = outcome.page
            if self._kept and self._kept.is_doubtful(page.source, page.page):
                self._doubtful = b""
            head = form.opening(page) if form.opening and not self._headed else form.head
            self._put(head, form.page(page, self._place, outcome.thumbnail))
            self._place += 1
        elif (form.opening and not self._headed) or (self._replacing and outcome.code in _SLIPS):
            self._early += form.failure(outcome)
            self._replacing &= outcome.code in _SLIPS
        else:
            self._put(form.head, form.failure(outcome))

    def pass_over(self) -> None:
        """A page was read and is left out, so even an empty document is this run's true result."""
        self._replacing = False

    def finish(self) -> None:
        if self._replacing:
            raise self._untouched("no page was read")

    def close(self) -> None:
        """End the document, so that even an interrupted run's is well formed."""
        try:
            if self._began and not self._replacing:
                self._put(self._form.head, self._form.tail)
                if self._path and not self._doubtful:
                    outputs.remember(self._path)
        finally:
            if self._file and self._path:
                self._file.close()

    def _untouched(self, reason: str) -> ScriptnetError:
        return ScriptnetError(f"{reason}, so the earlier results in {self._path} are left as they were")

    def _origin(self) -> list[str]:
        assert self._path
        return origin(os.curdir, self._path.parent)

    def _put(self, head: str, piece: str) -> None:
        assert self._file
        self._replacing = False
        try:
            self._make_room()
            if not self._headed:
                at_start = _is_regular(self._file) and not os.fstat(self._file.fileno()).st_size
                piece = self._form.file_mark * at_start + head + self._early + piece
                self._headed = True
            self._append(piece.encode() + self._doubtful)
            if self._kept:
                self._kept.length += len(piece.encode())
        except OSError as error:
            self._began = False
            if self._doubtful:  # it had room before
                with suppress(OSError):
                    self._make_room()
                    self._append(self._doubtful)
            raise OSError(error.errno, error.strerror, str(self._path or "standard output")) from error

    def _make_room(self) -> None:
        """Cut off what is to be replaced."""
        assert self._file
        if self._path is None or not _is_regular(self._file):
            return
        if self._kept and (self._kept.doubtful or not self._cleared):
            self._file.truncate(self._kept.length)
        elif not self._cleared:
            self._file.truncate(0)
        if not self._cleared:
            self._cleared = True
            outputs.remember(self._path, finished=False)
            begun = (self._kept and self._note.get("origin")) or self._origin()
            notes.update(self._path, options=self._run.noted, inputs=self._inputs, origin=begun)

    def _append(self, content: bytes) -> None:
        assert self._file
        data = memoryview(content)
        while data:
            data = data[self._file.write(data) :]
        self._file.flush()

    def _read_back(self) -> None:
        path = self._path
        if path is None:
            raise UsageError("--resume needs the --output of the first run")
        if self._form.reader is None:
            raise UsageError(
                "--resume cannot add to one file of this --format; give a folder as --output (DIR/)"
            )
        if not path.is_file():
            return
        refuse_other_options(self._note.get("options"), self._run.noted, path)
        self._file = _open_locked(path)
        try:
            with open(self._file.fileno(), "rb", closefd=False) as file:
                self._form = as_begun(file, self._form)
                self._kept = kept = Kept(file, str(path), self._form, self._run.command, is_unchanged(path))
                if kept.doubtful:
                    file.seek(kept.length)
                    self._doubtful = file.read(kept.end - kept.length)
        except BaseException:
            self._file.close()
            raise


class FolderOutput:
    """A whole document for each page. Failures leave no file, so resuming tries them again."""

    def __init__(self, form: Format, path: Path, resume: bool, run: Run) -> None:
        self._form, self._resume, self._run = form, resume, run
        self._folder = PageFolder(path, form.suffix, run.sources)
        self.holds = self._folder.holds
        self.kept_pages = self.kept_failures = 0
        self._noted = False
        if resume and next(path.glob(f"*{form.suffix}"), None):
            refuse_other_options(notes.read(path).get(form.suffix), run.noted, path)

    def has(self, source: str, page: int | None) -> bool:
        # A power cut can leave an empty file.
        found = self._resume and page is not None and _has_content(self._folder.path(source, page))
        self.kept_pages += found
        return found

    def begin(self) -> None:
        self._folder.create()

    def write(self, outcome: Answer | Failure) -> None:
        if isinstance(outcome, Answer):
            form, page = self._form, outcome.page
            head = form.opening(page) if form.opening else form.head
            text = form.file_mark + head + form.page(page, 0, outcome.thumbnail) + form.tail
            self._folder.write(page.source, page.page, text.encode())
            if not self._noted:
                notes.update(self._folder.folder, **{form.suffix: self._run.noted})
                self._noted = True

    def pass_over(self) -> None:
        pass

    def finish(self) -> None:
        pass

    def close(self) -> None:
        pass


Output = StreamOutput | FolderOutput


def choose(form: Format, output: str | None, resume: bool, inputs: Sequence[str], run: Run) -> Output:
    """A folder if it is one, ends in a slash, or has no extension where the format is XML."""
    if output is None or output == STDIN:
        return StreamOutput(form, None, resume, run, inputs)
    path = Path(output)
    outputs.refuse_input(path, inputs)
    plain_name = form.suffix == ".xml" and not path.suffix and not os.path.exists(path)  # noqa: PTH110
    if names_folder(output) or plain_name:
        return FolderOutput(form, path, resume, run)
    if is_document(path):
        raise UsageError(f"--output {path} would overwrite an image or PDF, which may be an input")
    return StreamOutput(form, path, resume, run, inputs)


def _has_content(path: Path) -> bool:
    return os.path.isfile(path) and path.stat().st_size > 0  # noqa: PTH113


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
            # Not lockf, whose lock goes when this process closes any other handle on the file.
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # other errors mean a file system without locks
            if error.errno in (errno.EACCES, errno.EAGAIN):
                file.close()
                raise UsageError(f"another run is writing to {path}") from None
    return file
