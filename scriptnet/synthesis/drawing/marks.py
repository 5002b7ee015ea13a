"""Draws what segmentation can mistake for a word: rules, ornaments, halftones, specks, drawings."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.drawing.wear import noise_field


def draw_marks(rng: Random) -> Grey:
    """A mask where ink is 255."""
    mask = np.zeros((rng.randint(24, 80), rng.randint(24, 240)), np.uint8)
    rng.choice((_rules, _ornament, _halftone, _specks, _blots, _blots, _hatching, _arcs, _disc))(mask, rng)
    return mask


def _rules(mask: Grey, rng: Random) -> None:
    height, width = mask.shape
    for _ in range(rng.randint(2, 4)):
        y = rng.randrange(height)
        cv2.line(mask, (0, y), (width, y + rng.randint(-3, 3)), 255, rng.randint(1, 5), cv2.LINE_AA)
    for _ in range(rng.choice((0, 0, 1, 2))):
        x = rng.choice((2, width - 3, rng.randrange(width)))
        cv2.line(mask, (x, 0), (x + rng.randint(-2, 2), height), 255, rng.randint(1, 5), cv2.LINE_AA)


def _ornament(mask: Grey, rng: Random) -> None:
    """A printer's border: one symmetric figure, repeated."""
    side = rng.randint(6, mask.shape[0] // 2)
    quarter = noise_field((side, side), rng.choice((1.5, 2.5)), rng) > rng.uniform(-0.3, 0.6)
    figure = np.pad(quarter, ((0, side), (0, side)), mode="symmetric")
    mask[: 2 * side] = np.tile(figure, mask.shape[1] // side + 1)[:, : mask.shape[1]] * 255


def _halftone(mask: Grey, rng: Random) -> None:
    y, x = np.indices(mask.shape) * rng.uniform(0.5, 1.3)
    screen = np.sin(x + y) * np.sin(x - y)
    mask[screen > noise_field(mask.shape, 8.0, rng) * 0.5 + rng.uniform(-0.4, 0.4)] = 255


def _specks(mask: Grey, rng: Random) -> None:
    mask[noise_field(mask.shape, rng.choice((0.8, 1.5)), rng) > rng.uniform(0.8, 2.3)] = 255


def _blots(mask: Grey, rng: Random) -> None:
    """Pieces of a photograph, a stain or a torn edge."""
    field = noise_field(mask.shape, rng.choice((4.0, 8.0)), rng)
    field = field + noise_field(mask.shape, rng.choice((0.8, 1.5)), rng) * rng.uniform(0, 0.7)
    mask[:] = np.clip((field - field.mean() - rng.uniform(-0.5, 0.7)) * rng.choice((150, 400, 2000)), 0, 255)


def _disc(mask: Grey, rng: Random) -> None:
    """A coin, a seal or a punched hole: round, and textured within."""
    height, width = mask.shape
    axes = (round(min(width, height * rng.uniform(0.9, 1.3)) / 2) - 1, height // 2 - 1)
    rng.choice((_blots, _blots, _halftone, _specks))(mask, rng)
    mask &= cv2.ellipse(np.zeros_like(mask), (width // 2, height // 2), axes, 0, 0, 360, 255, -1)
    cv2.ellipse(
        mask, (width // 2, height // 2), axes, 0, 0, rng.choice((0, 200, 360)), 255, rng.randint(1, 3)
    )


def _hatching(mask: Grey, rng: Random) -> None:
    """An engraving's shading, or the grain of wood."""
    y, x = np.indices(mask.shape)
    phase = x * rng.uniform(-0.9, 0.9) + y * rng.uniform(0.4, 1) + noise_field(mask.shape, 8.0, rng) * 1.5
    mask[np.sin(phase) > noise_field(mask.shape, 4.0, rng) * 0.5 + 0.3] = 255


def _arcs(mask: Grey, rng: Random) -> None:
    """Pieces of a stamp's rim or a line drawing."""
    height, width = mask.shape
    for _ in range(rng.randint(1, 5)):
        radius, angle = rng.randint(50, 300), rng.uniform(0, 2 * np.pi)
        x, y = rng.randrange(width) + radius * np.cos(angle), rng.randrange(height) + radius * np.sin(angle)
        cv2.circle(mask, (round(x), round(y)), radius, 255, rng.randint(1, 4), cv2.LINE_AA)
