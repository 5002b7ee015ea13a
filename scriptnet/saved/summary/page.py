"""The summary as one self-contained page, with bar charts and a table of documents."""

import json
from collections.abc import Iterator
from importlib.resources import files

from scriptnet.saved.summary.counting import DocumentCounts, Summary
from scriptnet.saved.summary.tables import SummaryRow, SummaryTable, tables, totals
from scriptnet.scripts import describe
from scriptnet.writers import standalone
from scriptnet.writers.format import printable
from scriptnet.writers.markup import element, text

_FOLDER = files(__package__)
_COUNTS = ("pages", "words", "handwritten", "turned", "doubtful", "warned", "failures")  # as in page.js


def pieces(summary: Summary, name: str) -> Iterator[str]:
    """A document at a time, since an archive may have a million."""
    figures, program = summary.to_dict(), (_FOLDER / "page.js").read_text("utf-8")
    title = f"Scripts in {text(name)}"
    yield standalone.head(title, (_FOLDER / "page.css").read_text("utf-8"), program)
    yield element("h1", {}, title)
    cards = (f"<div><dt>{label}</dt><dd>{count:,}</dd></div>\n" for label, count in totals(figures).items())
    yield element("dl", {}, cards)
    yield element("div", {"id": "charts"}, map(_chart, tables(figures)))
    yield (_FOLDER / "documents.html").read_text("utf-8")

    codes = {code for document in summary.documents.values() for code in document.scripts}
    yield '<script id="names" type="application/json">'
    yield _json({code: describe(code).name for code in sorted(codes)})
    yield '</script>\n<script id="data" type="application/json">['
    for place, (source, document) in enumerate(summary.documents.items()):
        yield ",\n" * bool(place) + _json(_row(source, document))
    yield f"]</script>\n<script>{program}</script>\n{standalone.TAIL}"


def _row(source: str, document: DocumentCounts) -> list[object]:
    scripts = sorted(document.scripts, key=lambda code: (-document.scripts[code], code))
    return [
        printable(source),
        scripts,
        *(getattr(document, name) for name in _COUNTS),
        printable(document.error),
    ]


def _json(value: object) -> str:
    """With no `<`, no name can end the script element that holds it."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _chart(table: SummaryTable) -> str:
    largest = [max(column) or 1 for column in zip(*(row.counts for row in table.rows), strict=True)]
    headings = ["<td></td>\n", *(element("th", {"scope": "col"}, column) for column in table.columns)]
    rows = [element("tr", {}, headings), *(_bars(row, largest) for row in table.rows)]
    note = element("p", {}, text(table.note)) if table.note else ""
    wide = "wide" if len(table.columns) > 2 else None
    return element(
        "section", {"class": wide}, [element("h2", {}, table.title), element("table", {}, rows), note]
    )


def _bars(row: SummaryRow, largest: list[int]) -> str:
    part = "part" if row.name.startswith(" ") else None
    cells = [
        element(
            "td", {"style": f"--share:{count / most:.1%}", "class": "bar" if count else None}, f"{count:,}"
        )
        for count, most in zip(row.counts, largest, strict=True)
    ]
    colour = f"--colour:{describe(row.script).colour}" if row.script else None
    name = element("th", {"scope": "row", "class": part}, text(row.name.strip()))
    return element("tr", {"style": colour}, [name, *cells])
