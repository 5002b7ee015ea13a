"""The 25 features of Roy and Pal, "Word-wise Hand-written Script Separation for Indian Postal automation"."""

from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.features import fractal
from scriptnet.features.reservoirs import Reservoirs, busy_zone, join, loops, pour
from scriptnet.features.scaling import ink_of, resized, trim

NAMES = (
    *(f"fractal dimension of the {part}" for part in ("word", "contour", "upper contour", "lower contour")),
    "top against bottom reservoir area",
    *(
        f"{side} reservoirs: {what}"
        for side in ("top", "bottom")
        for what in ("area in the busy zone", "base line", "number")
    ),
    "small components above",
    "small components below",
    "height of small components",
    "upper zone",
    "lower zone",
    "aspect ratio",
    "loop area",
    "loops",
    "height of loops",
    "components",
    "longest horizontal run",
    "longest vertical run",
    "mode of horizontal runs",
    "mode of vertical runs",
)
_TEXT_HEIGHT = 32


@dataclass(frozen=True)
class Anatomy:
    """What the features are measured on. All masks have one shape."""

    ink: Mask
    joined: Mask
    stroke: int
    top: Reservoirs
    bottom: Reservoirs
    zone: tuple[int, int]  # the busy zone's first row, and the row past its last


def run_lengths(ink: Mask) -> Ints:
    """The length of every horizontal run of ink."""
    padded = np.zeros((ink.shape[0], ink.shape[1] + 2), bool)
    padded[:, 1:-1] = ink
    edges = np.flatnonzero(padded[:, 1:] != padded[:, :-1])
    return edges[1::2] - edges[::2]


def dissect(crop: Grey) -> Anatomy | None:
    """None for a crop without ink."""
    ink = ink_of(crop)
    if not ink.size:
        return None
    cover = resized(ink, _TEXT_HEIGHT)
    # Under half, so that hairlines survive being made smaller.
    ink = trim(cover >= 0.4 * cover.max())
    stroke = _mode(run_lengths(ink))
    joined = join(ink, stroke)
    top, bottom = pour(joined, True, shallowest=3), pour(joined, False, shallowest=3)
    return Anatomy(ink, joined, stroke, top, bottom, busy_zone(joined, top, bottom))


def vector(crop: Grey) -> Floats:
    """The features in the order of `NAMES`; zeros for a crop without ink."""
    word = dissect(crop)
    return np.zeros(len(NAMES)) if word is None else measure(word)


def measure(word: Anatomy) -> Floats:
    outlines = (fractal.contour, fractal.upper_contour, fractal.lower_contour)
    shapes = [word.joined, *(outline(word.joined) for outline in outlines)]
    dimensions = [fractal.dimension(shape) - 1 for shape in shapes]
    return np.array([*dimensions, *_water(word), *_small_components(word), *_topology(word)])


def _water(word: Anatomy) -> list[float]:
    first, last = word.zone
    height, width = last - first, word.ink.shape[1]
    areas = [np.count_nonzero(side.pools[first:last]) for side in (word.top, word.bottom)]
    # The paper's ratio, mapped to 0..1 so that a dry side does not divide by zero.
    values = [(areas[0] + 1) / (sum(areas) + 2)]
    for side, area in zip((word.top, word.bottom), areas, strict=True):
        base = (np.average(side.bases, weights=side.areas) - first) / height if len(side.bases) else 0.5
        values += [area / (height * width), float(np.clip(base, -1, 2)), len(side.bases) * height / width]
    return values


def _small_components(word: Anatomy) -> list[float]:
    first, last = word.zone
    rows, columns = word.ink.shape
    _, tops, widths, heights, _ = cv2.connectedComponentsWithStats(word.ink.astype(np.uint8))[2][1:].T
    small = np.maximum(widths, heights) < 2 * word.stroke + 1
    above, below = small & (tops + heights <= first), small & (tops >= last)
    offsets = ((first + last) / 2 - (tops + heights / 2))[above | below] / rows
    letters = max(1.0, columns / _TEXT_HEIGHT)
    position = float(offsets.mean()) if len(offsets) else 0.0
    return [above.sum() / letters, below.sum() / letters, position, first / rows, 1 - last / rows]


def _topology(word: Anatomy) -> list[float]:
    first, last = word.zone
    rows, columns = word.ink.shape
    letters = max(1.0, columns / _TEXT_HEIGHT)
    holes = loops(word.ink)
    hole_rows = np.nonzero(holes)[0]
    across, down = run_lengths(word.ink), run_lengths(word.ink.T)
    return [
        float(np.log(columns / rows)),
        float(np.sqrt(len(hole_rows) / (columns * _TEXT_HEIGHT))),
        (cv2.connectedComponents(holes.astype(np.uint8), connectivity=4)[0] - 1) / letters,
        float(np.clip((hole_rows.mean() - first) / (last - first), -1, 2)) if len(hole_rows) else 0.5,
        (cv2.connectedComponents(word.ink.astype(np.uint8))[0] - 1) / letters,
        *(float(np.log(run / _TEXT_HEIGHT)) for run in (across.max(), down.max(), word.stroke, _mode(down))),
    ]


def _mode(lengths: Ints) -> int:
    return int(np.bincount(lengths).argmax())
