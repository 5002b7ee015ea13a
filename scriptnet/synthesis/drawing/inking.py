"""Turns strokes into ink. Masks are 255 on ink."""

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey


def draw_strokes(mask: Grey, strokes: list[Floats]) -> None:
    cv2.polylines(mask, [(stroke * 16).astype(np.int32) for stroke in strokes], False, 255, 1, cv2.LINE_AA, 4)


def hairlines(strokes: list[Floats], margin: int) -> tuple[Grey, Floats]:
    """A mask that just holds the strokes, and where its corner lies among them."""
    points = np.concatenate(strokes)
    corner = points.min(axis=0) - margin
    width, height = np.ceil(points.max(axis=0) - corner + margin).astype(int)
    mask = np.zeros((height, width), np.uint8)
    draw_strokes(mask, [stroke - corner for stroke in strokes])
    return mask, corner


def with_nib(mask: Grey, length: float, breadth: float, angle: float) -> Grey:
    """Thicken one-pixel strokes as an elliptical nib would."""
    y, x = np.mgrid[-3:4, -3:4]
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    nib = ((x * cos + y * sin) / length) ** 2 + ((y * cos - x * sin) / breadth) ** 2 <= 0.25
    return cv2.convertScaleAbs(cv2.dilate(mask, nib.view(np.uint8)), alpha=1.15)


def with_ballpoint(mask: Grey, breadth: float) -> Grey:
    """Thicken one-pixel strokes to any breadth, with the ink pooling where they meet."""
    if breadth < 1.5:
        return mask
    spread = cv2.GaussianBlur(mask, (0, 0), breadth / 3)
    return cv2.addWeighted(spread, 1.25 * breadth, spread, 0, -70)
