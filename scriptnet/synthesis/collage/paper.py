"""What age, printers and copiers do to paper and ink. Pixels are changed in place."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.synthesis.collage.block import log_uniform
from scriptnet.synthesis.pages.figures import clouds

# The order in which dots are inked: a press's clusters, Bayer's, and a chequer.
_SCREENS = (
    ((13, 7, 6, 12), (8, 1, 0, 5), (9, 2, 3, 4), (14, 10, 11, 15)),
    ((0, 8, 2, 10), (12, 4, 14, 6), (3, 11, 1, 9), (15, 7, 13, 5)),
    ((1, 9), (13, 5)),
)


def blend(window: Grey, cover: Grey, shade: float) -> None:
    kept = cv2.multiply(window, 255 - cover, scale=1 / 255)
    window[:] = cv2.addWeighted(kept, 1, cover, min(max(shade, 0), 255) / 255, 0)


def soil(pixels: Grey, rng: Random) -> None:
    """Specks, fibres and stains, thicker in some places than in others."""
    if rng.random() < 0.5:
        grain = clouds(pixels.shape, rng.uniform(2.5, 9), rng) * rng.uniform(2, 11)
        cv2.add(pixels, grain, pixels, dtype=cv2.CV_8U)
    dirt, side = np.zeros_like(pixels), len(pixels)
    for _ in range(rng.randint(1, 4)):
        x, y, across, down = (
            rng.randrange(side),
            rng.randrange(side),
            *(log_uniform(rng, 6, 400) for _ in "xy"),
        )
        for _ in range(round(log_uniform(rng, 2, 120))):
            centre, size = (
                (round(rng.gauss(x, across)), round(rng.gauss(y, down))),
                0.5 / (rng.random() + 0.08),
            )
            axes = round(size), round(size * rng.random())
            cv2.ellipse(dirt, centre, axes, rng.uniform(0, 180), 0, 360, rng.randint(40, 255), -1)
    for _ in range(rng.choice((0, 0, 1, 3))):  # a copier's streak, or the edge of the sheet beneath
        y, breadth = rng.randrange(side), rng.randint(2, 9)
        streak = dirt[y : y + breadth]
        patchy = clouds(streak.shape, rng.uniform(1.5, 5), rng) + clouds(streak.shape, 60, rng)
        streak[patchy > rng.uniform(-0.5, 1.2)] = 255
    blend(pixels, dirt, rng.randrange(90))


def blacken_edge(pixels: Grey, rng: Random) -> None:
    """A copier's border or a binding's shadow, which breaks up into speckle, and perhaps punched holes."""
    turned = np.rot90(pixels, rng.randrange(4))
    depth = round(log_uniform(rng, 12, 140))
    strip = turned[:depth].copy()
    darkness: Floats = np.linspace(rng.uniform(0, 4), -3, len(strip), dtype=np.float32)[:, None]
    darkness = darkness + clouds(strip.shape, rng.uniform(10, 90), rng) * rng.uniform(0, 1)
    if rng.random() < 0.7:
        darkness = 8 * (darkness + clouds(strip.shape, rng.uniform(1.5, 6), rng))
    cover = (128 + 40 * darkness).clip(0, 255).astype(np.uint8)
    if rng.random() < 0.25:
        radius = rng.randint(3, 14)
        for x in range(rng.randrange(60), strip.shape[1], rng.choice((3 * radius, 5 * radius, 300))):
            cv2.circle(cover, (x, depth - radius - 1), radius, 255, -1, cv2.LINE_AA)
    blend(strip, cover, rng.randrange(50))
    turned[:depth] = strip


def screened(cover: Grey, rng: Random, body: float = 32) -> Grey:
    """Greys as a fax or a press has them: dots, scattered or on a grid, finer than letters of `body`."""
    pitch = rng.randint(1, min(max(round(body / 8), 1), 4))
    if rng.random() < 0.35:
        cell = np.random.default_rng(rng.getrandbits(32)).integers(1, 255, (48, 48), np.uint8)
    else:
        cell = np.array(rng.choice(_SCREENS), np.uint8) * 16 + 8
    cell = cell.repeat(pitch, 0).repeat(pitch, 1)
    height, width = cover.shape
    levels = np.tile(cell, (height // len(cell) + 1, width // len(cell) + 1))[:height, :width]
    return cv2.compare(cover, levels, cv2.CMP_GT)
