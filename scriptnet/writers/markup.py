"""Writing XML and HTML in which a user's text stays text."""

import re
from collections.abc import Iterable, Mapping
from textwrap import indent
from xml.sax.saxutils import escape

XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

# XML cannot hold most of these even as character references.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Parsers change literal white space in attributes, and `textwrap.indent` splits at the last two.
_REFERENCES = {'"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r\u2028\u2029"}


def text(value: object) -> str:
    """Fit for content or a quoted attribute. What XML cannot hold is shown as a backslash escape."""
    return escape(_UNWRITABLE.sub(_shown, str(value)), _REFERENCES)


def element(name: str, attributes: Mapping[str, object], content: str | Iterable[str] | None = None) -> str:
    """Attributes that are None are left out. `content` is markup: a string, or children to indent."""
    start = name + "".join(f' {key}="{text(v)}"' for key, v in attributes.items() if v is not None)
    if content is None:
        return f"<{start}/>\n"
    if not isinstance(content, str):
        children = "".join(content)
        content = children and "\n" + indent(children, " ")
    return f"<{start}>{content}</{name}>\n"


def _shown(match: re.Match[str]) -> str:
    code = ord(match[0])
    if 0xDC80 <= code <= 0xDCFF:  # Python's stand-in for a byte of a file name that is not UTF-8
        code -= 0xDC00
    return f"\\x{code:02x}" if code < 0x100 else f"\\u{code:04x}"
