"""Bring a page's form fields and annotations into view of the calls that list a page's content."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

import pypdfium2 as pdfium
import pypdfium2.raw as raw

_WORDLESS = (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_HIGHLIGHT, raw.FPDF_ANNOT_UNDERLINE)


class FormDocument(pdfium.PdfDocument):
    """Draws fields even if the file lists no form, as happens when pages are merged. Viewers do too."""

    def get_formtype(self) -> int:
        return raw.FORMTYPE_ACRO_FORM


@contextmanager
def flattened(page: pdfium.PdfPage, index: int) -> Iterator[pdfium.PdfPage]:
    """The page, or a copy with its annotations as content. That is for measuring: it may look different."""
    if all(_subtype(page, number) in _WORDLESS for number in range(raw.FPDFPage_GetAnnotCount(page))):
        yield page
        return
    with closing(pdfium.PdfDocument.new()) as copy:
        copy.import_pages(page.pdf, [index])
        with closing(copy[0]) as annotated:
            raw.FPDFPage_Flatten(annotated, raw.FLAT_NORMALDISPLAY)
        with closing(copy[0]) as flat:
            yield flat


def _subtype(page: pdfium.PdfPage, number: int) -> int:
    annotation = raw.FPDFPage_GetAnnot(page, number)
    subtype = raw.FPDFAnnot_GetSubtype(annotation)
    raw.FPDFPage_CloseAnnot(annotation)
    return subtype
