"""Render the pages of a PDF with PDFium."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing
from typing import IO

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from scriptnet.arrays import Colour, Grey
from scriptnet.errors import InputError
from scriptnet.reading import kinds, tones
from scriptnet.reading.limits import WORKING_PIXELS, check_size
from scriptnet.reading.raster import Raster
from scriptnet.reading.resolution import choose_scale, pictures_on

_PDFIUM = threading.RLock()  # PDFium allows one call at a time in a process, even on different files
_REOPEN_AFTER = 16  # pages; PDFium keeps all that it has parsed until the document is closed


class PdfPages:
    def __init__(self, file: IO[bytes], max_pixels: int) -> None:
        self._file, self._max_pixels = file, max_pixels
        with _PDFIUM:
            self._open()
            self.count = len(self._pdf)

    def page(self, index: int) -> Raster:
        with _PDFIUM:
            if self._rendered >= _REOPEN_AFTER:
                self.close()
                self._open()
            self._rendered += 1
            with closing(self._pdf[index]) as page:
                return self._raster(page, index)

    def _colour(self, index: int, scale: float) -> Colour:
        with _PDFIUM, closing(self._pdf[index]) as page:
            return _render(page, scale, grey=False)

    def close(self) -> None:
        with _PDFIUM:
            self._pdf.close()

    def _open(self) -> None:
        self._rendered = 0
        try:
            self._pdf = pdfium.PdfDocument(self._file)
        except pdfium.PdfiumError as error:
            if error.err_code == raw.FPDF_ERR_PASSWORD:
                raise InputError("needs a password", "encrypted") from None
            if error.err_code == raw.FPDF_ERR_SECURITY:
                raise InputError("is encrypted in a way that PDFium cannot open", "encrypted") from None
            self._check_whole()
            raise

    def _check_whole(self) -> None:
        if kinds.is_cut_off(self._file, "PDF"):
            raise EOFError

    def _raster(self, page: pdfium.PdfPage, index: int) -> Raster:
        pictures = pictures_on(page)
        for picture in pictures:
            check_size(*picture.pixels, self._max_pixels)
        width, height = page.get_size()
        largest = math.sqrt(min(self._max_pixels, WORKING_PIXELS) / (width * height))
        scale = min(choose_scale(page, pictures), largest)

        def channels() -> Iterator[Grey]:
            colour = _render(page, scale, grey=False)
            return (np.ascontiguousarray(colour[..., band]) for band in range(3))

        grey = tones.clearest(_render(page, scale, grey=True), channels)
        if grey.min() == grey.max():
            # PDFium draws nothing for what it cannot find or decode, which must not pass for a blank page.
            self._check_whole()
            if any(not picture.decodes() for picture in pictures):
                raise InputError("is corrupt: its image cannot be decoded")
        rows, columns = grey.shape
        dpi = round(72 * scale, 2)
        return Raster(tones.brighten(grey), columns, rows, dpi, lambda: self._colour(index, scale))


def _render(page: pdfium.PdfPage, scale: float, grey: bool) -> Grey:
    # The size is rounded up; a hair less keeps a scan at exactly its own pixels.
    with closing(page.render(scale * (1 - 1e-5), grayscale=grey, rev_byteorder=not grey)) as bitmap:
        pixels = np.array(bitmap.to_numpy())
    return pixels.reshape(pixels.shape[:2]) if grey else pixels
