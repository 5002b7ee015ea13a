"""Pastes blocks and pictures together on a ground, in panels as a page has them."""

import math
from collections.abc import Callable
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.collage import distant, paper, prose, tables
from scriptnet.synthesis.collage.block import Block, CoreLine, Segment, log_uniform
from scriptnet.synthesis.collage.grounds import cut_from, ground
from scriptnet.synthesis.collage.printing import print_on
from scriptnet.synthesis.collage.stock import Stock

OVERSAMPLING = 2  # pixels of the sheet to one of the finished picture
Filler = Callable[[Block, Stock, float], None]
Area = tuple[int, int, int, int]

# How often each kind fills a panel. None is a picture.
_FILLERS: dict[Filler | None, float] = {
    prose.columns: 28, prose.display: 16, prose.handwriting: 13, prose.manuscript: 3, prose.vertical: 1.5,
    tables.table: 12, tables.form: 11, tables.labels: 8, tables.marks: 3, distant.page: 13, None: 27,
}  # fmt: skip
# Ranges of letter height in the finished picture, and how often each is drawn.
_HEIGHTS = {(1.3, 2.4): 7, (2.4, 3.5): 15, (3.5, 6): 38, (6, 10): 26, (10, 20): 14}
_DISPLAY_HEIGHTS: dict[tuple[float, float], int] = {(4, 10): 28, (10, 24): 51, (24, 48): 19, (48, 70): 2}


class Collage:
    """A square of paper or another ground, with panels of writing and pictures."""

    def __init__(self, stock: Stock, side: int, rng: Random) -> None:
        self.stock, self.side, self.rng = stock, side, rng
        self.lines: list[CoreLine] = []
        self.rules: list[Segment] = []
        self.pixels = self._ground(
            side, side, rng.choices(("paper", "tint", "grain", "scene"), (70, 10, 15, 5))[0]
        )
        self._body = self._height(_HEIGHTS)
        self._min_contrast = 42.0
        if rng.random() < 0.17:
            self._show_through()
        area = self._page() if rng.random() < 0.33 else (0, 0, side, side)
        self._divide(area, rng.choices((0, 1, 2, 3), (35, 30, 25, 10))[0])
        if rng.random() < 0.06:
            self._overprint()
        if rng.random() < 0.25:
            paper.soil(self.pixels, rng)

    def _height(self, ranges: dict[tuple[float, float], int]) -> float:
        return OVERSAMPLING * log_uniform(self.rng, *self.rng.choices(list(ranges), list(ranges.values()))[0])

    def _ground(self, width: int, height: int, kind: str) -> Grey:
        return ground(self.stock, width, height, kind, self.rng)

    def _page(self) -> Area:
        """Show the page's margins, or its edges with a desk or a copier's black beyond them."""
        rng, side = self.rng, self.side
        left, top, right, bottom = (round(rng.choice((0, rng.uniform(0, 0.3))) * side) for _ in range(4))
        if rng.random() < 0.15:  # a strip, such as a leaf or a sign
            top, bottom = (round(rng.uniform(0.25, 0.42) * side) for _ in range(2))
        beyond = self.pixels.copy()
        if (kind := rng.random()) < 0.4:
            beyond = self._ground(side, side, rng.choice(("tint", "scene", "grain")))
        elif kind < 0.5:
            beyond[:] = rng.randrange(40)
        elif kind < 0.8:
            for _ in range(3):
                paper.blacken_edge(beyond, rng)
        inside = np.s_[top : side - bottom, left : side - right]
        beyond[inside] = self.pixels[inside]
        self.pixels = beyond
        return left, top, side - right, side - bottom

    def _divide(self, area: Area, depth: int) -> None:
        rng, (left, top, right, bottom) = self.rng, area
        upright = rng.random() < 0.8 * (right - left) / (right - left + bottom - top)
        start, end = (left, right) if upright else (top, bottom)
        if depth == 0 or end - start < 110:
            self._panel(area)
            return
        cut = round(start + (end - start) * rng.uniform(0.2, 0.8))
        halves = ((left, top, cut, bottom), (cut, top, right, bottom))
        for half in halves if upright else ((left, top, right, cut), (left, cut, right, bottom)):
            self._divide(half, depth - rng.choice((1, 1, depth)))
        if rng.random() < 0.25:
            self._rule(
                (cut, top, cut, bottom) if upright else (left, cut, right, cut), rng.choice((1, 1, 2, 3))
            )

    def _rule(self, segment: Area, weight: int) -> None:
        x0, y0, x1, y1 = segment
        under = self.pixels[max(y0, 0) : y1 + weight, max(x0, 0) : x1 + weight]
        if under.size:
            under[:] = self.rng.randrange(90) if under.mean() > 120 else self.rng.randint(200, 255)
            self.rules.append((x0 + weight / 2, y0 + weight / 2, x1 + weight / 2, y1 + weight / 2))

    def _panel(self, area: Area) -> None:
        rng, height = self.rng, area[3] - area[1]
        filler = rng.choices(list(_FILLERS), list(_FILLERS.values()))[0]
        body = self._body if rng.random() < 0.65 else self._height(_HEIGHTS)
        if filler is prose.display:
            body = self._height(_DISPLAY_HEIGHTS)
        elif filler in (prose.handwriting, prose.manuscript, tables.labels):
            body = max(body, 5) * rng.choice((1, 1, 1.5, 2.2, 3))
        elif filler is distant.page:
            body = 7
        elif filler is not prose.columns:
            body = max(body, 4)
        body = min(body, height / 2.2)
        inset = max(3, round(min(body, 14) * rng.uniform(0.3, 1)))
        x0, y0, x1, y1 = (
            edge + sign * inset * (0 < edge < self.side)
            for edge, sign in zip(area, (1, 1, -1, -1), strict=True)
        )
        window = self.pixels[y0:y1, x0:x1]
        if min(window.shape) < 8:
            return
        if filler is None:
            self._picture(window)
            if rng.random() < 0.45:
                self._sign((x0, y0, x1, y1))
            return
        showy = filler in (prose.display, tables.labels)
        if boxed := rng.random() < (0.55 if showy else 0.17):
            kinds = ("tint", "paper", "scene", "drawing", "grain")
            odds = (3, 1, 4, 5 if filler is tables.labels else 1, 1) if showy else (7, 2, 1, 0.4, 1)
            window[:] = self._ground(x1 - x0, y1 - y0, rng.choices(kinds, odds)[0])
        elif body > 8 and rng.random() < 0.05:
            dots = paper.screened(np.full_like(window, rng.randint(10, 60)), rng, body)
            paper.blend(window, dots, rng.randrange(120))
        if body < 7 and (spread := cv2.meanStdDev(window[::3, ::3]))[1].item() > 12:
            window[:] = spread[0].item()  # nobody could tell such small print from a picture's grain
        if framed := rng.random() < 0.08:
            weight = rng.choice((1, 2, 3))
            for side in ((x0, y0, x1, y0), (x0, y1, x1, y1), (x0, y0, x0, y1), (x1, y0, x1, y1)):
                self._rule(side, weight)
        pads = [
            rng.choice((-2 * body, 0, body, rng.uniform(0, 0.2) * min(window.shape)))
            if edge in (0, self.side) and not framed
            else rng.uniform(0.15, 1) * min(body, 16) + 3 * (boxed or framed)
            for edge in area
        ]
        self._fill(filler, body, (x0 + pads[0], y0 + pads[1], x1 - pads[2], y1 - pads[3]))

    def _picture(self, window: Grey) -> None:
        rng, (height, width) = self.rng, window.shape
        if (kind := rng.random()) < 0.6:
            scene = cut_from(self.stock.scenes, width, height, rng)
            depth = rng.choice((1, 1, 1, rng.uniform(0.2, 1)))
            window[:] = cv2.convertScaleAbs(scene, alpha=depth, beta=255 * (1 - depth) * rng.random())
        elif kind < 0.66:
            paper.blend(
                window, paper.screened(255 - self._ground(width, height, "grain"), rng), rng.randrange(120)
            )
        else:
            drawing = cut_from(self.stock.drawings, width, height, rng)
            window[:] = 255 - drawing if rng.random() < 0.12 else cv2.multiply(window, drawing, scale=1 / 255)

    def _sign(self, area: Area) -> None:
        """A board in a photograph, a caption's bar or a numbered badge."""
        rng, (left, top, right, bottom) = self.rng, area
        body, badge = OVERSAMPLING * log_uniform(rng, 3.5, 20), rng.random() < 0.3
        width = round(body * (rng.uniform(2.2, 3.2) if badge else log_uniform(rng, 6, 25)))
        height = round(body * (rng.uniform(2.2, 3) if badge else log_uniform(rng, 2.4, 7)))
        if width > right - left or height > bottom - top:
            return
        x, y = rng.randint(left, right - width), rng.randint(top, bottom - height)
        self.pixels[y : y + height, x : x + width] = self._ground(width, height, "tint")
        pad = body * rng.uniform(0.15, 0.4)
        inside = x + pad, y + pad, x + width - pad, y + height - pad
        self._fill(tables.badge if badge else prose.display, body, inside)

    def _fill(self, filler: Filler, body: float, area: Segment) -> None:
        rng, (left, top, right, bottom) = self.rng, area
        width, height = round(right - left), round(bottom - top)
        if min(width, height) < 6:
            return
        sideways = filler is prose.vertical or rng.random() < (0.14 if filler is tables.table else 0.06)
        block = Block(height, width, rng) if sideways else Block(width, height, rng)
        filler(block, self.stock, body)
        ink = block.ink
        # From the block's pixels to the panel's.
        matrix = np.array([[0, -1, width], [1, 0, 0]] if sideways else [[1, 0, 0], [0, 1, 0]], float)
        if sideways:
            ink = cv2.rotate(ink, cv2.ROTATE_90_CLOCKWISE)
        elif filler in (prose.display, tables.labels) and rng.random() < 0.12:
            angle = rng.gauss(0, 20)
            turn = math.radians(abs(angle))
            shrink = 1 / (abs(math.cos(turn)) + abs(math.sin(turn)) * max(width / height, height / width))
            if shrink * body > 6:
                matrix = cv2.getRotationMatrix2D((width / 2, height / 2), angle, shrink)
                ink = cv2.warpAffine(ink, matrix, (width, height))
        x, y = round(left), round(top)
        window = self.pixels[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)]
        if not window.size:
            return
        ink = ink[max(-y, 0) :, max(-x, 0) :][: len(window), : window.shape[1]]
        light = print_on(window, ink, body, self._min_contrast, rng)
        (a, b, c), (d, e, f) = (matrix + np.array(((0, 0, x), (0, 0, y)))).tolist()

        def moved(x0: float, y0: float, x1: float, y1: float) -> Segment:
            return a * x0 + b * y0 + c, d * x0 + e * y0 + f, a * x1 + b * y1 + c, d * x1 + e * y1 + f

        scale = math.hypot(a, b)
        self.lines += [
            CoreLine(*moved(*line[:4]), line.body * scale, light != line.light, line.decoy)
            for line in block.visible_lines()
        ]
        self.rules += [moved(*rule) for rule in block.rules]

    def _show_through(self) -> None:
        """The other side's text, mirrored, faint and soft; or a large pale watermark."""
        rng, half = self.rng, self.side // 2
        block = Block(half, half, rng)
        if rng.random() < 0.8:
            rng.choice((prose.columns, prose.columns, prose.handwriting))(
                block, self.stock, max(self._body / 2, 2.5)
            )
            ink = cv2.GaussianBlur(cv2.flip(block.ink, 1), (0, 0), rng.uniform(0.45, 1.3))
        else:
            prose.display(block, self.stock, rng.uniform(15, 50))
            turn = cv2.getRotationMatrix2D((half / 2, half / 2), rng.uniform(25, 55), 1)
            ink = cv2.warpAffine(block.ink, turn, (half, half))
        self._min_contrast = 110  # pale print on the front could not be told from it
        faint = cv2.convertScaleAbs(ink, alpha=rng.uniform(0.05, 0.27))
        paper.blend(self.pixels, cv2.resize(faint, self.pixels.shape), 0)

    def _overprint(self) -> None:
        """A stamp's rings, a pen's strokes or a crease, across whatever is there."""
        rng, ink = self.rng, np.zeros_like(self.pixels)
        centre, radius = (rng.randrange(self.side), rng.randrange(self.side)), rng.randint(40, 400)
        for share in (1, 0.93, 0.65)[: rng.randint(1, 3)]:
            cv2.circle(ink, centre, round(radius * share), rng.randint(90, 230), rng.randint(1, 4))
        paper.blend(self.pixels, ink, 40)
