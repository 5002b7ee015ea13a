"""Tells two kinds of image that need no map: pure noise, and bare paper."""

import cv2
import numpy as np

from scriptnet.arrays import Grey

_CHANCE = 5  # standard errors of the correlation between independent pixels
_MIN_PIXELS = 2000  # fewer cannot show that writing is more than chance
_SAMPLE_PIXELS = 40_000
_EDGE = 10  # grey levels between a pixel and its surroundings
_MAX_EDGES = 0.06  # of the pixels; a photograph or a form has more


def is_plain(grey: Grey) -> bool:
    """Whether it is nearly all smooth, as a sheet is that holds a word or two."""
    step = max(round((grey.size / _SAMPLE_PIXELS) ** 0.5), 1)
    sample = np.ascontiguousarray(grey[::step, ::step])
    return bool(np.mean(cv2.absdiff(sample, cv2.medianBlur(sample, 7)) > _EDGE) < _MAX_EDGES)


def is_noise(grey: Grey) -> bool:
    """Whether no pixel resembles its neighbours more than by chance. A few rows settle it for most pages."""
    return grey.size > _MIN_PIXELS and all(map(_is_uncorrelated, (grey[len(grey) // 2 :: 256], grey, grey.T)))


def _is_uncorrelated(rows: Grey) -> bool:
    values = rows - np.float32(rows.mean())
    spread = np.einsum("ij,ij->", values, values, dtype=np.float64)
    together = np.einsum("ij,ij->", values[:, 1:], values[:, :-1], dtype=np.float64)
    return bool(abs(together) < spread * _CHANCE / np.sqrt(rows.size))
