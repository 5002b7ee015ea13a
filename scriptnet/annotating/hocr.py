"""hOCR, as XHTML or as plain HTML. A script goes into `lang`."""

import re

from scriptnet.annotating import parts, tags
from scriptnet.annotating.markup import Element, Markup
from scriptnet.annotating.parts import Part, Sheet
from scriptnet.results import Level

_LEVELS: dict[str, Level | None] = {
    **dict.fromkeys(("ocr_carea", "ocr_column", "ocr_par", "ocrx_block"), "page"),
    **dict.fromkeys(("ocr_line", "ocrx_line"), "line"),
    **dict.fromkeys(("ocrx_word", "ocr_word"), "word"),
    # Lines in Tesseract's files, and regions in others.
    **dict.fromkeys(("ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat", "ocr_pageno"), None),
}
_PROPERTY = re.compile(r'(\w+)\s+("[^"]*"|[^;]*)')


class Hocr:
    def __init__(self, markup: Markup) -> None:
        pages = [element for element in markup.root.walk() if "ocr_page" in element.get("class").split()]
        self.sheets = list(map(_sheet, pages))

    def mark(self, keep: bool) -> None:
        # Tesseract calls every document English, so nothing is inherited from above the page.
        for sheet in self.sheets:
            _tag(sheet.part, "", keep)


def _properties(element: Element) -> dict[str, str]:
    return {name: value.strip().strip('"') for name, value in _PROPERTY.findall(element.get("title"))}


def _sheet(page: Element) -> Sheet:
    properties = _properties(page)
    box = properties.get("bbox", "").split()
    # A box that starts elsewhere is a part of the image, and does not tell its size.
    size = parts.size(box[2], box[3], page) if len(box) == 4 and box[:2] == ["0", "0"] else None
    place = parts.whole_number(properties.get("ppageno", ""))
    number = parts.whole_number(properties.get("x_sourcepage", "")) or (None if place is None else place + 1)
    part = Part(page, "page", children=parts.parts_in(page, _part))
    return Sheet(part, properties.get("image") or properties.get("file", ""), number, size)


def _part(element: Element) -> Part | None:
    kind = next((name for name in element.get("class").split() if name in _LEVELS), None)
    if kind is None:
        return None
    properties = _properties(element)
    outline = parts.outline(properties.get("poly") or properties.get("bbox", ""), element)
    return Part(element, _LEVELS[kind], outline)


def _tag(part: Part, inherited: str, keep: bool) -> None:
    element = part.element
    own = element.get("lang") or element.get("xml:lang")
    for name in ("lang", "xml:lang") if element.get("xml:lang") else ("lang",):
        element.changes[name] = tags.tagged(element.get(name) or own, inherited, part, keep)
    for child in part.children:
        _tag(child, own or inherited, keep)
