"""The one way to claim an output and to write it whole.

A command claims its outputs before it starts work, so that a refusal comes early and costs nothing.
An empty file, a device or pipe, and what scriptnet itself wrote may be written over; nothing else may.
"""

import errno
import os
import stat
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from scriptnet.errors import UsageError
from scriptnet.outputs.ownership import is_ours, remember

__all__ = ["claim", "claim_folder", "is_ours", "make_folder", "remember", "same_file", "write", "writing"]

STANDARD_STREAM = "-"
_TEMPORARY_PREFIX = ".scriptnet-part-"
_ABANDONED_SECONDS = 3600  # no run pauses this long in the middle of a file
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

Recogniser = Callable[[Path], bool]


def claim(
    path: Path, inputs: Iterable[str | Path] = (), *, option: str = "--output", ours: Recogniser | None = None
) -> None:
    """Raise UsageError unless a file may be written at `path`. Nothing is changed.

    `ours` recognises further files that may be replaced.
    """
    refuse_input(path, inputs, option)
    if os.path.isdir(path):  # noqa: PTH112 (pathlib raises where a folder cannot be searched)
        raise UsageError(f"{path} is a folder, and a file is needed")
    try:
        found = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        _check_folder(path.parent)
        return
    except OSError as error:
        raise UsageError(f"cannot write to {path}: {error.strerror}") from error
    if stat.S_ISREG(found.st_mode) and found.st_size and not (is_ours(path) or (ours and ours(path))):
        raise UsageError(
            f"will not overwrite {path}, which is not scriptnet's own output or has been edited; "
            f"remove it, or choose another {option}"
        )
    if not os.access(path, os.W_OK):
        raise UsageError(f"cannot write to {path}: permission denied")


def claim_folder(
    folder: Path,
    names: Iterable[str] = (),
    inputs: Iterable[str | Path] = (),
    *,
    option: str = "--output",
    ours: Recogniser | None = None,
) -> None:
    """Claim a folder and the files that will be written in it: paths below it, or glob patterns."""
    _check_folder(folder)
    inputs = tuple(inputs)
    for name in names:
        for path in folder.glob(name) if "*" in name else [folder / name]:
            claim(path, inputs, option=option, ours=ours)


def refuse_input(path: Path, inputs: Iterable[str | Path], option: str = "--output") -> None:
    real = os.path.realpath(path)
    for source in inputs:
        if source == STANDARD_STREAM:
            same = same_file(0, path) and path.is_file()
        else:
            same = same_file(source, path) or os.path.realpath(source) == real
        if same:
            raise UsageError(f"{option} {path} is also an input")


def same_file(one: str | Path | int, other: str | Path) -> bool:
    try:
        return os.path.samefile(one, other)  # noqa: PTH121
    except (OSError, ValueError):
        return False


def names_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output)  # noqa: PTH112


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot create {folder}: {error.strerror}") from error


def temporary_beside(path: Path) -> Path:
    """A name that no other run uses. It keeps the ending, by which some libraries choose a format."""
    return path.with_name(f"{_TEMPORARY_PREFIX}{os.urandom(8).hex()}{path.suffix[:16]}")


def is_temporary(path: str) -> bool:
    return path.rpartition(os.sep)[2].startswith(_TEMPORARY_PREFIX)


def remove_abandoned(folder: Path) -> None:
    """Clear away the temporary files of runs that were killed outright."""
    for part in folder.glob(f"{_TEMPORARY_PREFIX}*"):
        with suppress(OSError):
            if time.time() - part.stat().st_ctime > _ABANDONED_SECONDS:
                part.unlink()


@contextmanager
def writing(path: Path, *, ours: Recogniser | None = None) -> Iterator[Path]:
    """Claim `path`, and yield a temporary path that takes its place if the block ends well."""
    claim(path, ours=ours)
    if path.exists() and not path.is_file():  # a device or a pipe
        yield path
        return
    target = Path(os.path.realpath(path))  # a link stays a link
    make_folder(target.parent)
    part = temporary_beside(target)
    try:
        yield part
        if target.exists():  # a power cut must leave either the old content or the new
            with part.open("r+b") as file:
                os.fsync(file.fileno())
            with suppress(OSError):  # some shares refuse permissions
                part.chmod(stat.S_IMODE(target.stat().st_mode))
        part.replace(target)
        remember(target)
    except OSError as error:
        if error.filename == str(part) or (not error.filename and error.errno in _NO_ROOM):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
    finally:
        part.unlink(missing_ok=True)


def write(path: Path, content: bytes | str, *, ours: Recogniser | None = None) -> None:
    """The file appears whole or not at all. Text is UTF-8; a name's stray bytes become question marks."""
    with writing(path, ours=ours) as part:
        part.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


def _check_folder(folder: Path) -> None:
    """Whether the folder can be written in, or made."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise UsageError(f"cannot write to {folder}: {nearest} is a file, and a folder is needed")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise UsageError(f"cannot write to {folder}: permission denied")
