"""Choose how finely to render a PDF page from what is on it; its stated size is often false."""

import math
from contextlib import closing
from dataclasses import dataclass

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from scriptnet.reading.pdf.entries import Entries
from scriptnet.reading.pdf.pictures import Picture, pictures_on

_TEXT_PIXELS = 48  # the height of a line of type, about that of 10 points at 300 dpi
_LINE_TO_SIZE = 1.15
_USUAL_SIDE = 3300  # pixels along a page that gives no clue: a letter page at 300 dpi
_LEGIBLE = 0.5  # of either measure above: what the page's lesser parts still get
_MOST_PIXELS = 40_000_000  # for anything but a scan that fills the page
_LOGO = 1 / 50  # of the page; a larger picture may be a pasted document
_SAMPLED_LETTERS = 400


@dataclass(frozen=True)
class Content:
    pictures: list[Picture]
    letters: list[float]  # the heights of a sample of the visible type, smallest first
    shapes: bool  # paths or soft masks, which may be outlined type

    @classmethod
    def of(cls, page: pdfium.PdfPage, entries: Entries) -> "Content":
        paths = next(page.get_objects(filter=[raw.FPDF_PAGEOBJ_PATH]), None) is not None
        return cls(pictures_on(page, entries.masks), _letter_heights(page), paths or entries.veiled)


def choose_scale(content: Content, width: float, height: float) -> float:
    """Pixels to a unit of the page: the most that any of its parts needs."""
    area, usual = width * height, _USUAL_SIDE / max(width, height)
    finest = math.sqrt(_MOST_PIXELS / area)
    pictures, letters = content.pictures, content.letters
    covered = sum(picture.area for picture in pictures)
    needs = []
    if letters:
        needs.append(min(_TEXT_PIXELS / letters[len(letters) // 10], finest))
        # Type that no affordable scale makes legible is not meant to be read.
        needs += [need for letter in letters if (need := _LEGIBLE * _TEXT_PIXELS / letter) <= finest][:1]
        if content.shapes:
            needs.append(_LEGIBLE * usual)
    elif content.shapes or not covered or covered > 1.5 * area:  # the last is a scan in layers
        needs.append(usual)
    largest = max((picture.area for picture in pictures), default=0)
    for picture in pictures:
        leading = picture.area >= largest / 20  # a scan, or one of the strips that it is cut into
        if leading and covered >= area / 4:
            needs.append(picture.scale)
        elif leading and not letters:
            needs.append(min(picture.scale, finest))
        else:
            side = max(picture.sides) if picture.area >= _LOGO * area else max(width, height)
            needs.append(min(picture.scale, _LEGIBLE * _USUAL_SIDE / side, finest))
    return max(needs)


def _letter_heights(page: pdfium.PdfPage) -> list[float]:
    """A scan's hidden OCR text does not count."""
    heights = []
    with closing(page.get_textpage()) as text:
        count = text.count_chars()
        for index in range(0, count, max(1, count // _SAMPLED_LETTERS)):
            owner = raw.FPDFText_GetTextObject(text, index)
            if owner and raw.FPDFTextObj_GetTextRenderMode(owner) != raw.FPDF_TEXTRENDERMODE_INVISIBLE:
                heights.append(_height(text, index))
    return sorted(height for height in heights if height > 0)


def _height(text: pdfium.PdfTextPage, index: int) -> float:
    """A vowel sign's box is far under its font's size, and a bitmap font's size means nothing."""
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(text, index, matrix)
    size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
    left, bottom, right, top = text.get_charbox(index, loose=True)
    return max(_LINE_TO_SIZE * size, right - left, top - bottom)  # the line may run either way
