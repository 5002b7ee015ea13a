"""Which pages of a document to read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

from scriptnet.errors import InputError, UsageError

_RANGE = re.compile(r"\s*(\d{1,18})\s*(?:([-–])\s*(\d{1,18})?\s*)?")


@dataclass(frozen=True)
class Selection:
    """Inclusive spans of page numbers; an end of None is the last page."""

    spans: tuple[tuple[int, int | None], ...] = ((1, None),)

    @classmethod
    def parse(cls, pages: str | int | Iterable[int] | None) -> "Selection":
        """Read "1-3,7", "5-", a number or several; None is every page."""
        if pages is None:
            return cls()
        if isinstance(pages, str):
            spans = [_span(part) for part in pages.split(",") if part.strip()]
        else:
            spans = [_single(page) for page in (pages if isinstance(pages, Iterable) else [pages])]
        if not spans:
            raise UsageError("the list of pages is empty")
        return cls(tuple(spans))

    def __contains__(self, number: int) -> bool:
        return any(first <= number <= (last or number) for first, last in self.spans)

    def numbers(self, count: int, name: str) -> list[int]:
        """The chosen pages that a document has, in order. Having none of them is an error."""
        spans = (range(first, min(last or count, count) + 1) for first, last in self.spans)
        if not (numbers := sorted({number for span in spans for number in span})):
            raise InputError(
                f"{name} has none of the pages asked for: it ends at page {count}", "no-such-page"
            )
        return numbers


def _span(text: str) -> tuple[int, int | None]:
    if match := _RANGE.fullmatch(text):
        first = int(match[1])
        last = int(match[3]) if match[3] else None if match[2] else first
        if first >= 1 and (last is None or last >= first):
            return first, last
    raise UsageError(f"cannot read the pages {text.strip()!r}; count from 1 and write them like 1-3,7,10-")


def _single(page: object) -> tuple[int, int | None]:
    if not isinstance(page, Integral) or int(page) < 1:
        raise UsageError(f"a page number is a whole number from 1, not {page!r}")
    return int(page), int(page)
