"""What writing is laid on: paper, tints, and parts of the stock's pictures."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.collage.block import log_uniform
from scriptnet.synthesis.collage.stock import Stock


def ground(stock: Stock, width: int, height: int, kind: str, rng: Random) -> Grey:
    """`kind` is paper, tint, grain, drawing or scene."""
    if kind == "paper":
        return np.full((height, width), rng.choice((255, rng.randint(190, 255))), np.uint8)
    if kind == "tint":
        ends = np.clip(rng.uniform(0, 240) + np.array([[0], [rng.choice((0, rng.gauss(0, 40)))]]), 0, 255)
        return cv2.resize(ends.astype(np.uint8), (width, height))
    picture = cut_from(stock.drawings if kind == "drawing" else stock.scenes, width, height, rng)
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


def cut_from(pictures: list[Grey], width: int, height: int, rng: Random) -> Grey:
    """A part of one of them, at any scale."""
    picture = rng.choice(pictures)
    scale = max(max(width, height) / len(picture), rng.choice((0, log_uniform(rng, 0.5, 3))))
    while scale < 0.5:
        picture, scale = cv2.resize(picture, None, fx=0.5, fy=0.5), 2 * scale
    across, down = (max(1, min(len(picture), round(n / scale))) for n in (width, height))
    left, top = rng.randint(0, len(picture) - across), rng.randint(0, len(picture) - down)
    part = cv2.resize(picture[top : top + down, left : left + across], (width, height))
    return cv2.flip(part, 1) if rng.random() < 0.5 else part
