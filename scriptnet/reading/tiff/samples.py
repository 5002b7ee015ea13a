"""A TIFF page's samples as numbers, in any format, depth, byte order and arrangement.

Pillow's libtiff only unpacks the data, which it is told are rows of 8-bit grey. tifffile does all this
too, but for LZW it needs imagecodecs, which would make the base install a third larger.
"""

import math
from collections.abc import Sequence

import numpy as np
from PIL import TiffImagePlugin as tag

from scriptnet.reading.limits import check_bytes
from scriptnet.reading.raster import pillow_limit_lifted
from scriptnet.reading.tiff.directory import Directory

UNCOMPRESSED, PACKBITS = 1, 32773
# Those that pack bytes, whatever the bytes mean: also LZW, Deflate under its two numbers, LZMA and Zstandard.
BYTE_COMPRESSIONS = (UNCOMPRESSED, PACKBITS, 5, 8, 32946, 34925, 50000)
_KINDS = {1: "u", 2: "i", 3: "f", 4: "u"}  # by SampleFormat; 4 is undefined
_DIFFERENCES, _FLOAT_DIFFERENCES = 2, 3


def can_read(page: Directory) -> bool:
    bits, kind = page.number(tag.BITSPERSAMPLE), _KINDS.get(page.number(tag.SAMPLEFORMAT))
    return (
        page.number(tag.COMPRESSION) in BYTE_COMPRESSIONS
        and page.number(tag.PREDICTOR) <= _FLOAT_DIFFERENCES
        and all(len(set(page.numbers(key))) <= 1 for key in (tag.BITSPERSAMPLE, tag.SAMPLEFORMAT))
        and (bits in (16, 24, 32, 64) if kind == "f" else kind is not None and (0 < bits <= 32 or bits == 64))
    )


def read(page: Directory, channels: Sequence[int]) -> np.ndarray:
    """Rows by columns by the chosen channels."""
    count = page.number(tag.SAMPLESPERPIXEL)
    if page.number(tag.PLANAR_CONFIGURATION) == 2:
        return np.dstack([_plane(page, channel, 1) for channel in channels])
    pixels = _plane(page, 0, count)
    return pixels if len(channels) == count else pixels[..., channels]


def _plane(page: Directory, index: int, depth: int) -> np.ndarray:
    """Tiles are decoded as the strips of an image that is one tile wide, and then laid side by side."""
    width, height = page.size
    if page.tiled:
        columns, rows = page.number(tag.TILEWIDTH), page.number(tag.TILELENGTH)
    else:
        columns, rows = width, min(page.number(tag.ROWSPERSTRIP, height) or height, height)
    across, down = math.ceil(width / columns), math.ceil(height / rows)
    spans = page.spans()[index * across * down :][: across * down]
    if len(spans) < across * down:
        raise ValueError("it lists too few strips or tiles")
    row_bytes = math.ceil(columns * depth * page.number(tag.BITSPERSAMPLE) / 8)
    length = across * down * rows if page.tiled else height
    check_bytes(row_bytes * length)
    if page.number(tag.COMPRESSION) == UNCOMPRESSED:  # the stated lengths are then needless, and often wrong
        spans = [(start, row_bytes * min(rows, length - n * rows)) for n, (start, _) in enumerate(spans)]
    as_grey = {
        tag.IMAGEWIDTH: row_bytes,
        tag.IMAGELENGTH: length,
        tag.ROWSPERSTRIP: rows,
        tag.BITSPERSAMPLE: 8,
        tag.PHOTOMETRIC_INTERPRETATION: 1,
        tag.COMPRESSION: page.number(tag.COMPRESSION),
        tag.FILLORDER: page.number(tag.FILLORDER),
    }
    with pillow_limit_lifted(row_bytes * length):
        data = np.asarray(tag.TiffImageFile(page.repacked(as_grey, spans)))
    values = _numbers(data, page, columns, depth)
    if page.tiled:
        tiles = values.reshape(down, across, rows, columns, depth)
        values = tiles.swapaxes(1, 2).reshape(down * rows, across * columns, depth)
    return values[:height, :width]


def _numbers(data: np.ndarray, page: Directory, columns: int, depth: int) -> np.ndarray:
    bits, kind = page.number(tag.BITSPERSAMPLE), _KINDS[page.number(tag.SAMPLEFORMAT)]
    predictor = 1 if page.number(tag.COMPRESSION) == UNCOMPRESSED else page.number(tag.PREDICTOR)
    rows = len(data)
    if bits % 8:
        words = _unpacked(data, columns * depth, bits)
    elif predictor == _FLOAT_DIFFERENCES:
        # A row holds every sample's highest byte, then the next, each as a difference from its neighbour.
        data = data.reshape(rows, -1, depth).cumsum(axis=1, dtype=np.uint8)
        words = _words(data.reshape(rows, bits // 8, -1).swapaxes(1, 2), little_endian=False)
    else:
        words = _words(data.reshape(rows, -1, bits // 8), page.little_endian)
    words = words.reshape(rows, columns, depth)
    if predictor == _DIFFERENCES:
        words = words.cumsum(axis=1, dtype=words.dtype)
    if kind == "f" and bits == 24:  # a sign, 7 bits of exponent and 16 of fraction
        size = np.ldexp(
            (words & 0xFFFF).astype(np.float32) + 0x10000, (words >> 16 & 0x7F).astype(np.int16) - 79
        )
        return np.where(words >> 23 & 1, -size, size) * (words & 0x7FFFFF > 0)
    if spare := 8 * words.itemsize - bits:  # the shifts spread a sign, and drop what the sums carried
        return (words << spare).view(f"{kind}{words.itemsize}") >> spare
    return words.view(f"{kind}{words.itemsize}")


def _words(groups: np.ndarray, little_endian: bool) -> np.ndarray:
    """Unsigned numbers from their bytes, which lie along the last axis."""
    if groups.shape[2] == 3:
        groups = np.pad(groups, [(0, 0), (0, 0), (0, 1) if little_endian else (1, 0)])
    native = np.dtype(f"u{groups.shape[2]}")
    stored = native.newbyteorder("<" if little_endian else ">")
    return np.ascontiguousarray(groups).view(stored).astype(native, copy=False)


def _unpacked(data: np.ndarray, count: int, bits: int) -> np.ndarray:
    """Samples that do not fill whole bytes follow one another from each byte's highest bit."""
    words = np.zeros((len(data), count), np.min_scalar_type(2**bits - 1))
    for row, packed in zip(words, data, strict=True):
        row[:] = np.unpackbits(packed)[: count * bits].reshape(count, bits) @ (1 << np.arange(bits)[::-1])
    return words
