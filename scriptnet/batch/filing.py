"""Put a file in a folder without ever replacing another, or leaving half of one under its name."""

import errno
import filecmp
import os
import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path

from scriptnet.batch.folders import fingerprint, shortened


class Filer:
    def __init__(self, move: bool, dry_run: bool) -> None:
        self._move, self._dry_run = move, dry_run
        # Each name serves one source a run, so two equal files stay two and a second run adds none.
        self._claimed: set[str] = set()

    def file(self, source: Path, folder: Path) -> tuple[Path, bool]:
        """Where the file is now, and whether it was there already."""
        if folder.is_dir() and folder.samefile(source.parent):
            return folder / source.name, True
        mark = fingerprint(str(source.resolve()))
        for attempt in count():
            ending = f"-{mark}" if attempt == 1 else f"-{mark}-{attempt}"
            target = folder / (
                f"{shortened(source.stem)}{ending}{source.suffix[:16]}" if attempt else source.name
            )
            if str(target) in self._claimed:
                continue
            there = os.path.lexists(target)
            if self._is_copy(source, target) if there else self._dry_run or self._place(source, target, mark):
                break
        self._claimed.add(str(target))
        if self._move and not self._dry_run:
            _sync(folder)
            source.unlink()
        return target, there

    def _is_copy(self, source: Path, target: Path) -> bool:
        # A link's file can go away, as can the very file that the source links to.
        if target.is_symlink() or not target.is_file():
            return False
        # Copies keep their time (FAT rounds it), so an equal file with another is a second document.
        if self._move and abs(source.stat().st_mtime - target.stat().st_mtime) > 2:
            return False
        return filecmp.cmp(source, target, shallow=False)

    def _place(self, source: Path, target: Path, mark: str) -> bool:
        """False if the name was taken in the meantime."""
        target.parent.mkdir(parents=True, exist_ok=True)
        if self._move and not source.is_symlink():
            with suppress(OSError):  # on another disk, or one without links
                os.link(source, target)
                return True
        part = target.with_name(f".{mark}.part")  # a run that is killed leaves it for the next to reuse
        try:
            part.unlink(missing_ok=True)
            with source.open("rb") as original, part.open("xb") as copy:
                shutil.copyfileobj(original, copy)
                copy.flush()
                if self._move:
                    os.fsync(copy.fileno())
            with suppress(OSError):  # some shares refuse permissions and times
                shutil.copystat(source, part)
            return _name(part, target)
        finally:
            part.unlink(missing_ok=True)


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
