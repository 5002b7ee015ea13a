"""PAGE XML, from the schema of 2013 on."""

import re

from scriptnet.annotating import parts, tags
from scriptnet.annotating.markup import Markup
from scriptnet.annotating.parsing import Element
from scriptnet.annotating.parts import LayoutPage, Part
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
_CUSTOM = re.compile(r"(?<![\w-])script\s*\{\s*code:(\w{4});[^{}]*\}")
_OTHER = re.compile(r" other:(\w{4});")


class PageXml:
    def __init__(self, markup: Markup) -> None:
        root = markup.root
        year = re.search(r"/(\d{4})-\d\d-\d\d", root.namespace)
        self._year = int(year[1]) if year else 2019
        if self._year < 2013:
            raise InputError(f"is PAGE of {self._year}; the schemas from 2013 on are read", "unsupported")
        items = root.child("Metadata").children
        number = next((item.get("value") for item in items if item.get("name") == "page"), "")
        number = number or root.child("Metadata", "TranskribusMetadata").get("pageNr")
        self.pages = [
            LayoutPage(
                parts.page_part(page, page.children, _part),
                page.get("imageFilename"),
                parts.whole_number(number),
                parts.size(page.get("imageWidth"), page.get("imageHeight"), page),
            )
            for page in root.children
            if page.name == "Page"
        ]

    def stated(self, element: Element) -> str | None:
        entry = _CUSTOM.search(element.get("custom"))
        return _code(element.get("primaryScript")) or (entry and entry[1])

    def other(self, element: Element) -> str | None:
        entry = _CUSTOM.search(element.get("custom"))
        named = entry and _OTHER.search(entry[0])
        return named[1] if named else None

    def mark(self, keep: bool) -> None:
        for page in self.pages:
            self._mark(page.part, (), keep)

    def _mark(self, part: Part, inherited: tuple[str, ...], keep: bool) -> None:
        """`inherited` has the scripts that are stated around the part, the nearest first."""
        own = self.stated(part.element)
        named = tuple(filter(None, (own, _code(part.element.get("secondaryScript")))))
        if not tags.stands(own, part.label.script, keep):
            self._set(part, (*named, *inherited))
        for child in part.children:
            self._mark(child, (*named, *inherited), keep)

    def _set(self, part: Part, stated: tuple[str, ...]) -> None:
        element = part.element
        script = tags.refined(part.label.script, stated)
        if self._year > 2013 or element.name == "TextRegion":
            if name := self._name(script):
                element.changes["primaryScript"] = name
            second = part.second and self._name(tags.refined(part.second, stated))
            old_second = element.get("secondaryScript")
            if (second and not old_second) or name == old_second != "other":
                element.changes["secondaryScript"] = second
        custom = element.get("custom")
        entry = _CUSTOM.search(custom)
        if entry or self._year == 2013 or script not in iso_names():
            rated = script == part.label.script and part.label.confidence is not None
            new = f"script {{code:{script};{f' conf:{part.label.confidence};' * rated}}}"
            element.changes["custom"] = _CUSTOM.sub(new, custom) if entry else f"{custom} {new}".lstrip()

    def _name(self, code: str) -> str | None:
        if self._year > 2013:
            return f"{code} - {iso_names()[code]}" if code in iso_names() else "other"
        return None if code in (COMMON, NO_TEXT) else _NAMES_OF_2013.get(code, "other")


def _part(element: Element) -> Part | None:
    if element.name not in _LEVELS:
        return None
    coords, baseline = (element.child(name).get("points") for name in ("Coords", "Baseline"))
    outline = None if coords == baseline else parts.outline(coords, element)
    return Part(element, _LEVELS[element.name], outline, parts.points(baseline, element))


def _code(name: str) -> str | None:
    return _CODES_OF_2013.get(name) or (name[:4] if " - " in name else None)
