"""Tells what scriptnet wrote, in any release, from a user's own files."""

import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from scriptnet.outputs import notes

_HEAD_BYTES = 8192
_CHUNK_BYTES = 1 << 20
_UNFINISHED = "unfinished"
_RECORD = rb'\{"schema": \d+, "source": "'
_MODEL = rb'\{\s+"version": \d+,\s+"input": \{\s+"preparation": "'
_PARAMETERS = rb'\{\s+"method": "[\w-]+",\s+"version": \d+,\s+"values": '
# How each kind of output begins. These recognise copies, and the files of releases that kept no notes.
_BEGINNINGS = (
    _RECORD,
    _MODEL,
    _PARAMETERS,
    rb"(\xef\xbb\xbf)?schema,source,page,line,word,left,top,right,bottom,(?![^\n]*checked)",
    rb"(\xef\xbb\xbf)?source,target,script,confidence,reason\r\n",  # sort's report
    rb"[^\n]+, page \d+: [A-Z][a-z]{3} \(",  # identify's text
    rb"[^\n]+: failed \([a-z-]+\): ",
    rb"Page number: \d+\nOrientation in degrees: ",
    rb'<.*<meta name="(ocr-system|generator)" content="scriptnet \d',  # hOCR and pages for a browser
    rb'<.*<Processing ID="scriptnet">',  # ALTO
    # PAGE. An editor keeps the creator, but changes the second date.
    rb"<.*<Creator>scriptnet [^<]*</Creator>\s*<Created>([^<]*)</Created>\s*<LastChange>\1<",
    rb"<.*<title>Script identification: learned against handcrafted</title>",
    rb'\{\s+"schema": \d+,\s+("scriptnet": "|"data": "[^\n]*\s+"method": ")',  # compare and evaluate
    rb'\{"schema": \d+, "file": "[^\n]*"label": "rendered"',  # synth's manifest
    rb"# Model card\r?\n\r?\n(A `\w+` network of |Made by `scriptnet adapt`)",
)
_MODEL_FILES = ("model.onnx", "quick.onnx", "weights.safetensors", "sample.npz")


def is_ours(path: Path) -> bool:
    """Whether scriptnet wrote a file. Results that a person has corrected since are that person's."""
    try:
        noted = notes.read(path).get("content")
        if noted == _UNFINISHED or _begins(path, *_BEGINNINGS) or is_unchanged(path):
            return not _is_checked(path)
        return not noted and _belongs_to_model(path)
    except OSError:
        return False


def is_unchanged(path: Path) -> bool:
    """Whether a file is just as it was when scriptnet finished it."""
    noted = notes.read(path).get("content")
    return noted not in (None, _UNFINISHED) and noted == _checksum(path)


def remember(path: Path, finished: bool = True) -> None:
    """Note a file that was just written, so that it is known again for as long as it is unchanged."""
    if path.is_file():
        notes.update(path, content=_checksum(path) if finished else _UNFINISHED)


def _belongs_to_model(path: Path) -> bool:
    """Binary files say nothing of their maker, but the description beside them does."""
    if path.name in _MODEL_FILES:
        return _begins(path.with_name("model.json"), _MODEL)
    if path.suffix == ".ckpt":
        return _contains(path, b"\x09\0\0\0scriptnet")  # the pickled key under which the config is kept
    return path.suffix == ".npz" and _begins(path.with_suffix(".json"), _PARAMETERS)


def _is_checked(path: Path) -> bool:
    return _begins(path, _RECORD) and _contains(path, b'"checked":')  # false once corrected


def _begins(path: Path, *patterns: bytes) -> bool:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    return any(re.match(pattern, head, re.DOTALL) for pattern in patterns)


def _contains(path: Path, text: bytes) -> bool:
    tail = b""
    for chunk in _chunks(path):
        if text in tail + chunk:
            return True
        tail = chunk[-len(text) :]
    return False


def _checksum(path: Path) -> str:
    size = checksum = 0
    for chunk in _chunks(path):
        size, checksum = size + len(chunk), zlib.crc32(chunk, checksum)
    return f"{size}-{checksum:08x}"


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk
