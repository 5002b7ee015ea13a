"""The summary for a terminal."""

from typing import Any

from scriptnet.saved.summary.tables import SummaryTable, tables, totals


def text(figures: dict[str, Any]) -> str:
    shown = tables(figures)
    width = max(len(name) for table in shown for name in (table.title, *(row.name for row in table.rows)))
    first = "   ".join(f"{name}: {count:,}" for name, count in totals(figures).items())
    return "\n\n".join([first, *(_table(table, width) for table in shown)]) + "\n"


def _table(table: SummaryTable, width: int) -> str:
    rows = [(table.title, *table.columns), *((r.name, *(f"{n:,}" for n in r.counts)) for r in table.rows)]
    lines = [name.ljust(width) + "".join(f" {cell:>10}" for cell in cells) for name, *cells in rows]
    return "\n".join(filter(None, [*lines, table.note]))
