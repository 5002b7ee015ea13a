"""Lays out a page from another detector's boxes or polygons."""

from collections.abc import Callable, Sequence
from functools import partial

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, upright
from scriptnet.records import record
from scriptnet.results import Box, Level
from scriptnet.segmentation import Layout, LineSegment, Segment, segment

_MARGIN = 3  # of paper around a cut, so that a tight box's strokes are not taken for a frame
_TILTED = 3.0  # degrees
_LONGEST_WORD = 8  # in heights


@record
class Shape:
    """A polygon as rows of x and y. Without a `level`, its ink tells what it holds."""

    points: Floats
    level: Level | None = None

    @property
    def box(self) -> Box:
        return _enclose(self.points)


class GivenPage:
    """`is_upside_down` judges word crops; it settles which way a line runs that stands on end."""

    def __init__(
        self, grey: Grey, shapes: Sequence[Shape], is_upside_down: Callable[[list[Grey]], bool]
    ) -> None:
        self._grey, self._shapes, self._is_upside_down = grey, shapes, is_upside_down
        self._boxes = np.array([shape.box for shape in shapes], float).reshape(-1, 4)
        # For each rotation tried: the shape that each word of its layout came from.
        self.owners: dict[int, list[int]] = {}

    def lay_out(self, rotation: int | None) -> Layout:
        """The words in the shapes, line by line. The order of the shapes has no bearing on it."""
        if rotation is None:
            width, height = (self._boxes[:, 2:] - self._boxes[:, :2]).sum(axis=0)
            rotation = 90 if height > 1.5 * width else 0
        boxes = upright(self._boxes, rotation)
        length, height = (boxes[:, 2:] - boxes[:, :2]).T
        on_end = (height > 2.5 * length) & (length > 0.6 * np.median(np.minimum(length, height)))
        lines, owners = [], []
        for row in self.rows(rotation):
            found = [self._lines_in(self._shapes[index], rotation, on_end[index]) for index in row]
            owners += [i for i, own in zip(row, found, strict=True) for line in own for _ in line.words]
            parts = [line for own in found for line in own]
            if len(parts) > 1 and all(len(own) <= 1 for own in found):
                parts = [self._join(parts, rotation)]
            lines += parts
        self.owners[rotation] = owners
        return Layout(rotation, 0.0, tuple(lines))

    def rows(self, rotation: int) -> list[list[int]]:
        """The shapes that stand side by side on the upright page, left to right."""
        boxes = upright(self._boxes, rotation)
        rows: list[list[int]] = []
        ends = np.zeros_like(boxes)  # the last box of each row
        for index in np.lexsort(boxes.T[::-1]).tolist():
            left, top, _, bottom = boxes[index]
            _, tops, rights, bottoms = ends[: len(rows)].T
            taller = np.maximum(bottoms - tops, max(bottom - top, 1))
            shared = (np.minimum(bottoms, bottom) - np.maximum(tops, top)) / taller
            shared[np.abs(left - rights) > 2.5 * taller] = 0
            if not rows or shared.max() < 0.3:
                rows.append([])
            number = int(shared.argmax()) if rows[-1] else len(rows) - 1
            rows[number].append(index)
            ends[number] = boxes[index]
        return sorted(rows, key=lambda row: boxes[row[0], 1])

    def _lines_in(self, shape: Shape, rotation: int, on_end: bool) -> list[LineSegment]:
        cut = _cut(self._grey, shape.points)
        if cut is None:
            return []
        patch, back = cut
        level = shape.level or _level_of(np.rot90(patch, rotation // 90))
        if on_end and level != "page" and _holds_several_marks(patch):
            rotation = (rotation + 90) % 360
            crops = [word.crop() for line in segment(patch, level, rotation).lines for word in line.words]
            if crops and self._is_upside_down(crops):
                rotation = (rotation + 180) % 360

        def placed(box: Box) -> Box:
            return _enclose(corners(box) @ back[:, :2].T + back[:, 2])

        lines = segment(patch, level, rotation).lines
        if not lines and level == "page":
            lines = segment(patch, "line", rotation).lines
        return [
            LineSegment(
                placed(line.box), line.crop, tuple(Segment(placed(w.box), w.crop) for w in line.words)
            )
            for line in lines
        ]

    def _join(self, parts: Sequence[LineSegment], rotation: int) -> LineSegment:
        box = _enclose(np.vstack([corners(part.box) for part in parts]))
        words = tuple(word for part in parts for word in part.words)
        return LineSegment(box, partial(self._line_crop, box, rotation, parts[0]), words)

    def _line_crop(self, box: Box, rotation: int, first: LineSegment) -> Grey:
        return [*self._lines_in(Shape(corners(box), "line"), rotation, False), first][0].crop()


def corners(box: Sequence[float]) -> Floats:
    left, top, right, bottom = box
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)], float)


def _enclose(points: Floats) -> Box:
    (left, top), (right, bottom) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return round(left), round(top), round(right), round(bottom)


def _cut(grey: Grey, points: Floats) -> tuple[Grey, Floats] | None:
    """The polygon, levelled, on plain paper; and the affine map from that patch back to the page."""
    points = points.clip(0, grey.shape[::-1])
    left, top, right, bottom = _enclose(points)
    if right <= left or bottom <= top:
        return None
    patch, outline = grey[top:bottom, left:right], (points - (left, top)).astype(np.float32)
    inside = np.ones_like(patch)
    if 0 < cv2.contourArea(outline) < 0.98 * patch.size:
        inside = cv2.fillPoly(np.zeros_like(patch), [outline.round().astype(np.int32)], (1,))
    paper = _paper(patch, inside, grey[max(top - 2, 0) : bottom + 2, max(left - 2, 0) : right + 2])
    patch = np.where(inside, patch, np.uint8(paper))
    forth = cv2.getRotationMatrix2D((0, 0), 0 if inside.all() else _tilt(outline), 1)
    level = outline @ forth[:, :2].T
    forth[:, 2] = _MARGIN - level.min(axis=0).round()
    size = (np.ptp(level, axis=0).round() + 2 * _MARGIN).astype(int).tolist()
    back = cv2.invertAffineTransform(forth)
    back[:, 2] += (left, top)
    return cv2.warpAffine(patch, forth, size, borderValue=(paper,)), back


def _paper(patch: Grey, inside: Grey, around: Grey) -> int:
    """Bold ink can fill most of a tight box, so the rim around it has a say in which tone is paper."""
    tones = patch[inside > 0] if inside.any() else patch.ravel()
    threshold = cv2.threshold(tones, 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[0]
    light = tones > threshold
    rim = np.concatenate((around[0], around[-1], around[:, 0], around[:, -1])) > threshold
    paper = tones[light if light.mean() + rim.mean() > 0.9 else ~light]
    return int(np.median(paper if paper.size else tones))


def _tilt(outline: Floats) -> float:
    """The degrees by which a long polygon lies off the nearer axis; a stubby one does not show it."""
    _, sides, angle = cv2.minAreaRect(outline)
    angle = (angle + 45) % 90 - 45
    return angle if abs(angle) > _TILTED and max(sides) > 1.5 * min(sides) else 0.0


def _marks(patch: Grey) -> Ints:
    """OpenCV's statistics of each connected mark. The patch's corner is paper."""
    ink = cv2.threshold(np.ascontiguousarray(patch), 0, 1, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[1]
    return cv2.connectedComponentsWithStats(ink ^ ink[0, 0])[2][1:]


def _holds_several_marks(patch: Grey) -> bool:
    """Tells a word that stands on end from a tall letter or bracket."""
    areas = _marks(patch)[:, cv2.CC_STAT_AREA]
    return bool(np.count_nonzero(areas > 0.1 * areas.max(initial=0)) >= 3)


def _level_of(patch: Grey) -> Level:
    marks = _marks(patch)
    height, width = (side - 2 * _MARGIN for side in patch.shape)
    if len(marks) >= 10:
        heights, areas = marks[np.argsort(marks[:, cv2.CC_STAT_HEIGHT])][:, 3:].T
        if height > 3.5 * heights[np.searchsorted(areas.cumsum(), areas.sum() / 2)]:
            return "page"
    return "line" if max(width, height) > _LONGEST_WORD * min(width, height) and len(marks) > 3 else "word"
