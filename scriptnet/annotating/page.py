"""PAGE XML, from the schema of 2013 on."""

import re

from scriptnet.annotating import parts, tags
from scriptnet.annotating.markup import Element, Markup
from scriptnet.annotating.parts import Part, Sheet
from scriptnet.errors import InputError
from scriptnet.results import Level
from scriptnet.scripts import COMMON, NO_TEXT, iso_names

_LEVELS: dict[str, Level] = {"TextRegion": "page", "TextLine": "line", "Word": "word"}
# The schema of 2013 has these names, so spelt, and only on regions.
_NAMES_OF_2013 = {
    "Arab": "Arabic",
    "Beng": "Bengali",
    "Cyrl": "Cyrillic",
    "Deva": "Devangari",
    "Ethi": "Ethiopic",
    "Grek": "Greek",
    "Gujr": "Gujarati",
    "Guru": "Gurmukhi",
    "Hans": "Chinese-simplified",
    "Hant": "Chinese-traditional",
    "Hebr": "Hebrew",
    "Latn": "Latin",
    "Thai": "Thai",
}
_CODES_OF_2013 = {name: code for code, name in _NAMES_OF_2013.items()}
_CUSTOM = re.compile(r"(?<![\w-])script\s*\{\s*code:(\w{4});[^}]*\}")


class PageXml:
    def __init__(self, markup: Markup) -> None:
        root = markup.root
        self._namespace = root.namespace
        year = re.search(r"/(\d{4})-\d\d-\d\d", root.namespace)
        self._year = int(year[1]) if year else 2019
        if self._year < 2013:
            raise InputError(f"is PAGE of {self._year}; the schemas from 2013 on are read", "unsupported")
        items = root.child("Metadata").children
        number = next((item.get("value") for item in items if item.get("name") == "page"), "")
        self.sheets = [
            Sheet(
                Part(page, "page", children=parts.parts_in(page, self._part)),
                page.get("imageFilename"),
                parts.whole_number(number),
                parts.size(page.get("imageWidth"), page.get("imageHeight"), page),
            )
            for page in root.children
            if page.name == "Page"
        ]

    def _part(self, element: Element) -> Part | None:
        if element.name not in _LEVELS or element.namespace != self._namespace:
            return None
        coords, baseline = (element.child(name).get("points") for name in ("Coords", "Baseline"))
        outline = None if coords == baseline else parts.outline(coords, element)
        return Part(element, _LEVELS[element.name], outline, parts.points(baseline, element))

    def mark(self, keep: bool) -> None:
        for sheet in self.sheets:
            for part in sheet.part.walk():
                self._mark(part, keep)

    def _mark(self, part: Part, keep: bool) -> None:
        element, label = part.element, part.label
        primary, custom = element.get("primaryScript"), element.get("custom")
        entry = _CUSTOM.search(custom)
        old = _CODES_OF_2013.get(primary) or (primary[:4] if " - " in primary else entry and entry[1])
        if tags.stands(old, label.script, keep):
            return
        if self._year > 2013 or element.name == "TextRegion":
            if name := self._name(label.script):
                element.changes["primaryScript"] = name
            if part.second and not element.get("secondaryScript"):
                element.changes["secondaryScript"] = self._name(part.second)
            elif name == element.get("secondaryScript") != "other":
                element.changes["secondaryScript"] = part.second and self._name(part.second)
        if entry or self._year == 2013 or label.script not in iso_names():
            confidence = "" if label.confidence is None else f" conf:{label.confidence};"
            new = f"script {{code:{label.script};{confidence}}}"
            element.changes["custom"] = _CUSTOM.sub(new, custom) if entry else f"{custom} {new}".lstrip()

    def _name(self, code: str) -> str | None:
        if self._year > 2013:
            return f"{code} - {iso_names()[code]}" if code in iso_names() else "other"
        return None if code in (COMMON, NO_TEXT) else _NAMES_OF_2013.get(code, "other")
