"""For people: a heading for each page, and under it a row for each line with its runs of words."""

import re
from itertools import groupby

from scriptnet.results import Box, Failure, Label, Line, Page, PageWarning
from scriptnet.scripts import NO_TEXT, describe
from scriptnet.writers.format import Format, Reader, WrittenPage, printable

# These stay uncompiled until --resume needs them.
# A name may hold anything, so a heading is known by its whole ending, and a failure by naming its file twice.
_FACT = r"handwritten|turn \d+° clockwise|[A-Z][a-z]{3} <?\d+%(?:, [A-Z][a-z]{3} <?\d+%)+"
_PAGE = rf"(.+), page (\d+): [A-Z][a-z]{{3}} \(.*\)(?: \d\.\d+)?(?:; (?:{_FACT}))*"
_FAILURES = (
    r"(.+)(?:, page (\d+))?: failed \([a-z-]+\): \1[ ,:].*",
    r"(.+?)(?:, page (\d+))?: failed \([a-z-]+\): .*",
)
_LINE = r"  line +\d+  [A-Z][a-z]{3} .*"
_WARNING = r"  warning  \S+  .*"


def _sureness(label: Label) -> str:
    return "" if label.confidence is None else f" {label.confidence:.3f}"


def _code(label: Label) -> str:
    return f"{label.script} ({label.other})" if label.other else label.script


def _corners(box: Box) -> str:
    return "at {:>4},{:<4} {:>4},{:<4}".format(*box)


def _heading(page: Page) -> str:
    name = describe(page.script).name + (f": {describe(page.other).name}, {page.other}" if page.other else "")
    facts = [f"{page.script} ({name}){_sureness(page) if page.script != NO_TEXT else ''}"]
    if page.style == "hand":
        facts.append("handwritten")
    if page.rotation:
        facts.append(f"turn {page.rotation}° clockwise")
    shares = sorted(page.shares.items(), key=lambda item: -item[1])
    if len(shares) > 1:
        facts.append(", ".join(f"{code} {f'{part:.0%}' if part >= 0.01 else '<1%'}" for code, part in shares))
    return f"{printable(page.source)}, page {page.page}: {'; '.join(facts)}\n"


def _warning(warning: PageWarning) -> str:
    parts = ["warning", warning.code, warning.box and _corners(warning.box), warning.message]
    return printable("  " + "  ".join(filter(None, parts))) + "\n"


def _row(number: int, line: Line) -> str:
    runs = ", ".join(f"{len(list(run))} {code}" for code, run in groupby(map(_code, line.words)))
    parts = [f"line {number:>2}", _code(line) + _sureness(line), _corners(line.box)]
    if line.rotation is not None:
        parts.append(f"turn {line.rotation}° clockwise" if line.rotation else "upright as it lies")
    if line.vertical:
        parts.append("vertical")
    if line.row is not None:
        parts.append(f"row {line.row}")
    if runs:
        parts.append(f"words: {runs}")
    return f"  {'  '.join(parts).rstrip()}\n"


def _page(page: Page, _place: int, _picture: bytes | None) -> str:
    rows = (_row(number, line) for number, line in enumerate(page.lines, 1))
    return "".join([_heading(page), *map(_warning, page.warnings), *rows])


def _failure(failure: Failure) -> str:
    place = "" if failure.page is None else f", page {failure.page}"
    return printable(f"{failure.source}{place}: failed ({failure.code}): {failure.message}") + "\n"


def _entry(line: str) -> WrittenPage | None:
    for pattern in (_FAILURES[0], _PAGE, _FAILURES[1]):
        if match := re.fullmatch(pattern, line):
            return WrittenPage(match[1], int(match[2]) if match[2] else None, pattern is not _PAGE)
    if re.fullmatch(_LINE, line) or re.fullmatch(_WARNING, line):
        return None
    raise ValueError(line)


FORMAT = Format(suffix=".txt", page=_page, failure=_failure, reader=Reader(_entry, printable))
