"""Depth, colour and transparency become 8-bit grey that keeps the ink visible."""

from collections.abc import Callable, Iterable

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.reading.no_data import HUGE, measured

_FAINT = 80  # an edge strength under which the ink may differ from the paper mostly in hue
_DARK = 64  # an 8-bit image with nothing lighter uses only the bottom of its range
_NOISE_SPANS = 60  # noise is never stretched to more than about a sixtieth of the range


def stretch(values: Floats) -> Grey:
    """Spread the part of the range that is used over 0-255, without making ink of a blank page's noise."""
    with np.errstate(over="ignore"):
        values = values.astype(np.float32)
    sample = _measurements(values)
    outliers = min(20, sample.size // 2000)  # hot and dead pixels
    ends = [outliers, sample.size - 1 - outliers]
    low, high = map(float, np.partition(sample, ends)[ends])
    if low == high:
        low, high = float(values.min()), float(values.max())
    if low == high:
        return np.full(values.shape, 255, np.uint8)
    steps = np.abs(np.diff(sample[:500_000]))
    noise = 2 * float(np.percentile(steps, 25)) if steps.size else 0.0
    span = max(high - low, min(_NOISE_SPANS * noise, high))
    values -= high - span
    np.clip(values, 0, span, out=values)
    values /= span
    values *= 255
    return np.rint(values, out=values).astype(np.uint8)


def _measurements(values: Floats) -> Floats:
    """A sample of the values that are data. Pixels that have none are changed to paper."""
    rows = values[:: max(1, values.size // 2_000_000)]
    sample, markers = measured(rows)
    if markers or not -HUGE < values.min() <= values.max() < HUGE:
        if not sample.size or sample.min() == sample.max():  # then the picture is in what is missing
            np.clip(np.nan_to_num(values, copy=False), -HUGE, HUGE, out=values)
            return rows.ravel()
        # The logarithm of black is minus infinity, so that is kept as ink.
        missing = ~(np.abs(values) < HUGE) & (values != -np.inf) | np.isin(values, markers)
        values[missing] = np.median(sample) if sample.size > rows.size / 2 else sample.max()
        np.maximum(values, -HUGE, out=values)
    return sample


def brighten(grey: Grey) -> Grey:
    """Rescue an 8-bit image saved with a few bits of it, such as a mask of 0 and 1."""
    dark = grey[::32].max() < _DARK and 0 < grey.max() < _DARK  # a few rows settle it for most pages
    return stretch(grey) if dark else grey


def clearest(luminance: Grey, channels: Callable[[], Iterable[Grey]]) -> Grey:
    """Luminance, unless it is faint and one colour channel is much clearer (yellow on white, red on green).

    Luminance comes first because a single channel turns highlighter and stains black.
    """
    plain = _edge_strength(luminance)
    if plain >= _FAINT:
        return luminance
    best, needed = luminance, max(1.5 * plain, _FAINT / 2)
    for channel in channels():
        if (strength := _edge_strength(channel)) > needed:
            best, needed = channel, strength
    if best is not luminance and best.mean() > np.median(best):  # the ink is the lighter in this channel
        return 255 - best
    return best


def flatten(grey: Grey, alpha: Grey) -> Grey:
    """Lay a transparent image on paper that shows its ink."""
    faintest, fullest = int(alpha.min()), int(alpha.max())
    if faintest == fullest:
        return grey
    solid = alpha > (faintest + fullest) // 2
    sparse = np.count_nonzero(solid) < solid.size / 2
    seen = grey[solid]
    darkest, lightest = int(seen.min()), int(seen.max())
    if lightest - darkest < 16 or (sparse and darkest > 127):
        # One colour, or only light ones: the shapes are in the alpha channel.
        return 255 - brighten(alpha) if sparse or darkest < 128 else alpha
    # Not their product: where both hold the ink, that would thin the strokes until they break.
    return np.maximum(grey, 255 - alpha)


def _edge_strength(grey: Grey) -> int:
    """The difference across the strongest edges, on a sample of rows; shading does not count."""
    rows = grey[:: max(1, grey.shape[0] // 64)].astype(np.int16)
    steps = np.abs(rows[:, 4:] - rows[:, :-4]).ravel()
    stronger = np.cumsum(np.bincount(steps, minlength=256)[::-1])
    return 255 - int(np.searchsorted(stronger, max(1, steps.size // 400))) if steps.size else 0
