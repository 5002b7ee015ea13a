"""A receipt from a dot-matrix printer, whose letters are separate dots."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from skimage.morphology import skeletonize

from scriptnet.arrays import Grey, Ints
from scriptnet.scripts import COMMON
from scriptnet.synthesis.fonts.shaping import BODY
from scriptnet.synthesis.pages.blocks import grey, hue
from scriptnet.synthesis.pages.canvas import WHITE, Canvas
from scriptnet.synthesis.pages.sheets import ink_box
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Slug, Type, extent

_MASTER = Type(BODY)
# Capitals and digits are 5 by 7 dots, in a cell of 6. Other scripts are printed as graphics, more finely.
_COLUMNS, _ROWS, _CELL = 5, 7, 6
# A font's 5 and 8 would come out as S and B, so figures are drawn here: a row of dots is a digit in base 32.
_FIGURES = {
    "0": "ehhhhhe", "1": "4c4444e", "2": "eh1248v", "3": "eh161he", "4": "26aiv22", "5": "vgu11he",
    "6": "68guhhe", "7": "v124888", "8": "ehhehhe", "9": "ehhf12c", "-": "000e000", ".": "00000cc",
}  # fmt: skip


@dataclass(frozen=True)
class _Head:
    setter: Compositor
    pitch: float
    dot: float  # its width, against the pitch
    rows: int  # dots in the height of a letter that is printed as graphics

    def word(self, script: str, cells: int) -> Slug:
        """A word no longer than so many characters."""
        setter = self.setter
        if script == LATIN:
            return self.characters(setter.word(replace(_MASTER, capitals=True), LATIN).text[:cells], LATIN)
        slug = setter.word(_MASTER, script, cells * _CELL * BODY / self.rows)
        points = np.argwhere(skeletonize(slug.mask > 110)) - (slug.ascent, 0)
        return self._struck(_dots(points * self.rows / BODY, BODY / self.rows), script, slug.text)

    def characters(self, text: str, script: str = COMMON) -> Slug:
        cells = [self._cell(character) + np.array((-_ROWS, n * _CELL)) for n, character in enumerate(text)]
        return self._struck(np.vstack(cells), script, text)

    def _cell(self, character: str) -> Ints:
        if character in _FIGURES:
            return np.argwhere(
                [[int(row, 32) >> bit & 1 for bit in range(4, -1, -1)] for row in _FIGURES[character]]
            )
        slug = self.setter.fitting(character.upper, LATIN, _MASTER)
        points = np.argwhere(skeletonize(slug.mask > 110))
        points -= points.min(axis=0)
        tall, wide = np.maximum(points.max(axis=0), 1)
        down = (_ROWS - 1) / tall
        across = (_COLUMNS - 1) / wide if wide > 0.42 * tall else down  # an I stays narrow
        return _dots((points - (0, wide / 2)) * (down, across) + (0, _COLUMNS // 2), 1 / down)

    def _struck(self, dots: Ints, script: str, text: str) -> Slug:
        """Print dots, given as rows from the baseline and columns."""
        fine = 4  # dots are drawn larger and then reduced, to make them round
        corner = dots.min(axis=0) - 1
        centres = ((dots - corner) * self.pitch * fine).round().astype(int)
        height, width = (centres.max(axis=0) // fine + round(self.pitch) + 1).tolist()
        mask: Grey = np.zeros((height * fine, width * fine), np.uint8)
        for y, x in centres.tolist():
            force = self.setter.rng.randint(200, 255)
            cv2.circle(mask, (x, y), round(self.dot * self.pitch * fine / 2), force, -1)
        mask = cv2.resize(mask, (width, height), interpolation=cv2.INTER_AREA)
        left, top, right, bottom = ink_box(mask)
        ascent = round(-corner[0] * self.pitch) - top
        return Slug(mask[top:bottom, left:right], ascent, script, text, (_CELL + 1) * self.pitch)


def _dots(points: Ints, per_dot: float) -> Ints:
    """The places of the grid that a stroke passes through, but for those that it only grazes."""
    places, counts = np.unique(points.round().astype(int), axis=0, return_counts=True)
    return places[counts >= min(0.4 * per_dot, counts.max())]


def dot_matrix(setter: Compositor) -> Canvas:
    rng = setter.rng
    head = _Head(setter, rng.uniform(3, 5), rng.uniform(0.6, 0.95), rng.randint(9, 12))
    script, cell = rng.choice((LATIN, setter.script, setter.script)), _CELL * head.pitch
    paper = rng.choice((WHITE, hue(rng, (0.02, 0.1), (0.93, 1))))
    ribbon = rng.choice((grey(rng.randint(10, 80)), (60, 50, 120)))
    page = Canvas(52 * cell, 1, 3 * cell, paper, ribbon)
    leading = head.pitch * rng.uniform(3, 6)

    def print_row(*columns: tuple[int, list[Slug]]) -> None:
        ascent, descent = extent([slug for _, row in columns for slug in row])
        for tab, row in columns:
            page.write(row, page.margin + tab * cell, page.y + ascent)
        page.y += ascent + max(descent, 0) + leading

    def number(pattern: str) -> list[Slug]:
        return [head.characters(setter.figures(pattern))]

    print_row((0, [head.word(script, 13) for _ in range(3)]))
    print_row((0, [head.word(LATIN, 5), *number("##-##-20##")]), (26, [head.word(LATIN, 8), *number("##")]))
    page.y += 2 * leading
    print_row(*((tab, [head.word(LATIN, 6)]) for tab in (0, 24, 31, 39)))
    for _ in range(rng.randint(5, 10)):
        item = [head.word(script, 10) for _ in range(2 if script != LATIN else rng.randint(1, 2))]
        print_row((0, item), (24, number("##")), (31, number("##.#0")), (39, number("###.#0")))
    page.y += 2 * leading
    print_row((0, [head.word(LATIN, 6)]), (38, number("####.#0")))
    print_row((0, [head.word(script, 10) for _ in range(4)]))
    return page
