"""Put a file in a folder without ever replacing another, or leaving half of one under its name."""

import errno
import filecmp
import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from scriptnet import outputs
from scriptnet.batch.folders import fingerprint, shortened


class Filer:
    def __init__(self, dry_run: bool) -> None:
        self._dry_run = dry_run
        # Each name serves one source a run, so two equal files stay two and a second run adds none.
        self._claimed: set[str] = set()
        self._folders: set[Path] = set()

    def file(self, source: Path, folder: Path, move: bool) -> tuple[Path, bool]:
        """Where the file is now, and whether it was there already."""
        if folder.is_dir() and folder.samefile(source.parent):
            return folder / source.name, True
        for target in _names(source, folder):
            if str(target) in self._claimed:
                continue
            # Another run may take the name in the meantime, perhaps for this very file.
            there = os.path.lexists(target) or not (self._dry_run or self._place(source, target, move))
            if not there or _is_copy(source, target, move):
                break
        self._claimed.add(str(target))
        if move and not self._dry_run:
            _sync(folder)
            source.unlink(missing_ok=True)
        return target, there

    def _place(self, source: Path, target: Path, move: bool) -> bool:
        """False if the name was taken in the meantime."""
        if target.parent not in self._folders:
            target.parent.mkdir(parents=True, exist_ok=True)
            outputs.remove_abandoned(target.parent)
            self._folders.add(target.parent)
        if move and not source.is_symlink():
            with suppress(OSError):  # on another disk, or one without links
                os.link(source, target)
                return True
        part = outputs.temporary_beside(target)
        try:
            with source.open("rb") as original, part.open("xb") as copy:
                shutil.copyfileobj(original, copy)
                copy.flush()
                if move:
                    os.fsync(copy.fileno())
            with suppress(OSError):  # some shares refuse permissions and times
                shutil.copystat(source, part)
            return _name(part, target)
        finally:
            part.unlink(missing_ok=True)


def _names(source: Path, folder: Path) -> Iterator[Path]:
    yield folder / source.name
    stem, ending = f"{shortened(source.stem)}-{fingerprint(os.path.realpath(source))}", source.suffix[:16]
    yield folder / f"{stem}{ending}"
    yield from (folder / f"{stem}-{attempt}{ending}" for attempt in count(2))


def _is_copy(source: Path, target: Path, move: bool) -> bool:
    # A link's file can go away, as can the very file that the source links to.
    if target.is_symlink() or not target.is_file():
        return False
    # Copies keep their time (FAT rounds it), so an equal file with another is a second document.
    if move and abs(source.stat().st_mtime - target.stat().st_mtime) > 2:
        return False
    return filecmp.cmp(source, target, shallow=False)


def _name(part: Path, target: Path) -> bool:
    try:
        os.link(part, target)  # unlike a rename, this fails if the name is taken
    except OSError as error:
        if error.errno == errno.EEXIST or os.path.lexists(target):
            return False
        part.rename(target)
    return True


def _sync(folder: Path) -> None:
    """The new name must be on the disk before the old one goes."""
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
