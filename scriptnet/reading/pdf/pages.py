"""Render the pages of a PDF with PDFium."""

import math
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
from scriptnet.reading.locks import PDFIUM
from scriptnet.reading.pdf.annotations import FormDocument, flattened
from scriptnet.reading.pdf.entries import EntryReader
from scriptnet.reading.pdf.pictures import Picture
from scriptnet.reading.pdf.resolution import Content, choose_scale
from scriptnet.reading.raster import Raster
from scriptnet.results import Box, PageWarning

_REOPEN_AFTER = 16  # pages; PDFium keeps all that it has parsed until the document is closed
_UNDRAWN = "an image cannot be decoded, so any text in it is missing"


class PdfPages:
    def __init__(self, file: IO[bytes], max_pixels: int) -> None:
        self._file, self._max_pixels = file, max_pixels
        with PDFIUM:
            self._open()
            self.count = len(self._pdf)
        self._entries: EntryReader | None = None  # counting the pages needs none

    def page(self, index: int) -> Raster:
        with PDFIUM:
            if self._rendered >= _REOPEN_AFTER:
                self._pdf.close()
                self._open()
            self._rendered += 1
            with closing(self._pdf[index]) as page:
                return self._raster(page, index)

    def _colour(self, index: int, scale: float) -> Colour:
        with PDFIUM, closing(self._pdf[index]) as page:
            return _render(page, scale, grey=False)

    def close(self) -> None:
        with PDFIUM:
            self._pdf.close()
        if self._entries:
            self._entries.close()

    def _open(self) -> None:
        self._rendered = 0
        try:
            self._pdf = FormDocument(self._file)
        except pdfium.PdfiumError as error:
            if error.err_code == raw.FPDF_ERR_PASSWORD:
                raise InputError("needs a password", "encrypted") from None
            if error.err_code == raw.FPDF_ERR_SECURITY:
                raise InputError("is encrypted in a way that PDFium cannot open", "encrypted") from None
            self._check_whole()
            raise
        self._pdf.init_forms()
        raw.FPDF_SetFormFieldHighlightAlpha(self._pdf.formenv, 0)

    def _check_whole(self) -> None:
        if kinds.is_cut_off(self._file, "PDF"):
            raise EOFError

    def _raster(self, page: pdfium.PdfPage, index: int) -> Raster:
        self._entries = self._entries or EntryReader(self._file)
        entries = self._entries.of_page(index)
        width, height = page.get_size()
        with flattened(page, index) as flat:
            content = Content.of(flat, entries)
            for picture in content.pictures:
                check_size(*picture.pixels, self._max_pixels)
            largest = math.sqrt(min(self._max_pixels, WORKING_PIXELS) / (width * height))
            scale = min(choose_scale(content, width, height), largest)
            grey = _grey(page, scale)
            # PDFium draws nothing for what it cannot find or decode, which must not pass for blank paper.
            blank = grey.min() == grey.max()
            drawn = not (blank or content.letters or content.shapes) and len(content.pictures) == 1
            places = (
                _place(picture, page, grey) for picture in content.pictures if not picture.is_sound(drawn)
            )
            lost = [box for box in places if box[0] < box[2] and box[1] < box[3]]
        if blank:
            self._check_whole()
            if lost:
                raise InputError("is corrupt: its image cannot be decoded")
        return Raster(
            tones.brighten(grey),
            width=grey.shape[1],
            height=grey.shape[0],
            dpi=round(72 * scale / entries.unit, 2),
            colour=lambda: self._colour(index, scale),
            warnings=tuple(PageWarning(code="undrawn-image", message=_UNDRAWN, box=box) for box in lost),
        )


def _grey(page: pdfium.PdfPage, scale: float) -> Grey:
    def channels() -> Iterator[Grey]:
        colour = _render(page, scale, grey=False)
        return (np.ascontiguousarray(colour[..., band]) for band in range(3))

    return tones.clearest(_render(page, scale, grey=True), channels)


def _place(picture: Picture, page: pdfium.PdfPage, grey: Grey) -> Box:
    """The part of the rendered page that a picture covers."""
    rows, columns = grey.shape
    to_pixels = pdfium.PdfPosConv(page, (0, 0, columns, rows, 0)).to_bitmap
    corners = np.array([to_pixels(*picture.bounds[:2]), to_pixels(*picture.bounds[2:])])
    left, top, right, bottom = np.sort(corners.clip(0, (columns, rows)), axis=0).ravel().tolist()
    return left, top, right, bottom


def _render(page: pdfium.PdfPage, scale: float, grey: bool) -> Grey:
    # The size is rounded up; a hair less keeps a scan at exactly its own pixels.
    with closing(page.render(scale * (1 - 1e-5), grayscale=grey, rev_byteorder=not grey)) as bitmap:
        pixels = np.array(bitmap.to_numpy())
    return pixels.reshape(pixels.shape[:2]) if grey else pixels
