"""A folder that holds a file for each page."""

import os
import re
from pathlib import Path

from scriptnet.errors import UsageError

_UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]')
_OURS = re.compile(r".*-[a-z2-7]{12}-\d{4,}\.\w+(\.part)?", re.DOTALL)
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
    """A name depends only on the source and the page, so that every run agrees on it."""

    def __init__(self, folder: Path, suffix: str) -> None:
        if folder.exists() and not folder.is_dir():
            raise UsageError(f"{folder} is a file, and a folder is needed")
        self.folder, self._suffix = folder, suffix

    def create(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UsageError(f"cannot create {self.folder}: {error.strerror}") from error
        if not os.access(self.folder, os.W_OK):
            raise UsageError(f"cannot write to {self.folder}: permission denied")

    def path(self, source: str, page: int) -> Path:
        stem = shortened(_UNSAFE.sub("_", Path(source).stem)).lstrip(".-") or "page"
        return self.folder / f"{stem}-{fingerprint(source)}-{page:04d}{self._suffix}"

    def write(self, source: str, page: int, data: bytes) -> None:
        """The file appears whole or not at all."""
        path = self.path(source, page)
        part = path.with_name(f"{path.name}.part")
        try:
            part.write_bytes(data)
            part.replace(path)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from error
        finally:
            part.unlink(missing_ok=True)

    def holds(self, path: str) -> bool:
        """Whether a file is one of these, which a run must not take for an input."""
        return bool(_OURS.fullmatch(path)) and Path(path).parent.resolve() == self.folder.resolve()
