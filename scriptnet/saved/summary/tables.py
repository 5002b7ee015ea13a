"""The summary's figures as the tables that people read, in the terminal and on the page."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from scriptnet.scripts import COMMON, NO_TEXT, describe
from scriptnet.writers.format import printable

_MOST_COMBINATIONS = 12
_INDENT = "  "


@dataclass(frozen=True)
class SummaryRow:
    name: str  # indented if it is a part of the row above
    counts: tuple[int, ...]
    script: str | None = None


@dataclass(frozen=True)
class SummaryTable:
    title: str
    columns: tuple[str, ...]
    rows: tuple[SummaryRow, ...]
    note: str = ""


def tables(figures: dict[str, Any]) -> list[SummaryTable]:
    """Those that have a row."""
    found = _scripts(figures), _together(figures), _condition(figures), _styles(figures), _languages(figures)
    return [table for table in found if table.rows]


def totals(figures: dict[str, Any]) -> dict[str, int]:
    return {name.capitalize(): figures[name] for name in ("documents", "pages", "words", "failures")}


def _scripts(figures: dict[str, Any]) -> SummaryTable:
    def rows(scripts: dict[str, Any], indent: str) -> Iterator[SummaryRow]:
        for code, counts in scripts.items():
            numbers = tuple(counts[unit] for unit in ("documents", "pages", "words", "found_on"))
            yield SummaryRow(f"{indent}{describe(code).name} ({code})", numbers, code)
            yield from rows(counts.get("other", {}), _INDENT)

    note = 'A page counts under its main script. "Found on" adds the pages that have some of it.'
    return SummaryTable(
        "Scripts", ("Documents", "Pages", "Words", "Found on"), (*rows(figures["scripts"], ""),), note
    )


def _together(figures: dict[str, Any]) -> SummaryTable:
    rows = [
        SummaryRow(
            " + ".join(describe(code).name for code in combination["scripts"]), (combination["pages"],)
        )
        for combination in figures["together"][:_MOST_COMBINATIONS]
    ]
    if rest := figures["together"][_MOST_COMBINATIONS:]:
        rows.append(SummaryRow("Other combinations", (sum(combination["pages"] for combination in rest),)))
    return SummaryTable("Together on a page", ("Pages",), tuple(rows))


def _styles(figures: dict[str, Any]) -> SummaryTable:
    names = {"print": "Printed", "hand": "Handwritten"}
    rows = [
        SummaryRow(names[style], (each["pages"], each["words"])) for style, each in figures["styles"].items()
    ]
    return SummaryTable(
        "Print and hand", ("Pages", "Words"), tuple(rows if any(any(r.counts) for r in rows) else ())
    )


def _condition(figures: dict[str, Any]) -> SummaryTable:
    def parts(counts: dict[str, int], form: str = "{}") -> list[SummaryRow]:
        return [
            SummaryRow(_INDENT + form.format(printable(name)), (count,)) for name, count in counts.items()
        ]

    rows = (
        SummaryRow("Turned", (figures["turned"],)),
        *parts(figures["rotations"], "upright after {} degrees clockwise"),
        SummaryRow(f"Doubtful (below {100 * figures['min_confidence']:g}%)", (figures["doubtful"],)),
        SummaryRow("With warnings", (figures["warned"],)),
        *parts(figures["warnings"]),
        SummaryRow("Failed, a page or a whole file", (figures["failures"],)),
        *parts(figures["errors"]),
        SummaryRow("Checked by a person", (figures["checked"],)),
    )
    return SummaryTable("Condition", ("Pages",), rows, f"Doubtful words: {figures['doubtful_words']:,}.")


def _languages(figures: dict[str, Any]) -> SummaryTable:
    rows = [SummaryRow(language, (pages,)) for language, pages in figures["languages"].items()]
    for code, counts in figures["scripts"].items():
        named = counts.get("other", {})
        unnamed = counts["found_on"] - sum(each["found_on"] for each in named.values())
        for script, pages in {
            code: unnamed,
            **{key: each["found_on"] for key, each in named.items()},
        }.items():
            if pages > 0 and script not in (COMMON, NO_TEXT) and not describe(script).ocr_language:
                rows.append(SummaryRow(f"none for {describe(script).name} ({script})", (pages,)))
    return SummaryTable("Tesseract languages", ("Pages",), tuple(rows))
