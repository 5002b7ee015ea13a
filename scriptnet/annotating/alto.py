"""ALTO 2 to 4. A script goes into `LANG`, or before version 2.1 into a style."""

import re
from html import unescape

from scriptnet.annotating import parts, tags
from scriptnet.annotating.markup import Markup
from scriptnet.annotating.parsing import Element
from scriptnet.annotating.parts import LayoutPage, Part
from scriptnet.errors import InputError
from scriptnet.results import Level
from scriptnet.scripts import SCRIPTS
from scriptnet.segmentation.given import corners

_LEVELS: dict[str, Level] = {"TextBlock": "page", "TextLine": "line", "String": "word"}
_UNITS_AN_INCH = {"pixel": None, "mm10": 254, "inch1200": 1200}
_STYLE = re.compile("script-([A-Z][a-z]{3})")


class Alto:
    def __init__(self, markup: Markup) -> None:
        self._markup, root = markup, markup.root
        self._version = _version(root)
        self._styles: set[str] = set()
        unit = root.child("Description", "MeasurementUnit").text.strip()
        unit = unit or ("mm10" if self._version < (2, 1) else "pixel")
        if unit not in _UNITS_AN_INCH:
            raise InputError(f"has the unit {unit!r}, which is none of {', '.join(_UNITS_AN_INCH)}")
        image = root.child("Description", "sourceImageInformation", "fileName").text.strip()
        pages = [page for page in root.child("Layout").children if page.name == "Page"]
        self.pages = [
            LayoutPage(
                parts.page_part(page, page.children, _part),
                _noted(page, "source") or image,
                number,
                parts.size(page.get("WIDTH"), page.get("HEIGHT"), page),
                _UNITS_AN_INCH[unit],
            )
            for page, number in zip(pages, _numbers(root, pages), strict=True)
        ]

    def stated(self, element: Element) -> str | None:
        style = next(filter(None, map(_STYLE.fullmatch, element.get("STYLEREFS").split())), None)
        page_class = element.get("PAGECLASS") if element.get("PAGECLASS") in SCRIPTS else None
        return tags.split(_language(element))[1] or (style[1] if style else page_class)

    def other(self, element: Element) -> str | None:
        return _noted(element, "other") or None

    def mark(self, keep: bool) -> None:
        for page in self.pages:
            self._tag(page.part, "", keep)
        if self._version < (2, 1):
            self._declare_styles()

    def _tag(self, part: Part, inherited: str, keep: bool) -> None:
        element = part.element
        names = [name for name in ("LANG", "language") if name in element.attributes]
        if self._version >= ((4, 4) if element.name == "Page" else (2, 1)):
            names.append("LANG")
        elif element.name == "TextBlock":
            names.append("language")
        own = _language(element)
        for name in names:
            element.changes[name] = tags.tagged(element.get(name) or own, inherited, part.label.script, keep)
        if self._version < (2, 1) and part.level != "page":
            self._style(part, tags.split(own or inherited)[1], keep)
        for child in part.children:
            self._tag(child, own or inherited, keep)

    def _style(self, part: Part, inherited: str | None, keep: bool) -> None:
        """A style that sets nothing, named for the script, is all that a line or word can refer to."""
        own = self.stated(part.element)
        if not tags.stands(own, part.label.script, keep):
            self._styles.add(name := f"script-{tags.refined(part.label.script, (own, inherited))}")
            others = [style for style in part.element.get("STYLEREFS").split() if not _STYLE.fullmatch(style)]
            part.element.changes["STYLEREFS"] = " ".join([*others, name])

    def _declare_styles(self) -> None:
        markup, root = self._markup, self._markup.root
        prefix = markup.tag_name(root).removesuffix(root.name)
        missing = self._styles - {element.get("ID") for element in root.walk()}
        new = "".join(f'<{prefix}ParagraphStyle ID="{name}"/>' for name in sorted(missing))
        if new and root.child("Styles").name:
            markup.append(root.child("Styles"), new)
        elif new:
            markup.insert_before(root.child("Layout"), f"<{prefix}Styles>{new}</{prefix}Styles>")


def _version(root: Element) -> tuple[int, int]:
    """Versions 2.0 and 2.1 share a namespace; a file that does not say which it is counts as 2.1."""
    location = root.get("http://www.w3.org/2001/XMLSchema-instance\x1fschemaLocation")
    location += root.get("http://www.w3.org/2001/XMLSchema-instance\x1fnoNamespaceSchemaLocation")
    stated = re.match(r"(\d)\.(\d)", root.get("SCHEMAVERSION")) or re.search(r"alto-v?(\d)[.-](\d)", location)
    if stated:
        return int(stated[1]), int(stated[2])
    if "ccs-gmbh" in root.namespace:
        return 1, 4
    return (2, 0) if root.namespace.endswith("ns-v2#") and "/alto.xsd" in location else (2, 1)


def _numbers(root: Element, pages: list[Element]) -> list[int | None]:
    """Each page's number from 1. Tesseract and eScriptorium count from 0."""
    stated = [parts.whole_number(page.get("PHYSICAL_IMG_NR").removesuffix(".0")) for page in pages]
    programs = [
        element.text for element in root.child("Description").walk() if element.name == "softwareName"
    ]
    from_zero = (
        0 in stated
        or any(re.search("tesseract|escriptorium", program, re.I) for program in programs[:1])
        or any(page.get("ID").startswith("eSc_") for page in pages)
    )
    return [None if number is None else number + from_zero for number in stated]


def _part(element: Element) -> Part | None:
    if element.name not in _LEVELS:
        return None
    left, top, width, height, baseline = (
        parts.numbers(element.get(name), element) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT", "BASELINE")
    )
    outline = parts.outline(element.child("Shape", "Polygon").get("POINTS"), element)
    if outline is None and left and top and width and height:
        outline = corners((left[0], top[0], left[0] + width[0], top[0] + height[0]))
    line = element.get("BASELINE")
    if len(baseline) == 1:  # before version 4.2 it is one height
        line = f"{left[0]},{line} {left[0] + width[0]},{line}" if left and width else ""
    return Part(element, _LEVELS[element.name], outline, parts.points(line, element))


def _language(element: Element) -> str:
    return element.get("LANG") or element.get("language")


def _noted(element: Element, name: str) -> str:
    """What ALTO has no attribute for, `scriptnet identify` notes in an instruction."""
    notes = " ".join(child.text for child in element.children if child.name == "?scriptnet")
    found = re.search(rf'\b{name}="([^"]*)"', notes)
    return unescape(found[1]) if found else ""
