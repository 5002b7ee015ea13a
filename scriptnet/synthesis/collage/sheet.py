"""Pastes blocks and pictures together on a ground, in panels as a page has them."""

import math
from collections.abc import Callable
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.collage import prose, tables
from scriptnet.synthesis.collage.block import Block, CoreLine, Segment, log_uniform
from scriptnet.synthesis.collage.stock import Stock
from scriptnet.synthesis.pages.figures import clouds

OVERSAMPLING = 2  # pixels of the sheet to one of the finished picture
Filler = Callable[[Block, Stock, float], None]
Area = tuple[int, int, int, int]

# How often each kind fills a panel. None is a picture.
_FILLERS: dict[Filler | None, float] = {
    prose.columns: 30, prose.display: 13, prose.handwriting: 10, prose.manuscript: 3,
    tables.table: 11, tables.form: 8, tables.labels: 7, tables.marks: 2.5, None: 19,
}  # fmt: skip
# Ranges of letter height in the finished picture, and how often each is drawn.
_HEIGHTS = {(1.3, 2.4): 9, (2.4, 3.5): 15, (3.5, 6): 38, (6, 10): 26, (10, 20): 12}
_DISPLAY_HEIGHTS = {(4, 10): 28, (10, 24): 42, (24, 48): 24, (48, 80): 6}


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
        if rng.random() < 0.1:
            self._show_through()
        area = self._page() if rng.random() < 0.2 else (0, 0, side, side)
        self._divide(area, rng.choices((0, 1, 2, 3), (35, 30, 25, 10))[0])
        if rng.random() < 0.06:
            self._overprint()

    def _height(self, ranges: dict[tuple[float, float], int]) -> float:
        return OVERSAMPLING * log_uniform(self.rng, *self.rng.choices(list(ranges), list(ranges.values()))[0])

    def _cut(self, pictures: list[Grey], width: int, height: int) -> Grey:
        rng, picture = self.rng, self.rng.choice(pictures)
        scale = max(max(width, height) / len(picture), log_uniform(rng, 0.4, 1.8))
        across, down = (max(1, min(len(picture), round(n / scale))) for n in (width, height))
        left, top = rng.randint(0, len(picture) - across), rng.randint(0, len(picture) - down)
        part = cv2.resize(picture[top : top + down, left : left + across], (width, height))
        return cv2.flip(part, 1) if rng.random() < 0.5 else part

    def _ground(self, width: int, height: int, kind: str) -> Grey:
        rng = self.rng
        if kind == "paper":
            return np.full((height, width), rng.choice((255, rng.randint(190, 255))), np.uint8)
        if kind == "tint":
            ends = np.clip(rng.uniform(0, 240) + np.array([[0], [rng.choice((0, rng.gauss(0, 40)))]]), 0, 255)
            return cv2.resize(ends.astype(np.uint8), (width, height))
        picture = self._cut(self.stock.drawings if kind == "drawing" else self.stock.scenes, width, height)
        if kind == "grain":  # stained paper, wood or a leaf
            if rng.random() < 0.4:
                picture = cv2.resize(picture[:, : max(1, width // 10)], (width, height))
            depth = rng.uniform(0.05, 0.3)
            return cv2.convertScaleAbs(picture, alpha=depth, beta=rng.uniform(80, 240) - 100 * depth)
        if kind == "drawing":
            depth = rng.uniform(0.15, 0.8)
            return cv2.convertScaleAbs(picture, alpha=depth, beta=255 * (1 - depth))
        depth = rng.uniform(0.3, 0.9)
        return cv2.convertScaleAbs(picture, alpha=depth, beta=255 * (1 - depth) * rng.choice((0, 0, 1)))

    def _page(self) -> Area:
        """Show the page's edges, and beyond them a desk or a copier's black."""
        rng, side = self.rng, self.side
        left, top, right, bottom = (round(rng.choice((0, rng.uniform(0, 0.3))) * side) for _ in range(4))
        if rng.random() < 0.15:  # a strip, such as a leaf or a sign
            top, bottom = (round(rng.uniform(0.25, 0.42) * side) for _ in range(2))
        beyond = self._ground(side, side, rng.choice(("tint", "scene", "grain")))
        if rng.random() < 0.25:
            beyond[:] = rng.randrange(40)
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
        elif filler in (prose.handwriting, tables.labels):
            body = max(body, 5) * rng.choice((1, 1, 1.5, 2.2))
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
            return
        showy = filler in (prose.display, tables.labels)
        if boxed := rng.random() < (0.55 if showy else 0.17):
            kinds = ("tint", "paper", "scene", "drawing", "grain")
            odds = (3, 1, 3, 5 if filler is tables.labels else 1, 1) if showy else (7, 2, 0.7, 0.4, 1)
            window[:] = self._ground(x1 - x0, y1 - y0, rng.choices(kinds, odds)[0])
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
        if rng.random() < 0.58:
            window[:] = self._cut(self.stock.scenes, width, height)
        else:
            drawing = self._cut(self.stock.drawings, width, height)
            window[:] = 255 - drawing if rng.random() < 0.12 else cv2.multiply(window, drawing, scale=1 / 255)

    def _fill(self, filler: Filler, body: float, area: Segment) -> None:
        rng, (left, top, right, bottom) = self.rng, area
        width, height = round(right - left), round(bottom - top)
        if min(width, height) < 6:
            return
        sideways = rng.random() < 0.06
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
        light = self._print(ink[max(-y, 0) :, max(-x, 0) :], max(x, 0), max(y, 0), body)
        (a, b, c), (d, e, f) = (matrix + np.array(((0, 0, x), (0, 0, y)))).tolist()

        def moved(x0: float, y0: float, x1: float, y1: float) -> Segment:
            return a * x0 + b * y0 + c, d * x0 + e * y0 + f, a * x1 + b * y1 + c, d * x1 + e * y1 + f

        scale = math.hypot(a, b)
        self.lines += [
            CoreLine(*moved(*line[:4]), line.body * scale, light) for line in block.visible_lines()
        ]
        self.rules += [moved(*rule) for rule in block.rules]

    def _print(self, ink: Grey, x: int, y: int, body: float) -> bool:
        """Lay ink on in a shade that can be read. Returns whether that is lighter than the ground."""
        rng, window = self.rng, self.pixels[y : y + ink.shape[0], x : x + ink.shape[1]]
        ink = ink[: window.shape[0], : window.shape[1]]
        mean, spread = (float(n.item()) for n in cv2.meanStdDev(window[::4, ::4]))
        light = mean < rng.uniform(85, 190)
        room = 255 - mean if light else mean
        least = min(room, 28 + 2.5 * spread + 160 / body)
        contrast = rng.uniform(least, room) if rng.random() < 0.35 else max(least, room * rng.uniform(0.8, 1))
        shade = mean + contrast if light else mean - contrast
        if body > 12 and rng.random() < (0.6 if spread > 25 else 0.1):  # an outline or a shadow
            reach = max(1, round(body * rng.uniform(0.04, 0.14)))
            behind = cv2.dilate(ink, np.ones((2 * reach + 1,) * 2, np.uint8))
            if rng.random() < 0.3:
                behind = np.roll(ink, (reach, reach), (0, 1))
            elif spread < 10 and body > 24 and rng.random() < 0.3:  # hollow letters
                _blend(window, cv2.subtract(behind, ink), shade)
                return light
            _blend(window, behind, rng.uniform(0, 50) if light else rng.uniform(215, 255))
        elif spread > 20:
            window[:] = cv2.convertScaleAbs(window, alpha=0.7, beta=0 if light else 76)
        _blend(window, _worn(ink, body, rng), shade)
        return light

    def _show_through(self) -> None:
        """The other side's text, mirrored, faint and soft; or a large pale watermark."""
        rng, half = self.rng, self.side // 2
        block = Block(half, half, rng)
        if rng.random() < 0.7:
            rng.choice((prose.columns, prose.handwriting))(block, self.stock, max(self._body / 2, 2.5))
            ink = cv2.GaussianBlur(cv2.flip(block.ink, 1), (0, 0), rng.uniform(0.7, 1.4))
        else:
            prose.display(block, self.stock, rng.uniform(15, 50))
            turn = cv2.getRotationMatrix2D((half / 2, half / 2), rng.uniform(25, 55), 1)
            ink = cv2.warpAffine(block.ink, turn, (half, half))
        faint = cv2.convertScaleAbs(ink, alpha=rng.uniform(0.04, 0.16))
        _blend(self.pixels, cv2.resize(faint, self.pixels.shape), 0)

    def _overprint(self) -> None:
        """A stamp's rings, a pen's strokes or a crease, across whatever is there."""
        rng, ink = self.rng, np.zeros_like(self.pixels)
        centre, radius = (rng.randrange(self.side), rng.randrange(self.side)), rng.randint(40, 400)
        for share in (1, 0.93, 0.65)[: rng.randint(1, 3)]:
            cv2.circle(ink, centre, round(radius * share), rng.randint(90, 230), rng.randint(1, 4))
        _blend(self.pixels, ink, 40)


def _worn(ink: Grey, body: float, rng: Random) -> Grey:
    kind = rng.random()
    if kind < 0.1:  # spread
        return cv2.convertScaleAbs(cv2.blur(ink, (2, 2)), alpha=rng.uniform(1.3, 2.2))
    if kind < 0.2:  # unevenly inked
        inking = clouds(ink.shape, rng.choice((4, 12, 60)), rng) * rng.uniform(20, 50) + 215
        return cv2.multiply(ink, inking.clip(70, 255).astype(np.uint8), scale=1 / 255)
    if kind < 0.24 and body > 9:  # a printer's pins, or a halftone's dots
        pitch = max(2, round(body / rng.uniform(4, 7)))
        dots = ink.copy()
        dots[::pitch] = 0
        dots[:, ::pitch] = 0
        return dots
    return ink


def _blend(window: Grey, cover: Grey, shade: float) -> None:
    kept = cv2.multiply(window, 255 - cover, scale=1 / 255)
    window[:] = cv2.addWeighted(kept, 1, cover, min(max(shade, 0), 255) / 255, 0)
