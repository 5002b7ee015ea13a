"""A folder that holds a file for each page."""

import os
import re
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path

from scriptnet import outputs
from scriptnet.batch.origins import is_elsewhere, origin
from scriptnet.outputs import notes

_UNSAFE = r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]'
_NAME = r"(?s).*-([a-z2-7]{12})-\d{4,}(\.\w+)"
# An overlay of a release that kept no notes: RGB with no metadata, at the quickest compression.
_PLAIN_OVERLAY = rb"(?s)\x89PNG.{20}\x08\x02.{11}IDAT\x78\x01"
_STEM_BYTES = 120


def fingerprint(path: str) -> str:
    """Twelve letters and digits that tell equal names in different folders apart."""
    # Imported here, as hashlib loads OpenSSL and most runs name no files.
    from base64 import b32encode
    from hashlib import blake2s

    return b32encode(blake2s(os.fsencode(path)).digest())[:12].decode().lower()


def shortened(stem: str) -> str:
    """Leaves room for a fingerprint and an extension within a file system's 255 bytes."""
    while len(os.fsencode(stem)) > _STEM_BYTES:
        stem = stem[:-1]
    return stem


class PageFolder:
    """A name comes from the source as given and the page, so that every run agrees on it."""

    def __init__(self, folder: Path, suffix: str, sources: Callable[[], Iterable[str]] = tuple) -> None:
        """`sources` lists the run's inputs. It is called only if one of them is named like an output."""
        outputs.claim_folder(folder)
        self.folder, self._suffix, self._sources = folder, suffix, sources

    def create(self) -> None:
        outputs.make_folder(self.folder)
        outputs.remove_abandoned(self.folder)

    def path(self, source: str, page: int) -> Path:
        """Where a run from another folder has taken the name, the source's full path gives another."""
        stem = shortened(re.sub(_UNSAFE, "_", Path(source).stem)).lstrip(".-") or "page"
        path = self.folder / f"{stem}-{fingerprint(source)}-{page:04d}{self._suffix}"
        here = origin(source, self.folder)
        if path.exists() and is_elsewhere(notes.read(path).get("origin"), here):
            return path.with_name(f"{stem}-{fingerprint(here[0])}-{page:04d}{self._suffix}")
        return path

    def write(self, source: str, page: int, data: bytes) -> None:
        path = self.path(source, page)
        outputs.write(path, data, ours=lambda old: _is_earlier_output(old, data))
        notes.update(path, origin=origin(source, self.folder))

    def holds(self, path: str) -> bool:
        """Whether a file is one of these, which a run must not take for an input."""
        name = re.fullmatch(_NAME, path)
        if not name or name[2] != self._suffix or not outputs.same_file(Path(path).parent, self.folder):
            return False
        return "origin" in notes.read(Path(path)) or name[1] in self._fingerprints

    @cached_property
    def _fingerprints(self) -> set[str]:
        return set(map(fingerprint, self._sources()))


def _is_earlier_output(path: Path, new: bytes) -> bool:
    """For text and pictures, which do not say who made them."""
    with path.open("rb") as file:
        old = file.read(len(new) + 1)
    return old == new or (not notes.read(path) and re.match(_PLAIN_OVERLAY, old) is not None)
