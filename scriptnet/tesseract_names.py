"""What the name of a Tesseract model says: `hin`, `chi_sim_vert`, `script/Devanagari`."""

import json
import re
from functools import cache
from pathlib import Path

from scriptnet.scripts import SCRIPTS

# The models of whole scripts that are not named as in our table.
_SCRIPT_MODELS = {
    "Canadian_Aboriginal": "Cans",
    "Cherokee": "Cher",
    "Fraktur": "Latf",
    "Hangul": "Hang",
    "HanS": "Hans",
    "HanT": "Hant",
    "Oriya": "Orya",
    "Vietnamese": "Latn",
}


def script_of_model(name: str) -> str | None:
    """The ISO 15924 code, for a model of a whole script."""
    known = {script.name: code for code, script in SCRIPTS.items()} | _SCRIPT_MODELS
    return known.get(name.removeprefix("script/").removesuffix("_vert"))


def language_tag(name: str | None) -> str:
    """BCP 47's, which is `und` for a model of no known language."""
    return _language(name)[0]


def page_language(name: str) -> str:
    """As the PAGE schema spells it."""
    return _language(name)[1]


def model_of_language(tag: str) -> str | None:
    """Tesseract's name for a two-letter code of ISO 639."""
    found = next((name for name, (own, _) in _languages().items() if own == tag), None)
    return "chi_sim" if found == "chi" else found


def _language(name: str | None) -> list[str]:
    """Of several, as in `ara+fas`, the first is Tesseract's main one."""
    return _languages().get(re.split("[_+]", name or "")[0], ["und", "other"])


@cache
def _languages() -> dict[str, list[str]]:
    return json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))["languages"]
