"""Choose how finely to render a PDF page from what is on it; its stated size is often false."""

import math
from contextlib import closing
from dataclasses import dataclass

import pypdfium2 as pdfium
import pypdfium2.raw as raw

_TEXT_PIXELS = 48  # the height of a line of type, about that of 10 points at 300 dpi
_LINE_TO_SIZE = 1.15
_USUAL_SIDE = 3300  # pixels along a page that gives no clue: a letter page at 300 dpi
_MOST_PIXELS_FOR_TYPE = 40_000_000
_SAMPLED_LETTERS = 200


@dataclass(frozen=True)
class Picture:
    image: pdfium.PdfImage
    pixels: tuple[int, int]
    area: float  # square points
    scale: float  # its pixels to a point, along the finer side

    def decodes(self) -> bool:
        try:
            self.image.get_bitmap().close()
        except pdfium.PdfiumError:
            return False
        return True


def pictures_on(page: pdfium.PdfPage) -> list[Picture]:
    pictures = []
    for image in page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE]):
        matrix, form = image.get_matrix(), image.container
        while form is not None:
            matrix, form = matrix.multiply(form.get_matrix()), form.container
        across, down = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
        if across and down:
            width, height = image.get_px_size()
            pictures.append(
                Picture(image, (width, height), across * down, max(width / across, height / down))
            )
    return pictures


def choose_scale(page: pdfium.PdfPage, pictures: list[Picture]) -> float:
    """Pixels to a point: a scan's own, or enough for the type, whichever is finer."""
    width, height = page.get_size()
    area, usual = width * height, _USUAL_SIDE / max(width, height)
    letter = _letter_height(page)
    for_type = min(_TEXT_PIXELS / letter, math.sqrt(_MOST_PIXELS_FOR_TYPE / area)) if letter else 0.0
    covered = sum(picture.area for picture in pictures)
    drawn = next(page.get_objects(filter=[raw.FPDF_PAGEOBJ_PATH]), None) is not None
    if not covered or (for_type and covered < area / 4):
        return for_type or usual
    # A logo does not set the scale; a scan cut into strips does.
    largest = max(picture.area for picture in pictures)
    native = max(picture.scale for picture in pictures if picture.area >= largest / 20)
    if covered < area / 4:
        native = min(native, math.sqrt(_MOST_PIXELS_FOR_TYPE / area))
    # A layered scan hides its sharp mask behind coarse images, and paths may be outlined type.
    if not for_type and (covered > 1.5 * area or drawn):
        return max(native, usual)
    return max(native, for_type)


def _letter_height(page: pdfium.PdfPage) -> float | None:
    """The height of the smaller visible type, in points. A scan's hidden OCR text does not count."""
    heights = []
    with closing(page.get_textpage()) as text:
        count = text.count_chars()
        for index in range(0, count, max(1, count // _SAMPLED_LETTERS)):
            owner = raw.FPDFText_GetTextObject(text, index)
            if owner and raw.FPDFTextObj_GetTextRenderMode(owner) != raw.FPDF_TEXTRENDERMODE_INVISIBLE:
                heights.append(_height(text, index))
    heights = sorted(height for height in heights if height > 0)
    return heights[len(heights) // 10] if heights else None


def _height(text: pdfium.PdfTextPage, index: int) -> float:
    """A vowel sign's box is far under its font's size, and a bitmap font's size means nothing."""
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(text, index, matrix)
    size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
    left, bottom, right, top = text.get_charbox(index, loose=True)
    return max(_LINE_TO_SIZE * size, right - left, top - bottom)  # the line may run either way
