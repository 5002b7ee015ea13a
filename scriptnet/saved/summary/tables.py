"""The summary's figures as the tables that people read, in the terminal and on the page."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from scriptnet.scripts import COMMON, NO_TEXT, describe
from scriptnet.writers.format import printable

_MOST_COMBINATIONS = 12
_INDENT = "  "


@dataclass(frozen=True)
class Row:
    name: str  # indented if it is a part of the row above
    counts: tuple[int, ...]
    script: str | None = None


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    note: str = ""


def tables(figures: dict[str, Any]) -> list[Table]:
    """Those that have a row."""
    found = _scripts(figures), _together(figures), _condition(figures), _styles(figures), _languages(figures)
    return [table for table in found if table.rows]


def totals(figures: dict[str, Any]) -> dict[str, int]:
    return {name.capitalize(): figures[name] for name in ("documents", "pages", "words", "failures")}


def _scripts(figures: dict[str, Any]) -> Table:
    def rows(scripts: dict[str, Any], indent: str) -> Iterator[Row]:
        for code, counts in scripts.items():
            numbers = tuple(counts[unit] for unit in ("documents", "pages", "words", "found_on"))
            yield Row(f"{indent}{describe(code).name} ({code})", numbers, code)
            yield from rows(counts.get("other", {}), _INDENT)

    note = 'A page counts under its main script. "Found on" adds the pages that have some of it.'
    return Table(
        "Scripts", ("Documents", "Pages", "Words", "Found on"), (*rows(figures["scripts"], ""),), note
    )


def _together(figures: dict[str, Any]) -> Table:
    rows = [
        Row(" + ".join(describe(code).name for code in combination["scripts"]), (combination["pages"],))
        for combination in figures["together"][:_MOST_COMBINATIONS]
    ]
    if rest := figures["together"][_MOST_COMBINATIONS:]:
        rows.append(Row("Other combinations", (sum(combination["pages"] for combination in rest),)))
    return Table("Together on a page", ("Pages",), tuple(rows))


def _styles(figures: dict[str, Any]) -> Table:
    names = {"print": "Printed", "hand": "Handwritten"}
    rows = [Row(names[style], (each["pages"], each["words"])) for style, each in figures["styles"].items()]
    return Table(
        "Print and hand", ("Pages", "Words"), tuple(rows if any(any(r.counts) for r in rows) else ())
    )


def _condition(figures: dict[str, Any]) -> Table:
    def parts(counts: dict[str, int], form: str = "{}") -> list[Row]:
        return [Row(_INDENT + form.format(printable(name)), (count,)) for name, count in counts.items()]

    rows = (
        Row("Turned", (figures["turned"],)),
        *parts(figures["rotations"], "upright after {} degrees clockwise"),
        Row(f"Doubtful (below {100 * figures['min_confidence']:g}%)", (figures["doubtful"],)),
        Row("With warnings", (figures["warned"],)),
        *parts(figures["warnings"]),
        Row("Failed, a page or a whole file", (figures["failures"],)),
        *parts(figures["errors"]),
        Row("Checked by a person", (figures["checked"],)),
    )
    return Table("Condition", ("Pages",), rows, f"Doubtful words: {figures['doubtful_words']:,}.")


def _languages(figures: dict[str, Any]) -> Table:
    rows = [Row(language, (pages,)) for language, pages in figures["languages"].items()]
    for code, counts in figures["scripts"].items():
        named = counts.get("other", {})
        unnamed = counts["found_on"] - sum(each["found_on"] for each in named.values())
        for script, pages in {
            code: unnamed,
            **{key: each["found_on"] for key, each in named.items()},
        }.items():
            if pages > 0 and script not in (COMMON, NO_TEXT) and not describe(script).ocr_language:
                rows.append(Row(f"none for {describe(script).name} ({script})", (pages,)))
    return Table("Tesseract languages", ("Pages",), tuple(rows))
