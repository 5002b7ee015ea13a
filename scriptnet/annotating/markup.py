"""Reads XML or HTML so that attributes can be set while every other byte stays as it was.

A library that parses and writes again would respell quotes, empty tags, entities and line ends.
Errors are the rest of a sentence that starts with the file's name.
"""

import codecs
import re
from collections.abc import Iterator
from xml.sax.saxutils import escape

from scriptnet.annotating.parsing import Element, parse, scan_tag
from scriptnet.errors import InputError

_BYTE_ORDERS = {b"\xff\xfe": "utf-16-le", b"<\0": "utf-16-le", b"\xfe\xff": "utf-16-be", b"\0<": "utf-16-be"}
_DECLARED = re.compile(rb"""<(?:\?xml[^>]*encoding|meta[^>]*charset)\s*=\s*["']?([\w.-]+)""", re.I)


class Markup:
    def __init__(self, data: bytes) -> None:
        if not data.strip():
            raise InputError("is empty", "empty")
        self._encoding = _encoding_of(data)
        try:
            self._data = data.decode(self._encoding).encode()
        except (LookupError, UnicodeError) as error:
            raise InputError(f"cannot be read as {self._encoding} text") from error
        self._insertions: list[tuple[int, int, bytes]] = []
        self.root = parse(self._data)

    def tag_name(self, element: Element) -> str:
        """As it is written, with any prefix."""
        return self._scan(element)[0][0][1:].decode()

    def insert_before(self, element: Element, markup: str) -> None:
        self._insertions.append((element.start, element.start, markup.encode()))

    def append(self, element: Element, markup: str) -> None:
        close = self._data.index(b">", self._scan(element)[-1].end())
        if self._data[close - 1 : close] == b"/":
            self._insertions.append((close - 1, close + 1, f">{markup}</{self.tag_name(element)}>".encode()))
        else:
            self._insertions.append((element.end, element.end, markup.encode()))

    def edited(self) -> bytes:
        edits = [edit for element in self.root.walk() if element.changes for edit in self._edits(element)]
        pieces, done = [], 0
        for start, end, new in sorted(edits + self._insertions, key=lambda edit: edit[:2]):
            pieces += [self._data[done:start], new]
            done = end
        return b"".join([*pieces, self._data[done:]]).decode().encode(self._encoding, "xmlcharrefreplace")

    def _scan(self, element: Element) -> list[re.Match[bytes]]:
        return list(scan_tag(self._data, element.start))

    def _edits(self, element: Element) -> Iterator[tuple[int, int, bytes]]:
        scanned = self._scan(element)
        written = {match[1].decode(): match for match in scanned[1:]}
        quote = "'" if scanned[1:] and (scanned[1][2] or b"").startswith(b"'") else '"'
        references = {quote: f"&#{ord(quote)};", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
        for name, value in element.changes.items():
            if value == element.attributes.get(name):
                continue
            new = b"" if value is None else f"{name}={quote}{escape(value, references)}{quote}".encode()
            if name not in element.attributes:
                yield scanned[-1].end(), scanned[-1].end(), b" " + new
            else:
                # HTML's names may be written in any case.
                old = written.get(name) or next(m for key, m in written.items() if key.lower() == name)
                yield old.start(1 if new else 0), old.end(), new


def _encoding_of(data: bytes) -> str:
    """One that keeps a byte-order mark as a character, so that it is written back."""
    declared = None if data.startswith(codecs.BOM_UTF8) else _DECLARED.search(data[:1024])
    name = declared[1].decode() if declared else "utf-8"
    return _BYTE_ORDERS.get(data[:2]) or ("utf-8" if name.lower().startswith("utf-16") else name)
