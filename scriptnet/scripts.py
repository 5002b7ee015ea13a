"""The one table of scripts: code, names, colour and OCR language."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from scriptnet.errors import UsageError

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


# The colours are Okabe and Ito's, then Paul Tol's: both sets suit colour-blind readers.
_TABLE = (
    Script("Latn", "Latin", "#E69F00", "eng", ("english", "roman")),
    Script("Deva", "Devanagari", "#009E73", "hin", ("hindi", "marathi", "nepali", "sanskrit")),
    Script("Knda", "Kannada", "#0072B2", "kan"),
    Script("Telu", "Telugu", "#CC79A7", "tel"),
    Script("Taml", "Tamil", "#D55E00", "tam"),
    Script("Mlym", "Malayalam", "#56B4E9", "mal"),
    Script("Orya", "Odia", "#332288", "ori", ("oriya",)),
    Script("Guru", "Gurmukhi", "#F0E442", "pan", ("punjabi", "panjabi")),
    Script("Arab", "Arabic", "#882255", "urd", ("urdu", "nastaliq", "persian"), right_to_left=True),
    Script("Beng", "Bengali", "#AA4499", "ben", ("bangla", "assamese")),
    Script("Gujr", "Gujarati", "#999933", "guj"),
    Script(COMMON, "Numerals", "#777777", None, ("common", "digits", "numeral", "numbers")),
    Script(UNKNOWN, "Other script", "#000000", None, ("other", "others", "unknown")),
    Script(NO_TEXT, "No text", "#BBBBBB", None, ("blank",)),
)
# The shipped model names these in `other`, and in `script` only when asked to.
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
    try:
        return names[name.strip().lower()]
    except KeyError:
        known = ", ".join(dict.fromkeys(names.values()))
        raise UsageError(f"unknown script {name!r}; use a name such as 'kannada' or one of {known}") from None


def resolve_or_new(name: str) -> str:
    """As `resolve`, but a code that the table lacks names a new script."""
    return name if is_code(name) and name.lower() not in _BY_NAME else resolve(name)


def asks_for_all(names: str | Iterable[str] | None) -> bool:
    """Whether a list of scripts, as `resolve_all` takes it, has the word `all`."""
    parts = names.split(",") if isinstance(names, str) else names or ()
    return any(part.strip().lower() == "all" for part in parts)


def resolve_all(names: str | Iterable[str], added: Mapping[str, str] | None = None) -> tuple[str, ...]:
    """Codes, in order and without repeats, for a list of names or one string of them with commas."""
    parts = names.split(",") if isinstance(names, str) else names
    codes = tuple(dict.fromkeys(resolve(part, added) for part in parts if part.strip()))
    if not codes:
        raise UsageError("the list of scripts is empty")
    return codes
