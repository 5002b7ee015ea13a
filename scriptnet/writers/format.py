"""What every output format provides."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from scriptnet.records import record
from scriptnet.results import Failure, Page

_UNPRINTABLE = r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]"  # slow to compile, and seldom needed


@dataclass(frozen=True)
class WrittenPage:
    """What a written line belongs to: a page, or with no `page` a whole file that failed."""

    source: str
    page: int | None
    failed: bool
    command: str | None = None  # which one wrote it, where that shows


@record
class Reader:
    """How `--resume` reads a format back."""

    # None for a line that names no page; ValueError for one that the format never writes.
    entry: Callable[[str], WrittenPage | None]
    spelling: Callable[[str], str]  # how a source comes back from `entry`
    one_line_a_page: bool = False  # otherwise the last page may be incomplete, and is done again
    beginning: str = ""  # how the first line starts, in a format with no head


@record
class Format:
    """A document is `head`, then one piece for each page or failure, then `tail`.

    `page` gets the result, its place in the document (from 0), and the JPEG of
    `writers.pictures.embedded` if `needs_picture` is set. Pieces are valid Unicode.
    `opening`, given the first page, is written in place of `head` if there is a page.
    """

    suffix: str
    page: Callable[[Page, int, bytes | None], str]
    failure: Callable[[Failure], str] = lambda _: ""
    head: str = ""
    tail: str = ""
    one_page_a_file: bool = False
    needs_picture: bool = False
    opening: Callable[[Page], str] | None = None
    file_mark: str = ""  # comes first in a file, but not in a pipe or on a terminal
    reader: Reader | None = None
    earlier: tuple["Format", ...] = ()  # `--resume` goes on in the one whose head a file has
    with_checked: "Format | None" = None  # for saved results in which a person has checked pages


def printable(text: str) -> str:
    """Text on one line, with control characters and a name's bytes that are not UTF-8 spelled out."""
    return text if text.isprintable() else re.sub(_UNPRINTABLE, _spelled, text)


def _spelled(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\x{code - 0xDC00:02x}" if 0xDC80 <= code <= 0xDCFF else f"\\u{code:04x}"
