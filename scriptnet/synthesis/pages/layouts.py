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
from scriptnet.synthesis.pages import capture, forms, prose, receipts, scans, screens, tables
from scriptnet.synthesis.pages.canvas import Canvas
from scriptnet.synthesis.pages.sheets import TrueLine, TrueWord, main_script
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor


@dataclass(frozen=True)
class Kind:
    draw: Callable[[Compositor], Canvas]
    capture: Callable[[Canvas, Random, float], None] = capture.scan
    suits: Callable[[str], bool] = lambda script: True


def _left_to_right(script: str) -> bool:
    return not describe(script).right_to_left


KINDS = {
    "blank": Kind(scans.blank),
    "bordered": Kind(scans.bordered, capture.screenshot),
    "card": Kind(forms.card),
    "chat": Kind(screens.chat, capture.screenshot),
    "combs": Kind(forms.combs),
    "dithered": Kind(tables.dithered, capture.fax),
    "dot-matrix": Kind(receipts.dot_matrix),
    "drop-capital": Kind(prose.drop_capital, suits=_left_to_right),
    "exam": Kind(forms.exam),
    "highlighted": Kind(prose.highlighted),
    "inverse": Kind(tables.inverse),
    "joined": Kind(prose.joined, suits=lambda script: script != LATIN and _left_to_right(script)),
    "leaders": Kind(prose.leaders),
    "poster": Kind(prose.poster),
    "ruled-table": Kind(tables.ruled_table),
    "show-through": Kind(scans.show_through),
    "sideways": Kind(tables.sideways),
    "spaced": Kind(prose.spaced),
    "spread": Kind(scans.spread),
    "stamped": Kind(scans.stamped),
    "steep": Kind(prose.plain, capture.scan_askew),
    "struck": Kind(prose.struck),
    "subtitled": Kind(screens.subtitled, capture.screenshot),
}
# A page whose two scripts are nearly level has no one right label, so it is set again.
_CLEAR_LEAD, _ATTEMPTS = 1.25, 5


@dataclass(frozen=True)
class Layout:
    """`image` is RGB, or grey where the page has no colour. Turning it clockwise by `skew` levels it."""

    image: Grey
    script: str
    lines: tuple[TrueLine, ...]
    ignore: tuple[Box, ...]
    skew: float

    @property
    def words(self) -> tuple[TrueWord, ...]:
        return tuple(word for line in self.lines for word in line.words)


def check_kind(name: str) -> str:
    if name not in KINDS:
        close = difflib.get_close_matches(name, KINDS, 1)
        hint = f"did you mean '{close[0]}'?" if close else f"use {', '.join(KINDS)}"
        raise UsageError(f"unknown layout '{name}'; {hint}")
    return name


def render_layout(
    kind: str, seed: int | str, library: Library, scripts: Mapping[str, float], wear: float = 0.5
) -> Layout:
    """One page, mostly in a script drawn from `scripts` by its weight. Every kind also uses Latin."""
    recipe, rng = KINDS[check_kind(kind)], Random(f"{kind} {seed}")
    odds = {
        script: weight
        for script, weight in scripts.items()
        if script not in (COMMON, UNKNOWN) and recipe.suits(script)
    } or {LATIN: 1}
    script = rng.choices(list(odds), list(odds.values()))[0]
    for _ in range(_ATTEMPTS):
        if _has_one_script(page := recipe.draw(Compositor(library, rng, script))):
            break
    recipe.capture(page, rng, wear)
    lines, pixels = page.lines, page.pixels
    label = main_script(word for line in lines for word in line.words) if lines else NO_TEXT
    image = pixels[..., 0].copy() if (pixels == pixels[..., :1]).all() else pixels
    return Layout(image, label, lines, page.ignored, round(page.skew, 2) + 0.0)


def _has_one_script(page: Canvas) -> bool:
    lengths: Counter[str] = Counter()
    for word in (word for line in page.lines for word in line.words if word.script != COMMON):
        left, top, right, bottom = word.box
        lengths[word.script] += max(right - left, bottom - top)
    first, second, *_ = *sorted(lengths.values(), reverse=True), 0, 0
    return first >= _CLEAR_LEAD * second
