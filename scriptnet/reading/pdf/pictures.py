"""The images on a PDF page: where they lie, how fine they are, and whether their data is sound."""

import math
import zlib
from dataclasses import dataclass

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from scriptnet.reading.pdf.entries import Size

_JPEG_SCAN, _JPEG_END = b"\xff\xda", b"\xff\xd9"
_PIECE = 1 << 20


@dataclass(frozen=True)
class Picture:
    image: pdfium.PdfImage
    pixels: Size  # its own or its mask's, whichever are more
    sides: tuple[float, float]  # in the page's units, as is `bounds`
    bounds: tuple[float, float, float, float]

    @property
    def area(self) -> float:
        return self.sides[0] * self.sides[1]

    @property
    def scale(self) -> float:
        """Its pixels to a unit, along the finer side."""
        return max(self.pixels[0] / self.sides[0], self.pixels[1] / self.sides[1])

    def is_sound(self, drawn: bool) -> bool:
        """`drawn` says that the page is known to show some of it, which spares decoding it again."""
        match self.image.get_filters():
            # PDFium fills in the rest of these two when their data stops early.
            case ["DCTDecode"]:
                return _has_its_end(bytes(self.image.get_data())) and (drawn or self._bits() > 0)
            case ["FlateDecode"]:
                return self._inflates()
        if not drawn:
            try:
                bitmap = self.image.get_bitmap()
            except pdfium.PdfiumError:
                return False
            bitmap.warn_on_close = False  # that warning is for callers who still use its pixels
            bitmap.close()
        return True

    def _bits(self) -> int:
        """To a pixel; 0 where a decoder rejects the header."""
        return self.image.get_metadata().bits_per_pixel

    def _inflates(self) -> bool:
        width, height = self.image.get_px_size()
        # Without zlib's header, so that a wrong checksum, which viewers pass over, is no fault.
        stream, data = zlib.decompressobj(-zlib.MAX_WBITS), bytes(self.image.get_data())[2:]
        bits, wanted = 0, width * height * self._bits()
        try:
            while bits < wanted and (piece := stream.decompress(data, _PIECE)):
                bits, data = bits + 8 * len(piece), stream.unconsumed_tail
        except zlib.error:
            return False
        # PDFium states 8 bits for samples of fewer, so a stream that ends well needs only one a pixel.
        return wanted > 0 and bits >= (width * height if stream.eof else wanted)


def _has_its_end(jpeg: bytes) -> bool:
    """The segments before the first scan are stepped over, as a thumbnail among them has an end too."""
    place = 2
    while jpeg.startswith(b"\xff", place) and not jpeg.startswith((_JPEG_SCAN, b"\xff\xff"), place):
        place += 2 + int.from_bytes(jpeg[place + 2 : place + 4])
    return jpeg.find(_JPEG_END, place) >= 0


def pictures_on(page: pdfium.PdfPage, masks: dict[Size, Size]) -> list[Picture]:
    pictures = []
    for image in page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE]):
        matrix, form = image.get_matrix(), image.container
        while form is not None:
            matrix, form = matrix.multiply(form.get_matrix()), form.container
        sides = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
        if all(sides):
            size = image.get_px_size()
            pictures.append(Picture(image, masks.get(size, size), sides, matrix.on_rect(0, 0, 1, 1)))
    return pictures
