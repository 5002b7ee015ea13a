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
_VARIANTS = "aze_cyrl chi_sim chi_tra ita_old kat_old spa_old srp_latn uzb_cyrl".split()  # noqa: SIM905
_VERTICAL = ("chi_sim", "chi_tra", "jpn", "kor", "HanS", "HanT", "Hangul", "Japanese")
_NOT_IN_DEBIAN = ("chi", "kur", "tgl", "Olck", "Mtei", "Hani", "Kore", "Zyyy", "Zzzz", "Zxxx")


def debian_package(name: str) -> str | None:
    """None for a model that Debian and Ubuntu do not ship."""
    base = name.removeprefix("script/").removesuffix("_vert")
    vertical = name.endswith("_vert")
    code = script_of_model(name)
    if base in _NOT_IN_DEBIAN or code in _NOT_IN_DEBIAN or (vertical and base not in _VERTICAL):
        return None
    if code:
        short = base[:4] if base in ("Fraktur", "Vietnamese") else code
        return f"tesseract-ocr-script-{short.lower()}{'-vert' * vertical}"
    known = (base in _languages() or base in _VARIANTS) and not name.startswith("script/")
    return f"tesseract-ocr-{name.replace('_', '-')}" if known else None


def vertical_model(name: str) -> str:
    """Its counterpart for lines that run downwards, if Tesseract has one."""
    return f"{name}_vert" if name.removeprefix("script/") in _VERTICAL else name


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


def _language(name: str | None) -> list[str]:
    """Of several, as in `ara+fas`, the first is Tesseract's main one."""
    return _languages().get(re.split("[_+]", name or "")[0], ["und", "other"])


@cache
def _languages() -> dict[str, list[str]]:
    return json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))["languages"]
