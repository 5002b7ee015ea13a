"""Groups a page's lines into the blocks of text and the tables that formats describe."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import cos, radians, sin
from statistics import median

from scriptnet.results import Box, Label, Line, Page
from scriptnet.scripts import COMMON, UNKNOWN
from scriptnet.writers.geometry import enclosing, finest, rotation_of

_Span = tuple[float, float]
_LEAST_DROP = 0.25  # of a box's height, from one line of a cell to the next; slanted lines have tall boxes


@dataclass(frozen=True, kw_only=True)
class TextBlock(Label):
    """Consecutive lines that lie one way, with the script and style of most."""

    box: Box
    lines: tuple[Line, ...]
    rotation: int

    @property
    def vertical(self) -> bool:
        return self.lines[0].vertical


@dataclass(frozen=True, kw_only=True)
class TableBlock:
    """Each row has its cells in reading order, by their columns. Columns count from where a row is begun."""

    box: Box
    rows: tuple[dict[int, TextBlock], ...]
    columns: int


def blocks(page: Page) -> list[TextBlock | TableBlock]:
    """In reading order."""
    found: list[TextBlock | TableBlock] = []
    for (_, is_table), group in groupby(page.lines, lambda line: (line.block, line.row is not None)):
        if is_table:
            found.append(_table(list(group), page))
        else:
            ways = groupby(group, lambda line: (rotation_of(line, page), line.vertical))
            found += [text_block(tuple(lines), page) for _, lines in ways]
    return found


def text_block(lines: Sequence[Line], page: Page) -> TextBlock:
    lengths: Counter[str] = Counter()
    others: Counter[str | None] = Counter()
    for part in finest(lines):
        left, top, right, bottom = part.box
        length = max(right - left, bottom - top)
        lengths[part.script] += 0 if part.script == COMMON else length
        others[part.other] += length * (part.script == UNKNOWN)
    script = lengths.most_common(1)[0][0]
    return TextBlock(
        script=script,
        other=others.most_common(1)[0][0] if script == UNKNOWN else None,
        style=Counter(line.style for line in lines).most_common(1)[0][0],
        box=enclosing(line.box for line in lines),
        lines=tuple(lines),
        rotation=rotation_of(lines[0], page),
    )


def _table(lines: list[Line], page: Page) -> TableBlock:
    turn = Counter(rotation_of(line, page) for line in lines).most_common(1)[0][0]
    rows = [_cells(list(row), page) for _, row in groupby(lines, lambda line: line.row)]
    spans = [[_level(cell.box, turn, page.skew)[0] for cell in row] for row in rows]
    # The fullest rows show where the columns are.
    count = max(map(len, rows))
    full = (row for row in spans if len(row) == count)
    columns = [(median(s[0] for s in own), median(s[1] for s in own)) for own in zip(*full, strict=True)]
    placed = (
        dict(zip(_places(own, columns), row, strict=True)) for row, own in zip(rows, spans, strict=True)
    )
    return TableBlock(box=enclosing(line.box for line in lines), rows=tuple(placed), columns=count)


def _cells(row: list[Line], page: Page) -> list[TextBlock]:
    """A line that lies under the one before it goes on in the same cell."""
    cells = [[row[0]]]
    for line in row[1:]:
        turn = rotation_of(line, page)
        across, down = _level(line.box, turn, page.skew)
        cell_across, _ = _level(enclosing(part.box for part in cells[-1]), turn, page.skew)
        _, last_down = _level(cells[-1][-1].box, turn, page.skew)
        lower = (sum(down) - sum(last_down)) / 2 > _LEAST_DROP * min(
            down[1] - down[0], last_down[1] - last_down[0]
        )
        if lower and _gap(across, cell_across) < 0 and turn == rotation_of(cells[-1][-1], page):
            cells[-1].append(line)
        else:
            cells.append([line])
    return [text_block(cell, page) for cell in cells]


def _places(cells: list[_Span], columns: list[_Span]) -> list[int]:
    """For each cell the first column that it reaches into, or the nearest, leaving room for the rest."""
    places = [-1]
    for number, cell in enumerate(cells):
        free = range(places[-1] + 1, len(columns) - len(cells) + number + 1)
        places.append(min(free, key=lambda column: max(_gap(cell, columns[column]), 0)))
    return places[1:]


def _gap(one: _Span, other: _Span) -> float:
    """Negative where they overlap."""
    return max(one[0], other[0]) - min(one[1], other[1])


def _level(box: Box, turn: int, skew: float) -> tuple[_Span, _Span]:
    """From where to where a box reaches, across and down, once its text is upright and level."""
    left, top, right, bottom = box
    x, y, angle = (left + right) / 2, (top + bottom) / 2, radians(turn + skew)
    x, y = x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle)
    width, height = (bottom - top, right - left) if turn % 180 else (right - left, bottom - top)
    return (x - width / 2, x + width / 2), (y - height / 2, y + height / 2)
