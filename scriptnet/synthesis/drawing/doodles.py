"""Lines that are no writing, though they look like a thin running hand: signatures, ticks, drawings.

Each figure is some strokes about 1 high, with y downward.
"""

from collections.abc import Callable
from random import Random

import cv2
import numpy as np
from scipy.interpolate import CubicSpline

from scriptnet.arrays import Floats, Grey
from scriptnet.synthesis.drawing import inking
from scriptnet.synthesis.drawing.wear import noise_field

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], float)


def draw_doodle(rng: Random) -> Grey:
    """A mask where ink is 255."""
    odds: dict[Callable[[Random], list[Floats]], float] = {
        _signature: 6, _drawing: 7, _tick: 1, _tick_box: 1.2, _arrow: 1.3, _stamp_frame: 1.2,
        _flourish: 1.2, _scribble: 1, _wavy_line: 1, _face: 0.6, _star: 0.4, _chart: 0.6,
        _outline: 2,
    }  # fmt: skip
    figure = rng.choices(list(odds), list(odds.values()))[0]
    mask = _inked(figure(rng), rng.uniform(40, 85), rng.lognormvariate(0.8, 0.4))
    if figure in (_drawing, _face) and rng.random() < 0.5:  # shading
        field = noise_field(mask.shape, 8.0, rng) + noise_field(mask.shape, 0.8, rng) * rng.uniform(0, 0.5)
        shade = ((field - rng.uniform(0.3, 1.5)) * 500).clip(0, rng.uniform(60, 255))
        mask = cv2.max(mask, shade.astype(np.uint8))
    return mask


def draw_bullet(height: float, rng: Random) -> Grey:
    """What stands beside a word on a form or in a list."""
    figure = rng.choice((_tick, _tick_box, _tick_box, _arrow, _star, _outline, _outline))
    return _inked(figure(rng), height, rng.uniform(1.5, 2.5 if figure is _outline else 4))


def _inked(strokes: list[Floats], height: float, breadth: float) -> Grey:
    width, own_height = np.ptp(np.concatenate(strokes), axis=0)
    scale = height / max(own_height, width / 6)
    return inking.with_ballpoint(inking.hairlines([s * scale for s in strokes], 5)[0], min(breadth, 6))


def _curve(points: Floats | list[tuple[float, float]]) -> Floats:
    count = len(points)
    return CubicSpline(np.arange(count), points, bc_type="natural")(np.linspace(0, count - 1, 8 * count))


def _oval(x: float, y: float, across: float, down: float, start: float = 0, turns: float = 1) -> Floats:
    angles = start + np.linspace(0, 2 * np.pi * turns, 8 + int(32 * abs(turns)))
    return np.column_stack((x + across * np.cos(angles), y + down * np.sin(angles)))


def _turned(strokes: list[Floats], angle: float, slant: float = 0) -> list[Floats]:
    cos, sin = np.cos(angle), np.sin(angle)
    matrix = np.array([[1, 0], [-slant, 1]]) @ np.array([[cos, -sin], [sin, cos]])
    return [stroke @ matrix for stroke in strokes]


def _signature(rng: Random) -> list[Floats]:
    """Tall loops that overlap, a ripple that dies away, and a sweep beneath or through it all."""
    points, x = [], 0.0
    for _ in range(rng.choice((1, 1, 2))):
        for swing in range(rng.randint(3, 7)):
            points.append((x + rng.gauss(0, 0.28), (0.3, -0.7)[swing % 2] + rng.gauss(0, 0.22)))
            x += rng.uniform(0, 0.1)
        size, step = rng.uniform(0.05, 0.2), rng.uniform(0.04, 0.12)
        for swing in range(rng.randint(2, 11)):
            x += step * rng.uniform(0.4, 1.6)
            reach = rng.uniform(3, 6) if rng.random() < 0.12 else 0.9**swing
            points.append((x + rng.gauss(0, 0.04), (0.5, -1)[swing % 2] * size * reach))
    points.append((x + rng.uniform(0.2, 1), rng.gauss(-0.15, 0.2)))
    sweep = [
        (x * rng.uniform(0.3, 0.7), rng.uniform(0, 0.4)),
        (rng.uniform(-0.6, 0.2), rng.uniform(0.1, 0.6)),
    ]
    strokes = [_curve(points + sweep * (rng.random() < 0.4))]
    if rng.random() < 0.6:
        strokes.append(_curve([(x + rng.uniform(0, 0.8), rng.uniform(-0.2, 0.3)), *sweep]))
    if rng.random() < 0.2:
        strokes.append(
            _oval(x * rng.uniform(0, 0.5), -0.15, rng.uniform(0.4, 0.9), 0.55, rng.uniform(0, 6), 1.1)
        )
    strokes += [_oval(x * rng.random(), 0.55, 0.01, 0.01) for _ in range(rng.choice((0, 0, 2)))]
    wide = rng.triangular(1, 2.6, 1.2)
    return _turned(
        [stroke * (wide, 1) for stroke in strokes], rng.triangular(-0.1, 0.6, 0.1), rng.uniform(-0.1, 0.7)
    )


def _drawing(rng: Random) -> list[Floats]:
    """A piece of a sketch or a map: long outlines of no common size, with hatching and small rings."""
    width, strokes = rng.uniform(0.8, 3.5), []
    for _ in range(rng.choice((2, 3, 5, 8, 14))):
        start, kind = np.array((rng.uniform(0, width), rng.random())), rng.random()
        if kind < 0.6:
            bend, step, count = rng.choice((0.2, 0.6, 1.2)), rng.uniform(0.1, 0.5), rng.randint(3, 9)
            headings = rng.uniform(0, 6.3) + np.cumsum([rng.gauss(0, bend) for _ in range(count)])
            path = (
                start + np.cumsum(np.column_stack((np.cos(headings), 0.6 * np.sin(headings))), axis=0) * step
            )
            strokes.append(_curve(path) if rng.random() < 0.7 else path)
        elif kind < 0.8:
            line = np.array([(0, 0), (rng.gauss(0, 0.25), rng.uniform(0.1, 0.5))])
            pitch = np.array((rng.uniform(0.05, 0.14), rng.gauss(0, 0.04)))
            strokes += [start + line * rng.uniform(0.6, 1.3) + n * pitch for n in range(rng.randint(3, 9))]
        else:
            strokes.append(start + _oval(0, 0, rng.uniform(0.03, 0.5), rng.uniform(0.03, 0.35)))
    return strokes


def _tick(rng: Random) -> list[Floats]:
    foot, tip = (rng.uniform(0.15, 0.35), 1.0), (rng.uniform(0.8, 1.9), rng.uniform(-0.2, 0.2))
    middle = (foot[0] + (tip[0] - foot[0]) * rng.uniform(0.3, 0.5), 0.55)
    return [np.vstack(((0, rng.uniform(0.5, 0.75)), _curve([foot, middle, tip])))]


def _tick_box(rng: Random) -> list[Floats]:
    cross = [_SQUARE[[0, 2]] * rng.uniform(0.9, 1.2), _SQUARE[[1, 3]] + rng.gauss(0, 0.07)]
    inside = rng.choice(([], cross, [_tick(rng)[0] * 0.8 + (0.15, 0)], [_tick(rng)[0] + (0.1, -0.2)]))
    ring = inside and rng.random() < 0.2
    return [_oval(0.5, 0.5, 0.6, 0.6) if ring else _SQUARE * (rng.choice((1, 1, 1.6)), 1), *inside]


def _outline(rng: Random) -> list[Floats]:
    """An empty ring to fill in, or a regular figure, alone or in a row. No letter is so round and thin."""
    corners = rng.choice((40, 40, 40, 40, 3, 4, 6))
    angles = np.linspace(0, 2 * np.pi, corners + 1)
    shape = np.column_stack((np.sin(angles), -np.cos(angles))) / 2
    if rng.random() < 0.15:
        return [shape, shape * rng.uniform(0.1, 0.8)]
    pitch = rng.uniform(1.2, 1.9)
    return [np.add(shape, (pitch * place, 0)) for place in range(rng.choice((1, 1, 1, 1, 2, 4)))]


def _arrow(rng: Random) -> list[Floats]:
    length, barb = rng.uniform(1, 4), rng.uniform(0.2, 0.45)
    head = np.array([(-0.5, -barb), (0, 0), (-0.5, barb)])
    bow = rng.choice((0, rng.gauss(0, 0.5)))
    strokes = [_curve([(-length, bow), (-length / 2, 0), (0, 0)]), head]
    kind = rng.random()
    if kind < 0.4:  # a solid head
        strokes += [head[[0, 2]] * share for share in np.linspace(0.1, 1, 24)]
    elif kind < 0.55:  # a double shaft
        strokes = [head, *(np.array([(-length, side * barb), (-0.2, side * barb)]) for side in (-0.4, 0.4))]
    return _turned(strokes, rng.choice((0, 0, 0, np.pi, np.pi / 2, rng.uniform(0, 6.3))))


def _stamp_frame(rng: Random) -> list[Floats]:
    across, inner = rng.uniform(1, 2.2), rng.uniform(0.65, 0.93)
    if rng.random() < 0.35:
        sides = (_SQUARE[: rng.randint(3, 5)] - 0.5) * (2 * across, 1)
        return _turned([sides, sides - np.sign(sides) * rng.uniform(0.05, 0.12)], rng.gauss(0, 0.15))
    start, turns = rng.uniform(0, 6.3), rng.choice((1, rng.uniform(0.2, 0.7)))
    strokes = [
        _oval(0, 0, across * share, share, start, turns) for share in (1, inner, 0.95)[: rng.randint(2, 3)]
    ]
    return strokes + [0.12 * _star(rng)[0] + strokes[0][len(strokes[0]) // 2] * 0.83] * (rng.random() < 0.4)


def _flourish(rng: Random) -> list[Floats]:
    """A printer's scroll: spirals on a stem, mirrored."""
    half, x = [], 0.0
    for _ in range(rng.randint(1, 3)):
        size, side = rng.uniform(0.2, 0.5), rng.choice((1, -1))
        coil = _oval(0, 0, 1, side, np.pi / 2, -rng.uniform(1, 2.5))
        x += size + rng.uniform(0.1, 0.7)
        coil = coil * np.linspace(size, 0.03, len(coil))[:, None] + (x, -side * size)
        half.append(np.vstack(((0, 0), coil)))
    strokes = half + [stroke * (-1, rng.choice((1, 1, -1))) for stroke in half]
    return strokes + [stroke * (1, -1) for stroke in strokes] * (rng.random() < 0.4)


def _scribble(rng: Random) -> list[Floats]:
    """Something crossed out, or a pen being tried."""
    count, step, spread = rng.randint(10, 26), rng.uniform(0, 0.09), rng.choice((0.08, 0.3, 0.7))
    points = [(n * step + rng.gauss(0, spread), n % 2 + rng.gauss(0, 0.2)) for n in range(count)]
    return _turned([_curve(points)], rng.choice((0, 1.4)) + rng.gauss(0, 0.2), rng.uniform(0, 0.8))


def _wavy_line(rng: Random) -> list[Floats]:
    """An underline, water, or the edge of a cloud."""
    phase = np.linspace(0, np.pi * rng.randint(4, 12), 120)
    wave = rng.choice((np.sin(phase), abs(np.sin(phase)), -abs(np.sin(phase)))) * rng.uniform(0.05, 0.3)
    line = np.column_stack((phase / 6, wave + rng.choice((0, 0.5)) * np.sin(phase / rng.uniform(5, 12))))
    return [np.add(line, (rng.gauss(0, 0.4), 0.5 * row)) for row in range(rng.choice((1, 1, 2, 3)))]


def _face(rng: Random) -> list[Floats]:
    eye = rng.uniform(0.02, 0.08)
    strokes = [_oval(0, 0, rng.uniform(0.4, 0.55), 0.5), _oval(0, 0.1, 0.2, 0.15, 0.3, 0.4)]
    strokes += [_oval(side * 0.17, -0.08, eye, eye) for side in (-1, 1)]
    hair = (
        _oval(rng.gauss(0, 0.1), rng.gauss(0, 0.1), 0.55, 0.5, rng.uniform(2.6, 4.5), 0.25) for _ in range(9)
    )
    return _turned([*strokes, *hair][: rng.choice((4, 8, 13))], rng.gauss(0, 0.3))


def _star(rng: Random) -> list[Floats]:
    count = rng.choice((4, 5, 5, 6, 8))
    angles = np.linspace(0, 2 * np.pi, 2 * count + 1)
    radii = np.where(np.arange(len(angles)) % 2, rng.uniform(0.3, 0.55), 1)
    outline = np.column_stack((np.sin(angles), -np.cos(angles))) * radii[:, None]
    return [outline * share for share in np.linspace(1, 0.03, rng.choice((1, 20)))]


def _chart(rng: Random) -> list[Floats]:
    """A plotted line on its axes, or a geometer's figure."""
    width, count = rng.uniform(1, 3), rng.randint(3, 14)
    line = np.column_stack((np.linspace(0, width, count), [rng.random() for _ in range(count)]))
    if rng.random() < 0.5:
        return [_SQUARE[[0, 3, 2]] * (width, 1), line]
    corners = np.array([(0, 1), (width, 1), (width * rng.random(), 0), (0, 1)])
    return [corners, np.array([corners[2], (width * rng.random(), 1)]), _oval(0, 1, 0.3, 0.3, 0, -0.12)]
