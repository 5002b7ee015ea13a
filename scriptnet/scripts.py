"""The one table of scripts: code, names, colour and OCR language."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from scriptnet.errors import UsageError
from scriptnet.languages import usual_script

COMMON = "Zyyy"
UNKNOWN = "Zzzz"
NO_TEXT = "Zxxx"


@dataclass(frozen=True)
class Script:
    code: str
    name: str
    colour: str
    ocr_language: str | None = None
    aliases: tuple[str, ...] = ()
    right_to_left: bool = False


# The colours are far apart, and show on both light and dark pages.
_TABLE = (
    Script("Latn", "Latin", "#F58A00", "eng", ("english", "roman")),
    Script("Deva", "Devanagari", "#00A550", "hin", ("hindi", "marathi", "nepali", "sanskrit")),
    Script("Knda", "Kannada", "#1F6BFF", "kan"),
    Script("Telu", "Telugu", "#FF4FD8", "tel"),
    Script("Taml", "Tamil", "#E8262B", "tam"),
    Script("Mlym", "Malayalam", "#00C8F0", "mal"),
    Script("Orya", "Odia", "#8A3FFC", "ori", ("oriya",)),
    Script("Guru", "Gurmukhi", "#F2DC00", "pan", ("punjabi", "panjabi")),
    Script("Arab", "Arabic", "#A05A2C", "urd", ("urdu", "nastaliq", "persian"), right_to_left=True),
    Script("Beng", "Bengali", "#008C95", "ben", ("bangla", "assamese")),
    Script("Gujr", "Gujarati", "#8FD400", "guj"),
    Script(COMMON, "Numerals", "#8C8C8C", None, ("common", "digits", "numeral", "numbers")),
    Script(UNKNOWN, "Other script", "#B0105E", None, ("other", "others", "unknown")),
    Script(NO_TEXT, "No text", "#BBBBBB", None, ("blank",)),
)
# The shipped model names these in `other`, and in `script` only when asked to. The colours are Paul Tol's.
_FURTHER = (
    Script("Sinh", "Sinhala", "#117733", "sin", ("sinhalese",)),
    Script("Tibt", "Tibetan", "#CC6677", "bod", ("dzongkha",)),
    Script("Mymr", "Myanmar", "#88CCEE", "mya", ("burmese",)),
    Script("Olck", "Ol Chiki", "#EE7733", None, ("santali", "olchiki")),
    Script("Mtei", "Meetei Mayek", "#0077BB", None, ("meitei", "meetei")),
    Script("Thaa", "Thaana", "#EE3377", "div", ("dhivehi",), right_to_left=True),
    Script("Thai", "Thai", "#33BBEE", "tha"),
    Script("Laoo", "Lao", "#CC3311", "lao"),
    Script("Khmr", "Khmer", "#009988", "khm", ("cambodian",)),
    Script("Cyrl", "Cyrillic", "#4477AA", "rus", ("russian", "ukrainian", "bulgarian")),
    Script("Grek", "Greek", "#66CCEE", "ell"),
    Script("Hebr", "Hebrew", "#228833", "heb", ("yiddish",), right_to_left=True),
    Script("Armn", "Armenian", "#CCBB44", "hye"),
    Script("Geor", "Georgian", "#EE6677", "kat"),
    Script("Ethi", "Ethiopic", "#AA3377", "amh", ("amharic", "tigrinya")),
    Script("Syrc", "Syriac", "#663333", "syr", right_to_left=True),
    Script("Hani", "Han", "#225555", "chi_sim", ("chinese",)),
    Script("Jpan", "Japanese", "#666633", "jpn"),
    Script("Kore", "Korean", "#222255", "kor", ("hangul",)),
)
MAIN = tuple(script.code for script in _TABLE[:-3])
FURTHER = tuple(script.code for script in _FURTHER)
SCRIPTS = {script.code: script for script in (*_TABLE[:-3], *_FURTHER, *_TABLE[-3:])}
_BY_NAME = {name.lower(): s.code for s in SCRIPTS.values() for name in (s.code, s.name, *s.aliases)}
# Tesseract's and ISO 15924's names for forms of a script that count as the script itself.
_FORMS = {"fraktur": "Latn", "frak": "Latn", "latf": "Latn", "aran": "Arab", "hans": "Hani", "hant": "Hani"}
_ADDED_COLOUR = "#44AA99"


def describe(code: str) -> Script:
    """The table's row, or a plain one for a script that a user's model added."""
    if code in SCRIPTS:
        return SCRIPTS[code]
    # The standard lists further names after the first. A variant keeps the words that tell it apart.
    name = iso_names().get(code, code)
    return Script(code, name if "variant" in name else re.split(r" \(|,", name)[0], _ADDED_COLOUR)


@cache
def iso_names() -> dict[str, str]:
    """ISO 15924's own name for each code."""
    return json.loads(Path(__file__).with_name("iso15924.json").read_text("utf-8"))["names"]


def is_code(text: str) -> bool:
    """Whether text has the form of an ISO 15924 code."""
    return re.fullmatch("[A-Z][a-z]{3}", text) is not None


def resolve(name: str, added: Mapping[str, str] | None = None) -> str:
    """The code for a code, script name or language. `added` maps a model's own codes to names."""
    added = added or {}
    names = {describe(code).name.lower(): code for code in added} | _BY_NAME
    names |= {key.lower(): code for code, title in added.items() for key in (code, title)}
    key = name.strip().lower()
    if code := names.get(key) or _of_language(key, names | _FORMS):
        return code
    known = ", ".join(dict.fromkeys(names.values()))
    raise UsageError(
        f"unknown script {name!r}; use a name such as 'kannada', a language such as 'kn', or one of {known}"
    )


def _of_language(name: str, scripts: Mapping[str, str]) -> str | None:
    """A language's usual script, unless its tag states one, as `pa-Arab` and `script/Tamil` do."""
    stated = [part for part in re.split("[-_/]", name)[1:] if part != "vert"]
    if name.startswith("script/") and stated:
        return scripts.get(stated[0]) or usual_script(stated[0])
    if stated and len(stated[0]) == 4:
        return scripts.get(stated[0]) if len(re.split("[-_]", name)[0]) <= 3 else None
    is_tag = all(len(part) <= 3 for part in stated)  # and not a phrase, such as "no_text_here"
    return usual_script(name) if is_tag else None


def resolve_or_new(name: str) -> str:
    """As `resolve`, but a code that the table lacks names a new script."""
    return name if is_code(name) and name.lower() not in _BY_NAME else resolve(name)


def asks_for_all(names: str | Iterable[str] | None) -> bool:
    """Whether a list of scripts, as `resolve_all` takes it, has the word `all`."""
    return names is not None and any(name.lower() == "all" for name in split_names(names))


def split_names(names: str | Iterable[str]) -> list[str]:
    """A list of names, or one string of them with commas, or with Tesseract's plus signs."""
    parts = re.split("[,+]", names) if isinstance(names, str) else names
    if not (found := [part.strip() for part in parts if part.strip()]):
        raise UsageError("the list of scripts is empty")
    return found


def resolve_all(names: str | Iterable[str], added: Mapping[str, str] | None = None) -> tuple[str, ...]:
    """Codes, in order and without repeats, for names as `split_names` takes them."""
    return tuple(dict.fromkeys(resolve(name, added) for name in split_names(names)))
