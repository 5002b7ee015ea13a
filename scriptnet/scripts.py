"""The one table of scripts: code, names, colour and OCR language."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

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
SCRIPTS = {script.code: script for script in _TABLE}
_BY_NAME = {name.lower(): s.code for s in _TABLE for name in (s.code, s.name, *s.aliases)}
_ADDED_COLOUR = "#44AA99"


def describe(code: str) -> Script:
    """The table's row, or a plain one for a script that a user's model added."""
    return SCRIPTS.get(code) or Script(code, code, _ADDED_COLOUR)


def is_code(text: str) -> bool:
    """Whether text has the form of an ISO 15924 code."""
    return re.fullmatch("[A-Z][a-z]{3}", text) is not None


def resolve(name: str, added: Mapping[str, str] | None = None) -> str:
    """The code for a code, script name or language. `added` maps a model's own codes to names."""
    names = _BY_NAME | {key.lower(): code for code, title in (added or {}).items() for key in (code, title)}
    try:
        return names[name.strip().lower()]
    except KeyError:
        known = ", ".join(dict.fromkeys(names.values()))
        raise UsageError(f"unknown script {name!r}; use a name such as 'kannada' or one of {known}") from None


def resolve_or_new(name: str) -> str:
    """As `resolve`, but a code that the table lacks names a new script."""
    return name if is_code(name) and name.lower() not in _BY_NAME else resolve(name)


def resolve_all(names: str | Iterable[str], added: Mapping[str, str] | None = None) -> tuple[str, ...]:
    """Codes, in order and without repeats, for a list of names or one string of them with commas."""
    parts = names.split(",") if isinstance(names, str) else names
    codes = tuple(dict.fromkeys(resolve(part, added) for part in parts if part.strip()))
    if not codes:
        raise UsageError("the list of scripts is empty")
    return codes
