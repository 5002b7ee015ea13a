"""The rendered text that the three methods for print learn from."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.methods.fitting import Example, render_crops
from scriptnet.methods.protocol import Unit

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

# Half of the samples are clean, as the papers' were. The other half have what old books have: odd faces,
# italics, loose type, punctuation and wear.
_CONDITIONS: tuple[dict[str, Any], ...] = (
    {"plain": True, "italic": False, "min_letters": 2, "wear": (0.0, 0.0, 0.3)},
    {"plain": False, "wear": (0.1, 0.3, 0.5)},
)
_CRACKED = 0.4  # the share of the worn half that is cracked between letters
_FEWEST = 6  # samples of a script in each condition, however small the scale


def render_print(renderer: "Renderer", counts: Mapping[str, float], unit: Unit) -> Iterator[Example]:
    """About `counts[script]` words or lines of each script."""
    rng = np.random.default_rng(0)
    length: dict[str, Any] = {"words": 6} if unit == "line" else {}
    for script, count in counts.items():
        for options in _CONDITIONS:
            share, odds = max(count / len(_CONDITIONS), _FEWEST), 0 if options["plain"] else _CRACKED
            for crop, _ in render_crops(renderer, [script], share, unit, **options, **length):
                yield _crack(crop, rng) if rng.random() < odds else crop, script


def _crack(crop: Grey, rng: np.random.Generator) -> Grey:
    """Cut the text where it is thinnest, about once a letter, as metal type parts a headline."""
    cracked, darkness = crop.copy(), (255 - crop).sum(0)
    step = max(2, round(len(crop) * rng.uniform(0.4, 0.8)))
    for start in range(step // 2, crop.shape[1] - step, step):
        column = start + darkness[start : start + step].argmin()
        cracked[:, column : column + max(1, round(len(crop) * rng.uniform(0.01, 0.06)))] = 255
    return cracked
