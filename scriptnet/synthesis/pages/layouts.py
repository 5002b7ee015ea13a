"""Renders a page of any kind in the table, with the true box and script of every word."""

import difflib
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random

from scriptnet.arrays import Grey
from scriptnet.errors import UsageError
from scriptnet.results import Box
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN, describe
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.pages import (
    bills,
    capture,
    directions,
    forms,
    news,
    prose,
    receipts,
    scans,
    screens,
    tables,
)
from scriptnet.synthesis.pages.canvas import Canvas
from scriptnet.synthesis.pages.sheets import TrueLine, TrueWord, main_script
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor


@dataclass(frozen=True)
class Kind:
    draw: Callable[[Compositor], Canvas]
    capture: Callable[[Canvas, Random, float], None] = capture.scan
    suits: Callable[[str], bool] = lambda script: True
    scripts: tuple[str, ...] = (LATIN,)  # it is set in one of these if none that was asked for suits it
    ordered: bool = False  # its lines come in the one right reading order
    columns: bool = False  # they are lines of prose side by side, to be kept apart and whole


def _left_to_right(script: str) -> bool:
    return not describe(script).right_to_left


_IN_COLUMNS = ("Jpan", "Hani", "Kore")
KINDS = {
    "barcode": Kind(bills.barcode, ordered=True),
    "bidi": Kind(directions.bidi, suits=lambda s: not _left_to_right(s), scripts=("Arab",), ordered=True),
    "bill-rows": Kind(bills.bill_rows, ordered=True),
    "blank": Kind(scans.blank),
    "bordered": Kind(scans.bordered, capture.screenshot),
    "card": Kind(forms.card),
    "chat": Kind(screens.chat, capture.screenshot),
    "checkboxes": Kind(bills.checkboxes, ordered=True),
    "combs": Kind(forms.combs),
    "dithered": Kind(tables.dithered, capture.fax),
    "dot-matrix": Kind(receipts.dot_matrix),
    "drop-capital": Kind(prose.drop_capital, suits=_left_to_right),
    "exam": Kind(forms.exam),
    "footnotes": Kind(prose.footnotes, ordered=True),
    "highlighted": Kind(prose.highlighted),
    "inverse": Kind(tables.inverse),
    "joined": Kind(prose.joined, suits=lambda script: script != LATIN and _left_to_right(script)),
    "leaders": Kind(prose.leaders),
    "marks": Kind(bills.marks, ordered=True),
    "newspaper": Kind(news.newspaper, ordered=True, columns=True),
    "pale": Kind(bills.pale, capture.screenshot, ordered=True),
    "poster": Kind(prose.poster),
    "ruled-table": Kind(tables.ruled_table),
    "show-through": Kind(scans.show_through),
    "sideways": Kind(tables.sideways),
    "spaced": Kind(prose.spaced),
    "spread": Kind(scans.spread, ordered=True),
    "stamped": Kind(scans.stamped),
    "steep": Kind(prose.plain, capture.scan_askew),
    "stories": Kind(news.stories, ordered=True, columns=True),
    "struck": Kind(prose.struck),
    "subtitled": Kind(screens.subtitled, capture.screenshot),
    "vertical": Kind(directions.vertical, suits=_IN_COLUMNS.__contains__, scripts=_IN_COLUMNS, ordered=True),
}
# A page whose two scripts are nearly level has no one right label, so it is set again.
_CLEAR_LEAD, _ATTEMPTS = 1.25, 5


@dataclass(frozen=True)
class RenderedPage:
    """`image` is RGB, or grey where the page has no colour. Turning it clockwise by `skew` levels it."""

    image: Grey
    script: str
    lines: tuple[TrueLine, ...]
    ignore: tuple[Box, ...]
    skew: float
    nothing: tuple[Box, ...] = ()
    pictures: tuple[Box, ...] = ()

    @property
    def words(self) -> tuple[TrueWord, ...]:
        return tuple(word for line in self.lines for word in line.words)


def check_kind(name: str) -> str:
    if name not in KINDS:
        close = difflib.get_close_matches(name, KINDS, 1)
        hint = f"did you mean '{close[0]}'?" if close else f"use {', '.join(KINDS)}"
        raise UsageError(f"unknown layout '{name}'; {hint}")
    return name


def scripts_for(kind: str, library: Library, scripts: Mapping[str, float]) -> dict[str, float]:
    """Those of `scripts` that suit the kind, with their weights; else its own, if they can be drawn."""
    recipe = KINDS[check_kind(kind)]
    suited = {s: weight for s, weight in scripts.items() if s not in (COMMON, UNKNOWN) and recipe.suits(s)}
    return suited or dict.fromkeys(filter(library.can_draw, recipe.scripts), 1)


def render_layout(
    kind: str, seed: int | str, library: Library, scripts: Mapping[str, float], wear: float = 0.5
) -> RenderedPage:
    """One page, mostly in a script drawn from `scripts` by its weight. Every kind also uses Latin."""
    recipe, rng = KINDS[check_kind(kind)], Random(f"{kind} {seed}")
    if not (odds := scripts_for(kind, library, scripts)):
        raise UsageError(f"the layout '{kind}' needs a font and words for {' or '.join(recipe.scripts)}")
    script = rng.choices(list(odds), list(odds.values()))[0]
    others = [other for other in odds if other != script]
    for _ in range(_ATTEMPTS):
        if _has_one_script(page := recipe.draw(Compositor(library, rng, script, others))):
            break
    recipe.capture(page, rng, wear)
    lines, pixels = page.lines, page.pixels
    label = main_script(word for line in lines for word in line.words) if lines else NO_TEXT
    image = pixels[..., 0].copy() if (pixels == pixels[..., :1]).all() else pixels
    skew = round(page.skew, 2) + 0.0
    return RenderedPage(
        image, label, lines, page.areas("ignore"), skew, page.areas("nothing"), page.areas("pictures")
    )


def _has_one_script(page: Canvas) -> bool:
    lengths: Counter[str] = Counter()
    for word in (word for line in page.lines for word in line.words if word.script != COMMON):
        left, top, right, bottom = word.box
        lengths[word.script] += max(right - left, bottom - top)
    first, second, *_ = *sorted(lengths.values(), reverse=True), 0, 0
    return first >= _CLEAR_LEAD * second
