"""ALTO 2 to 4. A script goes into `LANG`, or before version 2.1 into a style."""

import re
from dataclasses import replace
from html import unescape

from scriptnet.annotating import parts, tags
from scriptnet.annotating.markup import Element, Markup
from scriptnet.annotating.parts import Part, Sheet
from scriptnet.errors import InputError
from scriptnet.results import Level
from scriptnet.segmentation.given import corners

_LEVELS: dict[str, Level] = {"TextBlock": "page", "TextLine": "line", "String": "word"}
_UNITS_AN_INCH = {"pixel": None, "mm10": 254, "inch1200": 1200}
_STYLE = re.compile("script-([A-Z][a-z]{3})")


class Alto:
    def __init__(self, markup: Markup) -> None:
        self._markup, root = markup, markup.root
        self._version = _version(root)
        unit = root.child("Description", "MeasurementUnit").text.strip()
        unit = unit or ("mm10" if self._version < (2, 1) else "pixel")
        if unit not in _UNITS_AN_INCH:
            raise InputError(f"has the unit {unit!r}, which is none of {', '.join(_UNITS_AN_INCH)}")
        image = root.child("Description", "sourceImageInformation", "fileName").text.strip()
        self.sheets = [
            Sheet(
                Part(page, "page", children=parts.parts_in(page, self._part)),
                _own_source(page) or image,
                parts.whole_number(page.get("PHYSICAL_IMG_NR").removesuffix(".0")),
                parts.size(page.get("WIDTH"), page.get("HEIGHT"), page),
                _UNITS_AN_INCH[unit],
            )
            for page in root.child("Layout").children
            if page.name == "Page"
        ]
        if any(sheet.number == 0 for sheet in self.sheets):  # Tesseract counts from 0
            self.sheets = [s if s.number is None else replace(s, number=s.number + 1) for s in self.sheets]

    def _part(self, element: Element) -> Part | None:
        if element.name not in _LEVELS or element.namespace != self._markup.root.namespace:
            return None
        left, top, width, height, baseline = (
            parts.numbers(element.get(name), element)
            for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT", "BASELINE")
        )
        outline = parts.outline(element.child("Shape", "Polygon").get("POINTS"), element)
        if outline is None and left and top and width and height:
            outline = corners((left[0], top[0], left[0] + width[0], top[0] + height[0]))
        line = element.get("BASELINE")
        if len(baseline) == 1:  # before version 4.2 it is one height
            line = f"{left[0]},{line} {left[0] + width[0]},{line}" if left and width else ""
        return Part(element, _LEVELS[element.name], outline, parts.points(line, element))

    def mark(self, keep: bool) -> None:
        for sheet in self.sheets:
            self._tag(sheet.part, "", keep)
        if self._version < (2, 1):
            self._style(keep)

    def _tag(self, part: Part, inherited: str, keep: bool) -> None:
        element = part.element
        names = [name for name in ("LANG", "language") if name in element.attributes]
        if self._version >= ((4, 4) if element.name == "Page" else (2, 1)):
            names.append("LANG")
        elif element.name == "TextBlock":
            names.append("language")
        own = element.get("LANG") or element.get("language")
        for name in names:
            element.changes[name] = tags.tagged(element.get(name) or own, inherited, part, keep)
        for child in part.children:
            self._tag(child, own or inherited, keep)

    def _style(self, keep: bool) -> None:
        """A style that sets nothing, named for the script, is all that a line or word can refer to."""
        markup, root, used = self._markup, self._markup.root, set()
        for part in (part for sheet in self.sheets for part in sheet.part.walk() if part.level != "page"):
            styles = part.element.get("STYLEREFS").split()
            old = next(filter(None, map(_STYLE.fullmatch, styles)), None)
            if not tags.stands(old and old[1], part.label.script, keep):
                used.add(name := f"script-{part.label.script}")
                others = [style for style in styles if not _STYLE.fullmatch(style)]
                part.element.changes["STYLEREFS"] = " ".join([*others, name])
        prefix = markup.tag_name(root).removesuffix(root.name)
        missing = used - {element.get("ID") for element in root.walk()}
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


def _own_source(page: Element) -> str:
    """ALTO names one image a file, so `scriptnet identify` names each page's in an instruction."""
    named = re.search('source="([^"]*)"', page.child("?scriptnet").text)
    return unescape(named[1]) if named else ""
