"""Reads the text files that people write: configs, manifests and word lists."""

import codecs
from pathlib import Path

from scriptnet.errors import UsageError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def declared_encoding(head: bytes) -> str:
    """What a byte-order mark declares, or else UTF-8."""
    return next((name for mark, name in _MARKS if head.startswith(mark)), "utf-8-sig")


def read_text(path: str | Path, otherwise: str | None = None) -> str:
    """The file's text with plain line ends: what its byte-order mark declares, UTF-8, or else `otherwise`."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from error
    try:
        text = data.decode(declared_encoding(data))
    except UnicodeDecodeError as error:
        if otherwise is None:
            line = data.count(b"\n", 0, error.start) + 1
            raise UsageError(f"{path}, line {line}: not UTF-8 text; save the file as UTF-8") from error
        text = data.decode(otherwise, "replace")
    if "\0" in text:
        raise UsageError(f"{path} is not UTF-8 text; save the file as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")
