"""The 25 features of a handwritten word.

After Roy and Pal, "Word-wise Hand-written Script Separation for Indian Postal automation".
"""

from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.methods.measures.runs import row_runs
from scriptnet.methods.measures.scaling import ink_of, resized
from scriptnet.methods.reservoir import fractal
from scriptnet.methods.reservoir.water import Reservoirs, busy_zone, join, loops, pour

NAMES = (
    *(f"fractal dimension of the {part}" for part in ("word", "contour", "upper contour", "lower contour")),
    "top against bottom reservoir area",
    *(
        f"{side} reservoirs: {what}"
        for side in ("top", "bottom")
        for what in ("area in the busy zone", "base line", "height", "area under overhangs")
    ),
    "small components above",
    "small components below",
    "height of small components",
    "aspect ratio",
    "loop area",
    "height of loops",
    "height of components",
    "columns with three runs",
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
    _, starts, ends = row_runs(ink)
    return ends - starts


def dissect(crop: Grey) -> Anatomy | None:
    """None for a crop without ink."""
    ink = ink_of(crop)
    if not ink.size:
        return None
    ink = resized(ink, _TEXT_HEIGHT)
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
    shapes = [word.ink, *(outline(word.ink) for outline in outlines)]
    dimensions = [fractal.dimension(shape) - 1 for shape in shapes]
    return np.array([*dimensions, *_water(word), *_small_components(word), *_topology(word)])


def _water(word: Anatomy) -> list[float]:
    first, last = word.zone
    sides = ((word.top, word.ink), (word.bottom, word.ink[::-1]))
    areas = [np.count_nonzero(side.pools[first:last]) for side, _ in sides]
    # This is the paper's ratio as a share, so that a dry side does not divide by zero.
    values: list[float] = [(areas[0] + 1) / (sum(areas) + 2)]
    for (side, ink), area in zip(sides, areas, strict=True):
        # Round letters overhang their water. This uses the unjoined ink, as joins would overhang it too.
        sheltered = pour(ink, shallowest=2).water & np.maximum.accumulate(ink, axis=0)
        values += [
            area / ((last - first) * ink.shape[1]),
            _place_in_zone(side.bases, word, side.areas),
            side.heights @ side.areas / max(1, side.areas.sum()) / _TEXT_HEIGHT,
            _side_of(sheltered),
        ]
    return values


def _small_components(word: Anatomy) -> list[float]:
    first, last = word.zone
    rows, columns = word.ink.shape
    _, tops, widths, heights, _ = _components(word.ink)
    small = np.maximum(widths, heights) <= 2 * word.stroke
    above, below = small & (tops + heights <= first), small & (tops >= last)
    offsets = ((first + last) / 2 - (tops + heights / 2))[above | below] / rows
    letters = max(1.0, columns / _TEXT_HEIGHT)
    return [above.sum() / letters, below.sum() / letters, float(offsets.mean()) if len(offsets) else 0.0]


def _topology(word: Anatomy) -> list[float]:
    rows, columns = word.ink.shape
    holes = loops(word.ink)
    *_, heights, areas = _components(word.ink)
    across, down = run_lengths(word.ink), run_lengths(word.ink.T)
    crossings = np.bincount(row_runs(word.ink.T)[0])
    return [
        float(np.log(columns / rows)),
        _side_of(holes),
        _place_in_zone(np.nonzero(holes)[0], word),
        float(np.log(np.average(heights, weights=areas) / _TEXT_HEIGHT)),
        np.count_nonzero(crossings >= 3) / np.count_nonzero(crossings),
        *(float(np.log(run / _TEXT_HEIGHT)) for run in (across.max(), down.max(), word.stroke, _mode(down))),
    ]


def _components(ink: Mask) -> Ints:
    """Rows of lefts, tops, widths, heights and areas."""
    return cv2.connectedComponentsWithStats(ink.astype(np.uint8))[2][1:].T


def _place_in_zone(rows: Ints, word: Anatomy, weights: Ints | None = None) -> float:
    """The mean of some rows: 0 at the busy zone's top and 1 at its foot; the middle if there are none."""
    first, last = word.zone
    if not len(rows):
        return 0.5
    return float(np.clip((np.average(rows, weights=weights) - first) / (last - first), -1, 2))


def _side_of(area: Mask) -> float:
    """The root of a share of the word's band, which spreads the small values that are the commonest."""
    return float(np.sqrt(np.count_nonzero(area) / (area.shape[1] * _TEXT_HEIGHT)))


def _mode(lengths: Ints) -> int:
    return int(np.bincount(lengths).argmax())
