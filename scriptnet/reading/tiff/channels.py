"""What a TIFF page's samples mean: which of them hold the picture, and how they become grey or RGB."""

import numpy as np
from PIL import Image
from PIL import TiffImagePlugin as tag

from scriptnet.errors import InputError
from scriptnet.reading.no_data import HUGE
from scriptnet.reading.tiff.directory import Directory

WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, CMYK, YCBCR = 0, 1, 2, 3, 5, 6
_LAB, _LINEAR_RAW = (8, 9, 10), 34892
_COLOURS = {RGB: 3, CMYK: 4, YCBCR: 3, _LINEAR_RAW: 3} | dict.fromkeys(_LAB, 3)
_PREMULTIPLIED, _ALPHA = 1, 2


def model(page: Directory) -> int:
    return page.number(tag.PHOTOMETRIC_INTERPRETATION, WHITE_IS_ZERO)


def colours(page: Directory) -> int:
    wanted = _COLOURS.get(model(page), 1)
    return wanted if wanted <= page.number(tag.SAMPLESPERPIXEL) else 1


def wanted(page: Directory) -> list[int]:
    """The colours, then any alpha. Other channels, such as a scanner's infrared, are not shown."""
    count, extras = page.number(tag.SAMPLESPERPIXEL), page.numbers(tag.EXTRASAMPLES)
    if not extras and count == colours(page) + 1:  # some programs leave the tag out
        extras = (_ALPHA,)
    kinds = enumerate(extras, count - len(extras))
    alphas = [place for place, kind in kinds if kind in (_PREMULTIPLIED, _ALPHA) and place >= colours(page)]
    return [*range(colours(page)), *alphas[:1]]


def shown(page: Directory, samples: np.ndarray) -> np.ndarray:
    """The `wanted` channels as grey or RGB in any range, then any alpha."""
    count = colours(page)
    pixels, alpha = samples[..., :count], samples[..., count:]
    full = _full(page, samples)
    if alpha.size and _PREMULTIPLIED in page.numbers(tag.EXTRASAMPLES):
        pixels = np.divide(
            pixels, alpha / np.float32(full), np.zeros(pixels.shape, np.float32), where=alpha > 0
        )
    pixels = _as_light(page, pixels, full)
    if not alpha.size:
        return pixels
    # Eight bits are taken as they are and others are stretched, so both parts must be of one sort.
    return np.concatenate([pixels, alpha], axis=2, dtype=np.uint8 if pixels.dtype == np.uint8 else np.float32)


def _as_light(page: Directory, pixels: np.ndarray, full: float) -> np.ndarray:
    kind, count = model(page), pixels.shape[2]
    if kind == PALETTE:
        table = np.array(page.numbers(tag.COLORMAP), np.uint16).reshape(3, -1).T
        if not len(table):
            raise InputError("is corrupt: it has no palette")
        return table.take(pixels[..., 0].astype(np.intp, copy=False), axis=0, mode="clip")
    if kind == CMYK and count == 4:
        return (1 - pixels[..., :3] / np.float32(full)) * (1 - pixels[..., 3:] / np.float32(full))
    if kind in (WHITE_IS_ZERO, CMYK):
        return full - pixels
    if kind == YCBCR and count == 3 and pixels.dtype == np.uint8:
        return np.asarray(Image.frombytes("YCbCr", page.size, pixels.tobytes()).convert("RGB"))
    return pixels[..., :1] if kind == YCBCR or kind in _LAB else pixels  # their first channel is lightness


def _full(page: Directory, samples: np.ndarray) -> float:
    """The value of full ink or opacity. Floats have no set range."""
    if samples.dtype.kind == "f":
        return float(np.max(samples, initial=1, where=np.abs(samples) < np.float64(HUGE)))
    return 2 ** (page.number(tag.BITSPERSAMPLE) - (samples.dtype.kind == "i")) - 1
