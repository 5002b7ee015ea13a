"""Chooses the headline method's two thresholds."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.methods import parameters
from scriptnet.methods.headline.classifier import SCRIPTS, SIGNS, VERSION
from scriptnet.methods.headline.features import NAMES, vector
from scriptnet.methods.measures.samples import measure_samples

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

_LINES = 1000  # of each script


def fit(renderer: "Renderer", folder: Path, scale: float = 1.0) -> None:
    rows, scripts = measure_samples(renderer, dict.fromkeys(SCRIPTS, _LINES * scale), "line", vector)
    thresholds = {}
    for script, measure in SIGNS.items():
        values = rows[:, NAMES.index(measure)]
        later = np.isin(scripts, SCRIPTS[SCRIPTS.index(script) + 1 :])
        thresholds[measure] = best_threshold(values[later], values[scripts == script])
    parameters.save(folder, "headline", VERSION, thresholds)


def best_threshold(low: Floats, high: Floats) -> float:
    """The value, midway between two samples, that leaves fewest of `low` above it and of `high` below."""
    values = np.unique([*low, *high])
    middles = (values + np.append(values[1:], values[-1])) / 2
    errors = (low > middles[:, None]).sum(1) + (high <= middles[:, None]).sum(1)
    return round(float(middles[errors.argmin()]), 4)
