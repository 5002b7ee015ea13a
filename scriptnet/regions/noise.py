"""Tells an image of pure noise, in which any search would find something by chance."""

import numpy as np

from scriptnet.arrays import Grey

_CHANCE = 5  # standard errors of the correlation between independent pixels
_MIN_PIXELS = 2000  # fewer cannot show that writing is more than chance


def is_noise(grey: Grey) -> bool:
    """Whether no pixel resembles its neighbours more than by chance. A few rows settle it for most pages."""
    return grey.size > _MIN_PIXELS and all(map(_is_uncorrelated, (grey[len(grey) // 2 :: 256], grey, grey.T)))


def _is_uncorrelated(rows: Grey) -> bool:
    values = rows - np.float32(rows.mean())
    spread = np.einsum("ij,ij->", values, values, dtype=np.float64)
    together = np.einsum("ij,ij->", values[:, 1:], values[:, :-1], dtype=np.float64)
    return bool(abs(together) < spread * _CHANCE / np.sqrt(rows.size))
