"""Reads a file as PAGE, ALTO or hOCR. Errors are the rest of a sentence that starts with its name."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from scriptnet.annotating.alto import Alto
from scriptnet.annotating.hocr import Hocr
from scriptnet.annotating.limits import MAX_MEGABYTES
from scriptnet.annotating.markup import Markup
from scriptnet.annotating.page import PageXml
from scriptnet.annotating.parts import LayoutFile
from scriptnet.batch.inputs import is_document
from scriptnet.errors import InputError

NOT_A_LAYOUT = "not-a-layout"
SUFFIXES = (".xml", ".hocr", ".html", ".htm", ".xhtml", ".alto", ".page")
_FORMATS: dict[str, Callable[[Markup], LayoutFile]] = {"PcGts": PageXml, "alto": Alto}
_HEAD_BYTES = 1 << 16
_SIGN = re.compile(rb"""<(?:\w+:)?(?:PcGts|alto)[\s>]|class\s*=\s*["']?ocrx?_(?:page|line|word)""")


def is_layout(path: Path) -> bool:
    """Whether a file is named, and starts, like PAGE, ALTO or hOCR."""
    if not (path.name.lower().endswith(SUFFIXES) and os.path.isfile(path)):  # noqa: PTH113 (it never raises)
        return False
    try:
        with path.open("rb") as file:
            return _SIGN.search(file.read(_HEAD_BYTES).replace(b"\0", b"")) is not None  # UTF-16 too
    except OSError:
        return True  # reading it will say what is wrong


def read_bytes(path: Path) -> bytes:
    if is_document(path):
        raise InputError("is an image or PDF; give its PAGE, ALTO or hOCR file", "unsupported")
    with path.open("rb") as file:
        data = file.read(MAX_MEGABYTES * 2**20 + 1)
    if len(data) > MAX_MEGABYTES * 2**20:
        raise InputError(f"is too large: a layout may have {MAX_MEGABYTES} MB", "too-large")
    return data


def layout_in(markup: Markup) -> LayoutFile:
    layout = _FORMATS.get(markup.root.name, Hocr)(markup)
    if layout.pages:
        return layout
    if markup.root.name in _FORMATS:
        raise InputError("has no pages", "empty")
    # A wrapper, such as an archive's answer to a request, must not pass for some other kind of XML.
    if inner := next((element for element in markup.root.walk() if element.name in _FORMATS), None):
        raise InputError(f"wraps a layout ({inner}); save that as a file of its own", "unsupported")
    raise InputError("is not PAGE, ALTO or hOCR", NOT_A_LAYOUT)
