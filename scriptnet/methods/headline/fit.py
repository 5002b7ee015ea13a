"""Chooses the headline method's two thresholds."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.methods.fitting import Example, Examples, Fitted, measured
from scriptnet.methods.headline.classifier import SCRIPTS, SIGNS
from scriptnet.methods.headline.features import NAMES, vector
from scriptnet.methods.measures.samples import render_print
from scriptnet.methods.protocol import Unit

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

_LINES = 1000  # of each script


def usable(scripts: Sequence[str]) -> list[str]:
    """Its two tests are for these scripts alone."""
    return [script for script in SCRIPTS if script in scripts]


def render(renderer: "Renderer", scripts: Sequence[str], unit: Unit, scale: float) -> Iterator[Example]:
    return render_print(renderer, dict.fromkeys(scripts, _LINES * scale), unit)


def fit(examples: Examples, scripts: Sequence[str]) -> Fitted:
    rows, truths = measured(examples, "line", vector)
    present = usable(truths.tolist())
    fitted: dict[str, Any] = {"labels": present}
    for place, script in enumerate(present[:-1], 1):
        values = rows[:, NAMES.index(SIGNS[script])]
        fitted[SIGNS[script]] = best_threshold(
            values[np.isin(truths, present[place:])], values[truths == script]
        )
    return {"headline": fitted}


def best_threshold(low: Floats, high: Floats) -> float:
    """The value, midway between two samples, that leaves fewest of `low` above it and of `high` below."""
    values = np.unique([*low, *high])
    middles = (values + np.append(values[1:], values[-1])) / 2
    errors = (low > middles[:, None]).sum(1) + (high <= middles[:, None]).sum(1)
    return round(float(middles[errors.argmin()]), 4)
