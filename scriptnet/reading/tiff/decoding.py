"""Decode one page of a TIFF by whichever means reads its layout rightly."""

from dataclasses import replace
from typing import IO

import numpy as np
from PIL import TiffImagePlugin as tag

from scriptnet.errors import InputError, MissingDependencyError, require
from scriptnet.reading import geometry
from scriptnet.reading.colour import no_colour
from scriptnet.reading.limits import check_bytes, check_size
from scriptnet.reading.raster import ImagePage, Raster, colour_of_array, grey_of_array
from scriptnet.reading.tiff import channels, samples
from scriptnet.reading.tiff.directory import Directory

_ORIENTATION = 274
# Those that know of pixels: fax, JPEG, and two old ones that libtiff reads.
_PICTURE_COMPRESSIONS = (2, 3, 4, 6, 7, 32771, 32809)
# The tags that describe pixels, rather than where data lies in the file.
_DESCRIBING = (256, 257, 258, 259, 262, 266, 274, 277, 278, 282, 283, 284, 292, 293, 296, 317, 320, 322, 323)
_DESCRIBING_COLOUR = (338, 339, 347, 529, 530, 531, 532)


def decode(page: Directory, file: IO[bytes], max_pixels: int) -> Raster:
    """`file` has `page` as its first."""
    width, height = page.size
    check_size(width, height, max_pixels)
    orientation = page.number(_ORIENTATION) if 1 <= page.number(_ORIENTATION) <= 8 else 1
    if suits_pillow(page):
        if page.big and not page.little_endian:
            kept = {key: page.tags[key] for key in (*_DESCRIBING, *_DESCRIBING_COLOUR) if key in page.tags}
            file = page.repacked(kept, page.spans())
        return replace(ImagePage(file, "TIFF", max_pixels).page(0), exif_orientation=orientation)

    def pixels() -> np.ndarray:
        if samples.can_read(page):
            return channels.shown(page, samples.read(page, channels.wanted(page)))
        return _by_tifffile(page, file)

    stated = page.tags.get(tag.X_RESOLUTION), page.tags.get(tag.Y_RESOLUTION)
    grey = geometry.oriented(grey_of_array(pixels()), orientation)
    return Raster(
        geometry.resampled(grey, geometry.unequal(stated, orientation)),
        width=grey.shape[1],
        height=grey.shape[0],
        exif_orientation=orientation,
        colour=(lambda: colour_of_array(pixels(), orientation)) if _may_have_hue(page) else no_colour,
    )


def suits_pillow(page: Directory) -> bool:
    """Pillow is quick and forgives sloppy tags, but misreads or rejects all but the plain layouts."""
    bits, count = page.number(tag.BITSPERSAMPLE), page.number(tag.SAMPLESPERPIXEL)
    compression, model = page.number(tag.COMPRESSION), channels.model(page)
    if compression in _PICTURE_COMPRESSIONS:
        return bits <= 8
    if compression not in samples.BYTE_COMPRESSIONS or page.number(tag.SAMPLEFORMAT) != 1:
        return False
    if _is_subsampled(page) or not page.spans():
        return True
    planar = page.number(tag.PLANAR_CONFIGURATION) == 2
    if planar or (compression == samples.PACKBITS and page.number(tag.PREDICTOR) != 1):
        return False
    if model in (channels.WHITE_IS_ZERO, channels.BLACK_IS_ZERO, channels.PALETTE):
        return count == 1 and bits in (1, 2, 4, 8) and (bits == 1 or page.number(tag.FILLORDER) == 1)
    return model in (channels.RGB, channels.CMYK) and bits == 8 and count == channels.colours(page)


def _is_subsampled(page: Directory) -> bool:
    stated = page.numbers(tag.YCBCRSUBSAMPLING)
    return channels.model(page) == channels.YCBCR and channels.colours(page) == 3 and stated != (1, 1)


def _may_have_hue(page: Directory) -> bool:
    return channels.colours(page) > 1 or channels.model(page) == channels.PALETTE


def _by_tifffile(page: Directory, file: IO[bytes]) -> np.ndarray:
    """For the rare rest, such as JPEG 2000, JPEG XL, WebP or LERC within a TIFF."""
    bits, count = page.number(tag.BITSPERSAMPLE), page.number(tag.SAMPLESPERPIXEL)
    kind = f"is a TIFF of a rare kind (compression {page.number(tag.COMPRESSION)}, {bits}-bit samples)"
    try:
        require("tiff", "tifffile", "imagecodecs")
    except MissingDependencyError as error:
        raise InputError(f"{kind}: {error}", "unsupported") from None
    import tifffile

    check_bytes(page.size[0] * page.size[1] * count * bits // 8)
    file.seek(0)
    with tifffile.TiffFile(file, name="page.tif") as tiff:
        first = tiff.pages.first
        if first.dtype is None or first.compression not in tifffile.TIFF.DECOMPRESSORS:
            raise InputError(f"{kind}, which scriptnet does not read", "unsupported")
        planes = first.asarray(squeeze=False, maxworkers=1)[:, 0]
    values = np.concatenate(list(planes), axis=2)[..., channels.wanted(page)]
    values = np.abs(values) if values.dtype.kind == "c" else values
    return values if channels.model(page) == channels.YCBCR else channels.shown(page, values)  # comes as RGB
