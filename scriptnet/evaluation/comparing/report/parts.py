"""Tables and charts as HTML. Each is also kept as a file of its own."""

import re
from base64 import b64encode
from collections.abc import Sequence
from html import escape

from scriptnet.evaluation.comparing.predictions import as_csv
from scriptnet.evaluation.comparing.tables import BEST
from scriptnet.evaluation.tables import Table


class Parts:
    """`files` has the CSV of each table and the SVG of each chart, by its path in the output folder."""

    def __init__(self) -> None:
        self.files: dict[str, str | bytes] = {}

    def table(self, name: str, table: Table, looks: Sequence[Sequence[str]] | None = None) -> str:
        """`looks` has a CSS style for each cell but the headings."""
        path = self._keep(
            f"tables/{name}", ".csv", as_csv([[c.removesuffix(BEST) for c in row] for row in table])
        )
        head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in table[0])
        rows = []
        for index, (heading, *cells) in enumerate(table[1:]):
            data = "".join(map(_cell, cells, looks[index] if looks else [""] * len(cells)))
            rows.append(f'<tr><th scope="row">{escape(heading)}</th>{data}</tr>\n')
        return (
            f'<div class="table"><div class="scroll" tabindex="0"><table class="{"matrix" if looks else ""}">'
            f"<thead><tr>{head}</tr></thead>\n{''.join(rows)}</table></div><small>{path}</small></div>"
        )

    def chart(self, name: str, svg: bytes, description: str) -> str:
        path = self._keep(f"charts/{name}", ".svg", svg)
        source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
        picture = f'<img alt="{escape(description)}" src="{source}">'
        return f'<figure class="chart">{picture}<small>{path}</small></figure>'

    def _keep(self, name: str, suffix: str, content: str | bytes) -> str:
        """A name may hold the data's own word for a style."""
        folder, _, stem = name.partition("/")
        path = f"{folder}/{re.sub('[^a-z0-9-]', '_', stem.lower())[:60]}"
        while path + suffix in self.files:
            path += "_"
        self.files[path + suffix] = content
        return path + suffix


def _cell(text: str, look: str) -> str:
    if text.endswith(BEST):
        return f'<td class="best"><b>{escape(text.removesuffix(BEST))}</b></td>'
    return f'<td style="{look}">{escape(text)}</td>' if look else f"<td>{escape(text)}</td>"


def side_by_side(parts: Sequence[str]) -> str:
    return f'<div class="side">{"".join(parts)}</div>'
