"""For people: a heading for each page, and under it a row for each line with its runs of words."""

import re
from itertools import groupby

from scriptnet.results import Failure, Label, Line, Page
from scriptnet.scripts import NO_TEXT, describe
from scriptnet.writers.format import Entry, Format, Reader, printable

_PAGE = re.compile(r"(.+), page (\d+): [A-Z][a-z]{3} \(.*")
_FAILURE = re.compile(r"(.+?)(?:, page (\d+))?: failed \([a-z-]+\): .*")
_LINE = re.compile(r"  line +\d+  [A-Z][a-z]{3} .*")


def _sureness(label: Label) -> str:
    return "" if label.confidence is None else f" {label.confidence:.3f}"


def _heading(page: Page) -> str:
    facts = [
        f"{page.script} ({describe(page.script).name}){_sureness(page) if page.script != NO_TEXT else ''}"
    ]
    if page.style == "hand":
        facts.append("handwritten")
    if page.rotation:
        facts.append(f"turn {page.rotation}° clockwise")
    shares = sorted(page.shares.items(), key=lambda item: -item[1])
    if len(shares) > 1:
        facts.append(", ".join(f"{code} {f'{part:.0%}' if part >= 0.01 else '<1%'}" for code, part in shares))
    return f"{printable(page.source)}, page {page.page}: {'; '.join(facts)}\n"


def _row(number: int, line: Line) -> str:
    runs = ", ".join(f"{len(list(run))} {code}" for code, run in groupby(word.script for word in line.words))
    box = "{:>4},{:<4} {:>4},{:<4}".format(*line.box)
    return (
        f"  line {number:>2}  {line.script}{_sureness(line)}  at {box}  {runs and f'words: {runs}'}".rstrip()
        + "\n"
    )


def _page(page: Page, _place: int, _picture: bytes | None) -> str:
    return _heading(page) + "".join(_row(number, line) for number, line in enumerate(page.lines, 1))


def _failure(failure: Failure) -> str:
    place = "" if failure.page is None else f", page {failure.page}"
    return printable(f"{failure.source}{place}: failed ({failure.code}): {failure.message}") + "\n"


def _entry(line: str) -> Entry | None:
    if match := _FAILURE.fullmatch(line) or _PAGE.fullmatch(line):
        return Entry(match[1], int(match[2]) if match[2] else None, match.re is _FAILURE)
    if _LINE.fullmatch(line):
        return None
    raise ValueError(line)


FORMAT = Format(suffix=".txt", page=_page, failure=_failure, reader=Reader(_entry, printable))
