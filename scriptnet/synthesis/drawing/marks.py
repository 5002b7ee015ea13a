"""Draws what segmentation can mistake for a word: rules, codes, patterns, halftones, specks, drawings."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.drawing.wear import noise_field


def draw_marks(rng: Random) -> Grey:
    """A mask where ink is 255."""
    mask = np.zeros((rng.randint(24, 80), rng.randint(24, 240)), np.uint8)
    textures = (
        _ornament,
        _halftone,
        _specks,
        _specks,
        _blots,
        _blots,
        _blots,
        _hatching,
        _disc,
        _shapes,
        _shapes,
    )
    rng.choice((*textures, _rules, _arcs, _bars, _modules, _modules, _waves, _cells, _cells, _dots))(
        mask, rng
    )
    return mask


def draw_leader(rng: Random) -> Grey:
    """The dots, dashes or line that lead to a page number or hold a blank to fill."""
    mask = np.zeros((8, rng.randint(70, 200)), np.uint8)
    length, breadth = rng.choice((0, 0, 0, 5, 300)), rng.randint(2, 5)
    for x in range(3, mask.shape[1], length + breadth + rng.randint(3, 14)):
        cv2.line(mask, (x, 4), (x + length, 4), 255, breadth, cv2.LINE_AA)
    return mask


def _dots(mask: Grey, rng: Random) -> None:
    leader = draw_leader(rng)[:, : mask.shape[1]]
    mask[:8, : leader.shape[1]] = leader


def _bars(mask: Grey, rng: Random) -> None:
    """A barcode, or a slice of one."""
    unit = rng.uniform(0.8, 3.5)
    edges = np.cumsum(rng.choices((1, 1, 1, 2, 2, 3, 4), k=300)) * unit
    mask[:] = np.searchsorted(edges, np.arange(mask.shape[1])) % 2 * 255


def _modules(mask: Grey, rng: Random) -> None:
    """Some rows of a QR code, perhaps with the square in its corner."""
    rows = rng.choice((3, 4, 5, 7, 9, 14, 25))
    cells = (
        np.random.default_rng(rng.getrandbits(32)).random((rows, max(3, rows * mask.shape[1] // len(mask))))
        < 0.5
    )
    if rng.random() < 0.3:
        y, x = np.indices(cells.shape)
        ring = np.maximum(abs(y - 3), abs(x - 3))
        cells = np.where(ring <= 4, np.isin(ring, (0, 1, 3)), cells)[:, :: rng.choice((1, -1))]
    mask[:] = cv2.resize(cells.astype(np.uint8) * 255, mask.shape[::-1], interpolation=cv2.INTER_NEAREST)


def _waves(mask: Grey, rng: Random) -> None:
    """A security pattern, or a wavy cancellation."""
    height, width = mask.shape
    x, period, swing = np.arange(width), rng.uniform(5, 30), rng.uniform(0.1, 0.5) * height
    for _ in range(rng.choice((1, 2))):
        phase = rng.uniform(0, 6.3)
        for level in np.arange(0, height, rng.uniform(7, 40)):
            wave = np.column_stack((x, level + swing * np.sin(x / period + phase)))
            cv2.polylines(mask, [wave.astype(np.int32)], False, 255, 1, cv2.LINE_AA)


def _cells(mask: Grey, rng: Random) -> None:
    """Empty comb cells, tick boxes, bubbles, or the corner of a table."""
    height, width = mask.shape
    pitch, breadth = round(height * rng.uniform(0.7, 1.4)), rng.randint(1, 3)
    side, kind = pitch - rng.choice((0, 0, 5, 10)), rng.random()
    top = 2 if kind < 0.75 else rng.randint(-5, height // 2)
    for x in range(2, max(3, width - side), pitch):
        if kind < 0.15:
            cv2.circle(
                mask, (x + side // 2, height // 2), min(side, height) // 2 - 2, 255, breadth, cv2.LINE_AA
            )
        else:
            cv2.rectangle(mask, (x, top), (x + side, height - 3), 255, breadth)
    if kind >= 0.75:
        mask[: max(top, 0) + breadth + 1] = 0


def _shapes(mask: Grey, rng: Random) -> None:
    """Things that hide one another, as in a photograph; or a lone bullet, hole or patch."""
    height, width = mask.shape
    count = rng.choice((1, 3, 8, 25, 60))
    for _ in range(count):
        centre = rng.randrange(width), rng.randrange(height)
        axes = [round(3 + height * 0.7 * rng.random() ** 2) for _ in range(2)]
        shade, angle = (
            rng.choice((0, 255, rng.randrange(256))) if count > 3 else 255,
            rng.choice((0, rng.uniform(0, 180))),
        )
        if rng.random() < 0.5:
            cv2.ellipse(mask, centre, axes, angle, 0, 360, shade, -1, cv2.LINE_AA)
        else:
            corners = cv2.boxPoints((centre, (2 * axes[0], 2 * axes[1]), angle))
            cv2.fillConvexPoly(mask, corners.astype(np.int32), shade, cv2.LINE_AA)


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
