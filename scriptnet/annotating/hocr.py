"""hOCR, as XHTML or as plain HTML. A script goes into `lang`."""

import re

import numpy as np

from scriptnet.annotating import parts, tags
from scriptnet.annotating.markup import Markup
from scriptnet.annotating.parsing import Element
from scriptnet.annotating.parts import LayoutPage, Part
from scriptnet.arrays import Floats
from scriptnet.results import Level
from scriptnet.scripts import COMMON, NO_TEXT

_LEVELS: dict[str, Level | None] = {
    **dict.fromkeys(("ocr_carea", "ocr_column", "ocr_par", "ocrx_block"), "page"),
    **dict.fromkeys(("ocr_line", "ocrx_line"), "line"),
    **dict.fromkeys(("ocrx_word", "ocr_word"), "word"),
    # Lines in Tesseract's files, and regions in others.
    **dict.fromkeys(("ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat", "ocr_pageno"), None),
}
_PROPERTY = re.compile(r'\b(\w+)\s+("[^"]*"|[^;]*)')


class Hocr:
    def __init__(self, markup: Markup) -> None:
        self._root = markup.root
        self._pages: list[tuple[Element, list[Element]]] = []  # each with its content
        self._metadata: dict[str, Element] = {}
        self._survey(self._root)
        if len(self._pages) > 1 and not self._pages[0][0].name:  # what comes before the first page is its
            self._pages[1][1][:0] = self._pages.pop(0)[1]
        system = self._metadata.get("ocr-system", Element("")).get("content")
        self.pages = [_page(page, content, "doctr" in system.lower()) for page, content in self._pages]

    def _survey(self, element: Element) -> None:
        """Text outside any page belongs to the one before it: docTR closes its page before the words."""
        if _is_page(element):
            self._pages.append((element, list(element.children)))
        elif _kind(element) and not any(map(_is_page, element.children)):
            if not self._pages:
                self._pages.append((Element(""), []))
            self._pages[-1][1].append(element)
        elif element.name == "meta":
            self._metadata.setdefault(element.get("name").lower(), element)
        else:
            for child in element.children:
                self._survey(child)

    def stated(self, element: Element) -> str | None:
        return tags.split(_language(element))[1]

    def other(self, element: Element) -> str | None:
        return _properties(element).get("x_otherscript")

    def mark(self, keep: bool) -> None:
        scripts = {part.element: part.label.script for page in self.pages for part in page.part.walk()}
        _tag(self._root, scripts, "", False, keep)
        meta = self._metadata.get("ocr-capabilities")
        if meta and "ocrp_lang" not in meta.get("content").split():
            meta.changes["content"] = f"{meta.get('content')} ocrp_lang".lstrip()


def _is_page(element: Element) -> bool:
    return "ocr_page" in element.get("class").split()


def _kind(element: Element) -> str | None:
    classes = element.get("class")
    return next((name for name in classes.split() if name in _LEVELS), None) if "ocr" in classes else None


def _language(element: Element) -> str:
    return element.get("lang") or element.get("xml:lang")


def _properties(element: Element) -> dict[str, str]:
    return {match[1]: match[2].strip().strip('"') for match in _PROPERTY.finditer(element.get("title"))}


def _page(page: Element, content: list[Element], by_doctr: bool) -> LayoutPage:
    properties = _properties(page)
    box = properties.get("bbox", "").split()
    # A box that starts elsewhere is a part of the image, and does not tell its size.
    size = parts.size(box[2], box[3], page) if len(box) == 4 and box[:2] == ["0", "0"] else None
    place = parts.whole_number(properties.get("ppageno", ""))
    number = parts.whole_number(properties.get("x_sourcepage", "")) or (None if place is None else place + 1)
    if by_doctr:  # its `ppageno` is always 0
        number = parts.whole_number(page.get("id").removeprefix("page_"))
    image = properties.get("image") or properties.get("file", "")
    return LayoutPage(parts.page_part(page, content, _part), image, number, size)


def _part(element: Element) -> Part | None:
    kind = _kind(element)
    if kind is None:
        return None
    properties = _properties(element)
    outline = parts.outline(properties.get("poly") or properties.get("bbox", ""), element)
    return Part(element, _LEVELS[kind], outline, _baseline(properties.get("baseline", ""), outline))


def _baseline(text: str, outline: Floats | None) -> Floats | None:
    """hOCR gives a slope, and an offset from the bottom left corner of the box."""
    straight = re.fullmatch(r"(-?\d{1,3}(?:\.\d+)?) +(-?\d{1,6}(?:\.\d+)?)", text)
    if outline is None or straight is None:
        return None
    (left, _), (right, bottom) = outline.min(axis=0), outline.max(axis=0)
    start = bottom + float(straight[2])
    return np.array([(left, start), (right, start + float(straight[1]) * (right - left))])


def _tag(element: Element, scripts: dict[Element, str], inherited: str, by_default: bool, keep: bool) -> None:
    """Tesseract and docTR call every document English, so that default reaches only what can be English."""
    own = _language(element)
    if script := scripts.get(element):
        around = "" if by_default and script not in ("Latn", COMMON, NO_TEXT) else inherited
        for name in ("lang", "xml:lang") if element.get("xml:lang") else ("lang",):
            element.changes[name] = tags.tagged(element.get(name) or own, around, script, keep)
    if own:
        inherited, by_default = own, element.name == "html" and own == "en"
    for child in element.children:
        _tag(child, scripts, inherited, by_default, keep)
