"""Parses XML or HTML into elements that know where in the file their tags lie.

Errors are the rest of a sentence that starts with the file's name.
"""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import unescape
from sys import intern
from typing import NoReturn
from xml.parsers import expat

from scriptnet.annotating import limits
from scriptnet.errors import InputError

_KEPT_CHARACTERS = 4096  # of an element's text: only names of files, units and programs are read
_TAG_NAME = re.compile(rb"<[^\s/>]+")
_ATTRIBUTE = re.compile(rb"""\s*([^\s/>=]+)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s>]*))?""")
_HTML_TOKEN = re.compile(rb"<!--|<(/?)([a-zA-Z][^\s/>]*)")
# A tag's attributes are found some at a time, and then read together, which is much quicker than one by one.
_SOME_ATTRIBUTES = re.compile(rb"(?:%s){1,100}" % _ATTRIBUTE.pattern)
_HTML_ATTRIBUTE = re.compile(r"""([^\s/>=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?""", re.ASCII)
_RAW_TEXT_ENDS = {name: re.compile(b"</" + name.encode(), re.I) for name in ("script", "style", "title")}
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
        for child in self.children:
            if child.name == names[0]:
                return child.child(*names[1:]) if names[1:] else child
        return Element("")

    def walk(self) -> Iterator["Element"]:
        waiting = [self]
        while waiting:
            yield (element := waiting.pop())
            waiting += element.children[::-1]

    def __str__(self) -> str:
        name = self.get("id") or self.get("ID")
        return f"{self.name}{f' {name[:80]}' if name else ''} at line {self.line}"


def parse(data: bytes) -> Element:
    """The root of a document in UTF-8."""
    # Counted before any is built, so that a refusal is quick. Comments and instructions count too.
    ends = data.count(b"</")
    if max(data.count(b"<") - ends, ends) > limits.MAX_ELEMENTS:
        raise limits.exceeded(limits.MAX_ELEMENTS, "elements")
    if data.count(b'="') + data.count(b"='") > limits.MAX_ATTRIBUTES:
        raise limits.exceeded(limits.MAX_ATTRIBUTES, "attributes")
    try:
        with _no_collecting():
            return _parse_xml(data)
    except expat.ExpatError as error:
        # hOCR may be plain HTML, but a file that says it is XML is held to that.
        if re.match(rb"\W*<\?xml", data) or not re.search(rb"<(html|body|div|span)\b", data, re.I):
            raise InputError(f"is not well-formed XML: {error}") from error
    with _no_collecting():
        return _parse_html(data)


@contextmanager
def _no_collecting() -> Iterator[None]:
    """A growing tree holds no garbage, and searching it for some would take half the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def scan_tag(data: bytes, start: int) -> Iterator[re.Match[bytes]]:
    """The name in a start tag, then each attribute."""
    match = _TAG_NAME.match(data, start)
    while match:
        yield match
        match = _ATTRIBUTE.match(data, match.end())


def _open(stack: list[Element], element: Element) -> None:
    if len(stack) > limits.MAX_DEPTH:
        raise limits.exceeded(limits.MAX_DEPTH, "levels of nested elements")
    stack[-1].children.append(element)
    stack.append(element)


def _refuse_entity(name: str, *_: object) -> NoReturn:
    raise InputError(f"declares the entity {name!r}; entities are not read", "unsupported")


def _parse_xml(data: bytes) -> Element:
    """Expat opens no file and no address unless it is given a handler that does."""
    parser = expat.ParserCreate("utf-8", "\x1f")
    parser.specified_attributes = parser.buffer_text = True
    stack = [Element("")]
    names: dict[str, tuple[str, str, str]] = {}  # so that elements share the strings

    def start(qualified: str, attributes: dict[str, str]) -> None:
        namespace, _, name = names.get(qualified) or names.setdefault(qualified, qualified.rpartition("\x1f"))
        if language := attributes.get("http://www.w3.org/XML/1998/namespace\x1flang"):
            attributes["xml:lang"] = language
        _open(
            stack, Element(name, namespace, attributes, parser.CurrentByteIndex, 0, parser.CurrentLineNumber)
        )

    def end(_name: str) -> None:
        stack.pop().end = parser.CurrentByteIndex

    def text(content: str) -> None:
        if not stack[-1].children and len(stack[-1].text) < _KEPT_CHARACTERS:
            stack[-1].text += content[:_KEPT_CHARACTERS]

    def instruction(target: str, content: str) -> None:
        if len(stack) > 1:
            stack[-1].children.append(Element(f"?{target}", text=content))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.ProcessingInstructionHandler = text, instruction
    parser.EntityDeclHandler = _refuse_entity
    try:
        parser.Parse(data, True)
        return stack[0].children[0]
    finally:
        stack.clear()  # the parser and its handlers form a cycle, which would keep the whole tree


def _parse_html(data: bytes) -> Element:
    """Only tags are read. `html.parser` also decodes all text, and takes quadratic time on broken tags."""
    stack = [root := Element("")]
    place = counted = attributes = 0
    line = 1
    while token := _HTML_TOKEN.search(data, place):
        if token[2] is None:
            place = _after(data, b"-->", token.end())
            continue
        name = token[2].decode().lower()
        if token[1]:
            _close(stack, name)
            place = token.end()
            continue
        line, counted = line + data.count(b"\n", counted, token.start()), token.start()
        element = Element(name, start=token.start(), line=line)
        place = token.end()
        while some := _SOME_ATTRIBUTES.match(data, place):
            found, place = _HTML_ATTRIBUTE.findall(some[0].decode()), some.end()
            if (attributes := attributes + len(found)) > limits.MAX_ATTRIBUTES:
                raise limits.exceeded(limits.MAX_ATTRIBUTES, "attributes")
            for key, double, single, bare in found:
                value = double or single or bare
                element.attributes[intern(key.lower())] = unescape(value) if "&" in value else value
        place = _after(data, b">", place)
        if name == stack[-1].name == "p":
            stack.pop()
        _open(stack, element)
        if name in _NEVER_CLOSED or data.endswith(b"/>", 0, place):
            stack.pop()
        elif name in _RAW_TEXT_ENDS:
            end = _RAW_TEXT_ENDS[name].search(data, place)
            place = end.start() if end else len(data)
    _check_closed(stack)
    return root


def _after(data: bytes, mark: bytes, start: int) -> int:
    found = data.find(mark, start)
    return len(data) if found < 0 else found + len(mark)


def _close(stack: list[Element], name: str) -> None:
    """An end tag also closes what was left open inside its element. One with no start is ignored."""
    for depth in range(len(stack) - 1, 0, -1):
        if stack[depth].name == name:
            _check_closed(stack[depth + 1 :])
            del stack[depth:]
            return


def _check_closed(elements: list[Element]) -> None:
    for element in reversed(elements):
        if element.name not in _MAY_STAY_OPEN and "ocr" in element.get("class"):
            raise InputError(f"is cut off or broken: {element} is never closed")
