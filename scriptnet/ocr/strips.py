"""Cutting runs of words out of a scan as clean, level strips, and mapping places back."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import cos, radians, sin
from statistics import median

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Mask
from scriptnet.ocr import cleaning
from scriptnet.results import Box, Line, Page, Word

# In heights of the line's median word.
_REACH = 0.5
_MARGIN_X = 0.08  # Tesseract sees full stops and quotes in a wider margin
_MARGIN_Y = 0.32
_WORD_HEIGHT = 48  # Tesseract's models take lines of 36 or 48 pixels


@dataclass(frozen=True)
class Strip:
    image: Grey
    ink: Mask
    to_page: Floats  # 3 by 3, from the strip's pixels to the page's
    spaces: tuple[int, ...]  # the columns between its words

    def places(self, starts: Sequence[int], page: Page) -> list[Box]:
        """The page's box for each word, given about where each begins on the strip, in any order.

        Tesseract's own boxes often overshoot, so the strip is divided at the gaps in its ink.
        """
        height, width = self.ink.shape
        inked = np.flatnonzero(self.ink.any(axis=0))
        gaps, ends = np.diff(inked) - 1, inked[1:]
        ordered = sorted(set(starts))
        cuts = [0]
        for start in ordered[1:]:
            merit = np.minimum(gaps, height / 2) - np.abs(ends - start) / 4
            cuts.append(int(ends[merit.argmax()]) if len(ends) else start)
        spans = dict(zip(ordered, pairwise([*cuts, width]), strict=False))
        return [self._place(*spans[start], page) for start in starts]

    def _place(self, left: int, right: int, page: Page) -> Box:
        height, width = self.ink.shape
        left = min(max(left, 0), width - 1)
        right = min(max(right, left + 1), width)
        x, y, w, h = cv2.boundingRect(np.ascontiguousarray(self.ink[:, left:right]))
        box = (left + x, y, left + x + w, y + h) if w else (left, 0, right, height)
        size = np.array([page.width, page.height])
        corners = _corners(box, self.to_page)
        low = np.clip(corners.min(axis=1).round(), 0, size - 1)
        high = np.clip(corners.max(axis=1).round(), low + 1, size)
        return int(low[0]), int(low[1]), int(high[0]), int(high[1])


class LevelPage:
    """A scan seen upright and level. Only the strips that are asked for are ever turned."""

    def __init__(self, page: Page, grey: Grey, rotation: int | None = None) -> None:
        """`rotation` is that of a line that lies another way than its page."""
        self._grey = grey
        self._skew = abs(radians(page.skew))
        angle = radians((page.rotation if rotation is None else rotation) + page.skew)
        self._turn = np.array([[cos(angle), -sin(angle), 0], [sin(angle), cos(angle), 0], [0, 0, 1]])
        self._scale = grey.shape[1] / page.width, grey.shape[0] / page.height
        self._from_page = self._turn @ np.diag([*self._scale, 1])
        self._boxes = np.array([self.box(word) for word in page.words]).reshape(-1, 4)

    def box(self, word: Word) -> Floats:
        """A word's box on the level page, less the slack that an upright box has around slanted text."""
        corners = _corners(word.box, self._from_page)
        low, high = corners.min(axis=1), corners.max(axis=1)
        slack = sin(2 * self._skew)
        size = high - low
        if slack < 0.7:
            size = np.maximum((size - slack * size[::-1]) / (1 - slack**2), size / 4)
        return np.concatenate([low + high - size, low + high + size]) / 2

    def is_negative(self, word: Word) -> bool:
        box = np.add(np.multiply(word.box, self._scale * 2), (-2, -2, 2, 2))
        left, top, right, bottom = box.clip(0).astype(int)
        return cleaning.is_negative(self._grey[top:bottom, left:right])

    def cut(self, words: Sequence[Word], line: Line) -> Strip:
        """Neighbouring words of a line, left to right: dark on white, without the ink of any other word."""
        own = np.array([self.box(word) for word in words])
        height = max(median(box[3] - box[1] for box in map(self.box, line.words)), 4)
        low, high = own[:, :2].min(axis=0) - _REACH * height, own[:, 2:].max(axis=0) + _REACH * height
        scale = min(_WORD_HEIGHT / height, cleaning.WIDEST / max(high - low), 3)
        to_strip = np.array([[scale, 0, -scale * low[0]], [0, scale, -scale * low[1]], [0, 0, 1]])
        image = self._warp(low, high, scale)
        if 2 * sum(map(self.is_negative, words)) > len(words):
            image = 255 - image

        def covered(boxes: Floats) -> Mask:
            mask = np.zeros(image.shape, bool)
            near = boxes[(boxes[:, 2:] > low).all(axis=1) & (boxes[:, :2] < high).all(axis=1)]
            for left, top, right, bottom in ((near - np.tile(low, 2)) * scale).round().clip(0).astype(int):
                mask[top:bottom, left:right] = True
            return mask

        foreign = self._boxes[~(self._boxes[:, None] == own).all(axis=2).any(axis=1)]
        others = covered(foreign)
        # The box of a word with a drop capital takes in words of the lines below.
        tallness = (own[:, 3] - own[:, 1]) / height
        is_tall = (tallness > 2) | ((tallness > cleaning.INITIAL) & _reach_into(own, foreign))
        mine = covered(own[~is_tall]) | (covered(own[is_tall]) & ~others)
        image, ink = cleaning.isolate(cleaning.flatten(image, height * scale), mine, others)
        if is_tall[0]:
            image = cleaning.shrink_initial(image, ink, height * scale)
            ink = (image < 128).astype(np.uint8)
        x, y, w, h = cv2.boundingRect(ink) if ink.any() else (0, 0, *ink.shape[::-1])
        pad_x, pad_y = round(_MARGIN_X * height * scale), round(_MARGIN_Y * height * scale)
        # A run of small letters keeps the line's height, or Tesseract would take them for capitals.
        pad_y += max(round(height * scale) - h, 0) // 2
        padding = ((pad_y, pad_y), (pad_x, pad_x))
        to_strip[:2, 2] += (pad_x - x, pad_y - y)
        return Strip(
            np.pad(image[y : y + h, x : x + w], padding, constant_values=255),
            np.pad(ink[y : y + h, x : x + w], padding),
            np.linalg.inv(to_strip @ self._from_page),
            tuple(round(middle * scale + to_strip[0, 2]) for middle in (own[:-1, 2] + own[1:, 0]) / 2),
        )

    def _warp(self, low: Floats, high: Floats, scale: float) -> Grey:
        # OpenCV warps no image beyond 32,767 pixels a side, so only the part that is needed goes in.
        corners = _corners((*low, *high), self._turn.T)
        x, y = np.clip(corners.min(axis=1) - 2, 0, np.array(self._grey.shape[::-1]) - 1).astype(int)
        right, bottom = np.maximum(corners.max(axis=1) + 2, (x + 1, y + 1)).astype(int)
        part = self._grey[y:bottom, x:right]
        shrink = np.ones(2)
        if scale < 1:
            small = np.maximum(np.round(np.array(part.shape[::-1]) * scale), 1).astype(int)
            shrink = np.array(part.shape[::-1]) / small
            part = cv2.resize(part, tuple(small), interpolation=cv2.INTER_AREA)
        linear = scale * self._turn[:2, :2] * shrink
        # OpenCV counts from the middle of the first pixel, boxes from its corner.
        shift = scale * (self._turn[:2, :2] @ (x, y) - low) + linear @ (0.5, 0.5) - 0.5
        size = tuple(np.maximum(np.ceil((high - low) * scale), 1).astype(int))
        matrix = np.column_stack([linear, shift])
        return cv2.warpAffine(
            part, matrix, size, flags=cv2.INTER_CUBIC, borderValue=(float(np.median(part)),)
        )


def _reach_into(boxes: Floats, others: Floats) -> Mask:
    """Whether each box reaches past the middle row of another that lies under or over it."""
    left, top, right, bottom = boxes.T[:, :, None]
    middles = others[:, 1::2].mean(axis=1)
    return ((others[:, 0] < right) & (left < others[:, 2]) & (top < middles) & (middles < bottom)).any(axis=1)


def _corners(box: Sequence[float], matrix: Floats) -> Floats:
    left, top, right, bottom = box
    return (matrix @ np.array([[left, right, right, left], [top, top, bottom, bottom], [1, 1, 1, 1]]))[:2]
