"""Decode one image, from a file, a PIL image or an array, into grey as a viewer shows it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any

import numpy as np
from PIL import Image

from scriptnet.arrays import Colour, Grey
from scriptnet.errors import InputError, MissingDependencyError, require
from scriptnet.reading import colour, geometry, kinds, tones
from scriptnet.reading.limits import check_size
from scriptnet.reading.locks import PILLOW_LIMIT, imported
from scriptnet.records import record
from scriptnet.results import PageWarning

# Opening by class imports one plugin, and no file reaches a decoder that was not chosen for it.
_PLUGINS = {
    "JPEG": "Jpeg",
    "PNG": "Png",
    "TIFF": "Tiff",
    "BMP": "Bmp",
    "GIF": "Gif",
    "WEBP": "WebP",
    "JPEG2000": "Jpeg2K",
    "PPM": "Ppm",
    "AVIF": "Avif",
}


@record
class Raster:
    """A decoder's part of a `Scan`."""

    grey: Grey
    width: int
    height: int
    dpi: float | None = None
    colour: Callable[[], Colour | None] = colour.no_colour  # as a viewer shows it, at any size
    exif_orientation: int = 1
    warnings: tuple[PageWarning, ...] = ()


class ImagePage:
    """A file of one picture. Of an animation or a photo with previews, that is the first."""

    count = 1

    def __init__(self, file: IO[bytes], kind: str, max_pixels: int) -> None:
        self._file, self._kind, self._max_pixels = file, kind, max_pixels

    def page(self, index: int) -> Raster:
        try:
            return self._png() if self._kind == "PNG" else self._decode()
        except (OSError, ValueError, SyntaxError, RuntimeError) as error:
            if kinds.is_cut_off(self._file, self._kind):
                raise EOFError from error
            raise

    def is_everyday(self) -> bool:
        """Whether the header shows a PNG or JPEG within the limit, decoded by Pillow in one pass."""
        if self._kind not in ("JPEG", "PNG"):
            return False
        image = self._open()
        small = image.width * image.height <= self._max_pixels
        return small and "progressive" not in image.info and not _is_deep_colour(image)

    def _png(self) -> Raster:
        try:
            return self._decode()
        except ValueError as error:
            if "MAX_TEXT" not in str(error):  # Pillow's limits are global, so they are left as they are
                raise
        from scriptnet.reading.png import without_metadata

        self._file = without_metadata(self._file)
        return self._decode()

    def _decode(self) -> Raster:
        image = self._open()
        width, height = image.size
        check_size(width, height, self._max_pixels)
        resolution, deep = geometry.unequal_resolution(image), _is_deep_colour(image)  # before loading
        in_colour = not colour.is_grey(image)
        shrink = geometry.shrinking(width * height)
        with pillow_limit_lifted(width * height):
            if self._kind == "JPEG":
                grey = self._jpeg(image, (max(1, width // shrink), max(1, height // shrink)))
            elif deep and (pixels := self._deep_colour()) is not None:
                grey = grey_of_array(pixels)
            else:
                grey = _grey_of_file(image)
        # Pillow turns a TIFF itself, and its size is already the turned one.
        orientation = 1 if self._kind == "TIFF" else geometry.orientation_of(image)
        if orientation > 4:
            width, height = height, width
        grey = geometry.resampled(geometry.oriented(grey, orientation), resolution)
        decode = partial(self._colour, shrink, orientation) if in_colour else colour.no_colour
        return Raster(grey, width, height, None, decode, orientation)

    def _colour(self, shrink: int, orientation: int) -> Colour | None:
        image = self._open()
        with pillow_limit_lifted(image.width * image.height):
            image.draft(None, (max(1, image.width // shrink), max(1, image.height // shrink)))
            deep = self._deep_colour() if _is_deep_colour(image) else None
            pixels = colour.of_image(image) if deep is None else colour_of_array(deep)
        return None if pixels is None else geometry.oriented(pixels, orientation)

    def _open(self) -> Image.Image:
        self._file.seek(0)
        if self._kind == "HEIF":
            try:
                require("heic", "pillow_heif")
            except MissingDependencyError as error:
                raise InputError(f"is a HEIC image: {error}", "unsupported") from None
            return imported("pillow_heif").HeifImageFile(self._file)
        name = _PLUGINS[self._kind]
        opener = getattr(imported(f"PIL.{name}ImagePlugin"), f"{name}ImageFile")
        return opener(self._file)

    def _jpeg(self, image: Image.Image, size: tuple[int, int]) -> Any:
        """Decode the luminance alone, and the colours only if that proves faint."""

        def channels() -> Iterator[Grey]:
            again = self._open()
            again.draft(None, size)
            return _channels(again)

        coloured = image.mode == "RGB"
        image.draft("L", size)
        grey = _grey_of_file(image)
        return tones.clearest(grey, channels) if coloured and image.mode == "L" else grey

    def _deep_colour(self) -> Any:
        """Pillow keeps the top 8 bits of 16-bit colour, which is nothing if only the lower ones are used."""
        import cv2

        self._file.seek(0)
        pixels = cv2.imdecode(np.frombuffer(self._file.read(), np.uint8), cv2.IMREAD_UNCHANGED)
        if pixels is None or pixels.ndim != 3 or pixels.shape[2] < 3:
            return None
        pixels[..., [0, 2]] = pixels[..., [2, 0]]
        return pixels


class PicturePage:
    """A caller's PIL image: the frame that it is on."""

    count = 1

    def __init__(self, image: Image.Image, max_pixels: int) -> None:
        self._image, self._max_pixels = image, max_pixels

    def page(self, index: int) -> Raster:
        image = self._image
        check_size(*image.size, self._max_pixels)
        with pillow_limit_lifted(image.width * image.height):
            resolution = geometry.unequal_resolution(image)
            grey = geometry.oriented(_grey(image), orientation := geometry.orientation_of(image))
        return Raster(
            geometry.resampled(grey, resolution),
            grey.shape[1],
            grey.shape[0],
            None,
            self._colour,
            orientation,
        )

    def _colour(self) -> Colour | None:
        pixels = colour.of_image(self._image)
        return None if pixels is None else geometry.oriented(pixels, geometry.orientation_of(self._image))


class ArrayPage:
    """Rows by columns, then optionally grey, grey and alpha, RGB or RGBA; any numeric type and range."""

    count = 1

    def __init__(self, array: np.ndarray, max_pixels: int) -> None:
        if array.dtype.kind not in "buif" or array.ndim not in (2, 3) or array.shape[2:] > (4,):
            raise InputError(
                f"is not an image: it has shape {array.shape} and type {array.dtype}, "
                "where numbers in rows, columns and up to four channels are needed",
                "unsupported",
            )
        self._array, self._max_pixels = array, max_pixels

    def page(self, index: int) -> Raster:
        height, width = self._array.shape[:2]
        check_size(width, height if self._array.size else 0, self._max_pixels)
        grey = geometry.resampled(grey_of_array(self._array))
        return Raster(grey, width, height, colour=lambda: colour_of_array(self._array))


def _grey_of_file(image: Image.Image) -> Grey:
    """Plain grey is decoded straight into an array: copying it out of Pillow takes half as long again."""
    if image.mode != "L" or image.format not in ("JPEG", "PNG") or image.has_transparency_data:
        return _grey(image)
    grey = np.zeros((image.height, image.width), np.uint8)
    image.im = shared = Image.frombuffer("L", image.size, grey, "raw", "L", 0, 1).im
    image.load()
    return tones.brighten(grey) if image.im is shared and not image.has_transparency_data else _grey(image)


def _grey(image: Image.Image) -> Grey:
    image.load()
    if image.mode.startswith(("I", "F")):
        values = np.asarray(image)
        grey, clear = tones.stretch(values), image.info.get("transparency")
        return grey if clear is None else tones.flatten(grey, (values != clear) * np.uint8(255))
    if image.mode == "LAB":
        return np.asarray(image.getchannel("L"))
    if image.has_transparency_data and image.mode not in ("LA", "RGBA"):
        image = image.convert("LA" if image.mode in ("1", "L", "La") else "RGBA")
    elif image.mode == "HSV":
        image = image.convert("RGB")
    grey = np.asarray(image if image.mode == "L" else image.convert("L"))
    if image.mode not in ("1", "L", "LA"):
        grey = tones.clearest(grey, lambda: _channels(image))
    if image.mode in ("LA", "RGBA"):
        grey = tones.flatten(grey, np.asarray(image.getchannel("A")))
    return tones.brighten(grey)


def _channels(image: Image.Image) -> Iterator[Grey]:
    rgb = image if image.mode in ("RGB", "RGBA") else image.convert("RGB")
    return (np.asarray(rgb.getchannel(band)) for band in "RGB")


def grey_of_array(array: np.ndarray) -> Grey:
    array = _eight_bits(array)
    return tones.brighten(array[..., 0]) if array.shape[2] == 1 else _grey(Image.fromarray(array))


def colour_of_array(array: np.ndarray, orientation: int = 1) -> Colour | None:
    if array.shape[2:] < (3,):
        return None
    return colour.of_image(Image.fromarray(geometry.oriented(_eight_bits(array), orientation)))


def _eight_bits(array: np.ndarray) -> np.ndarray:
    array = np.atleast_3d(array)
    height, width, depth = array.shape
    if array.dtype != np.uint8:
        colours = 1 if depth < 3 else 3
        planes = [tones.stretch(array[..., :colours].reshape(height, -1)).reshape(height, width, colours)]
        array = np.dstack(planes + [tones.stretch(array[..., -1])] * (depth - colours))
    return array


def _is_deep_colour(image: Any) -> bool:
    if image.mode not in ("RGB", "RGBA"):
        return False
    if image.format == "JPEG2000":
        image.fp.seek(0)
        size_segment = image.fp.read(1 << 16).partition(b"\xff\x4f\xff\x51")[2]
        return size_segment[38:39] > b"\x07"  # the first component's bits, less one
    if image.format == "PPM":
        return image.tile[0].codec_name != "raw" and image.tile[0].args[-1] > 255
    return image.format == "PNG" and ";16" in str(image.tile[0].args)


@contextmanager
def pillow_limit_lifted(pixels: int) -> Iterator[None]:
    """Our limit stands in for Pillow's, which is global: it is lifted only while a larger page is decoded."""
    with PILLOW_LIMIT:
        before = Image.MAX_IMAGE_PIXELS
        if before is not None and pixels > before:
            Image.MAX_IMAGE_PIXELS = None
            try:
                yield
            finally:
                Image.MAX_IMAGE_PIXELS = before
            return
    yield
