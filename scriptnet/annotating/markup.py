"""Reads XML or HTML so that attributes can be set while every other byte stays as it was.

A library that parses and writes again would respell quotes, empty tags, entities and line ends.
Errors are the rest of a sentence that starts with the file's name.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import accumulate
from typing import NoReturn
from xml.parsers import expat
from xml.sax.saxutils import escape

from scriptnet.errors import InputError

_DEEPEST = 100
_BYTE_ORDERS = {b"\xff\xfe": "utf-16-le", b"<\0": "utf-16-le", b"\xfe\xff": "utf-16-be", b"\0<": "utf-16-be"}
_DECLARED = re.compile(rb"""<(?:\?xml[^>]*encoding|meta[^>]*charset)\s*=\s*["']?([\w.-]+)""", re.I)
_TAG_NAME = re.compile(rb"<[^\s/>]+")
_ATTRIBUTE = re.compile(rb"""\s*([^\s/>=]+)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s>]*))?""")
_NEVER_CLOSED = {"area", "base", "br", "col", "hr", "img", "input", "link", "meta", "wbr"}
_MAY_STAY_OPEN = {"", "html", "head", "body", "p", "li", "td", "th", "tr"}


@dataclass(eq=False, slots=True)
class Element:
    """`attributes` stay as read, and `changes` holds what is to be set. `?name` is an instruction."""

    name: str
    namespace: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    start: int = 0  # of its start tag, in bytes of UTF-8
    end: int = 0  # where its end tag begins, or just past an empty tag
    line: int = 0
    text: str = ""
    children: list["Element"] = field(default_factory=list)
    changes: dict[str, str | None] = field(default_factory=dict)

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    def child(self, *names: str) -> "Element":
        """The first element down this path of names, or an empty one."""
        found = next((child for child in self.children if child.name == names[0]), Element(""))
        return found.child(*names[1:]) if names[1:] else found

    def walk(self) -> Iterator["Element"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def __str__(self) -> str:
        name = self.get("id") or self.get("ID")
        return f"{self.name}{f' {name}' if name else ''} at line {self.line}"


class Markup:
    def __init__(self, data: bytes) -> None:
        if not data.strip():
            raise InputError("is empty", "empty")
        self._encoding = _encoding_of(data)
        try:
            text = data.decode(self._encoding)
        except (LookupError, UnicodeError) as error:
            raise InputError(f"cannot be read as {self._encoding} text") from error
        self._data = text.encode()
        self._insertions: list[tuple[int, int, bytes]] = []
        try:
            self.root = _parse_xml(self._data)
        except expat.ExpatError as error:
            # hOCR may be plain HTML, but a file that says it is XML is held to that.
            if re.match(r"\W*<\?xml", text) or not re.search(r"<(html|body|div)\b", text, re.I):
                raise InputError(f"is not well-formed XML: {error}") from error
            self.root = _Html(text).root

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
        """The name in a start tag, then each attribute."""
        found, match = [], _TAG_NAME.match(self._data, element.start)
        while match:
            found.append(match)
            match = _ATTRIBUTE.match(self._data, match.end())
        return found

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


def _open(stack: list[Element], element: Element) -> None:
    if len(stack) > _DEEPEST:
        raise InputError(f"has elements nested more than {_DEEPEST} deep", "too-complex")
    stack[-1].children.append(element)
    stack.append(element)


def _refuse_entity(name: str, *_: object) -> NoReturn:
    raise InputError(f"declares the entity {name!r}; entities are not read", "unsupported")


def _parse_xml(data: bytes) -> Element:
    """Expat opens no file and no address unless it is given a handler that does."""
    parser = expat.ParserCreate("utf-8", "\x1f")
    parser.specified_attributes = parser.buffer_text = True
    stack = [Element("")]

    def start(name: str, attributes: dict[str, str]) -> None:
        namespace, _, name = name.rpartition("\x1f")
        if language := attributes.get("http://www.w3.org/XML/1998/namespace\x1flang"):
            attributes["xml:lang"] = language
        _open(
            stack, Element(name, namespace, attributes, parser.CurrentByteIndex, 0, parser.CurrentLineNumber)
        )

    def end(_name: str) -> None:
        stack.pop().end = parser.CurrentByteIndex

    def text(content: str) -> None:
        if not stack[-1].children:
            stack[-1].text += content

    def instruction(target: str, content: str) -> None:
        if len(stack) > 1:
            stack[-1].children.append(Element(f"?{target}", text=content))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.ProcessingInstructionHandler = text, instruction
    parser.EntityDeclHandler = _refuse_entity
    parser.Parse(data, True)
    return stack[0].children[0]


class _Html(HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.root = Element("html")
        self._stack, self._text = [self.root], text
        self._line_starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        self._characters = self._bytes = 0  # up to the latest tag
        self.feed(text)
        self._check_closed(self._stack)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        line, column = self.getpos()
        place = self._line_starts[line - 1] + column
        self._bytes += len(self._text[self._characters : place].encode())
        self._characters = place
        if tag == self._stack[-1].name == "p":
            self._stack.pop()
        _open(self._stack, Element(tag, "", {key: value or "" for key, value in attrs}, self._bytes, 0, line))
        if tag in _NEVER_CLOSED:
            self._stack.pop()

    def handle_endtag(self, tag: str) -> None:
        depths = [depth for depth, element in enumerate(self._stack) if depth and element.name == tag]
        if depths:
            self._check_closed(self._stack[depths[-1] + 1 :])
            del self._stack[depths[-1] :]

    def _check_closed(self, elements: list[Element]) -> None:
        for element in reversed(elements):
            if element.name not in _MAY_STAY_OPEN and "ocr" in element.get("class"):
                raise InputError(f"is cut off or broken: {element} is never closed")
