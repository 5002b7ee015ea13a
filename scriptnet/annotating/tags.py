"""Puts a script into a language tag, and decides whether one that a file already names should stand."""

import re
from collections.abc import Iterable

from scriptnet.scripts import COMMON, FURTHER, NO_TEXT, SCRIPTS, UNKNOWN, iso_names
from scriptnet.tesseract_names import script_of_model

# Codes that say more than ours, and do not contradict it.
_VARIANTS = {"Latn": "Latf Latg", "Arab": "Aran", "Cyrl": "Cyrs", "Hani": "Hans Hant Jpan Kore"}
_VARIANTS |= {"Jpan": "Hira Kana Hrkt", "Kore": "Hang", "Syrc": "Syre Syrj Syrn", "Geor": "Geok"}
# BCP 47: a language with any extensions of it, a script, and then the rest.
_TAG = re.compile(r"([^-]{2,}(?:-[a-z]{3}(?![^-])){0,3})?(?:-([a-z]{4})(?![^-]))?(.*)", re.I | re.S)
_LONGEST_TAG = 100  # characters; more is no language, and would be copied to every word
# What Tesseract's names of models say, in the words of BCP 47.
_TESSERACT_WORDS = {"frak": "Latf", "sim": "Hans", "tra": "Hant", "old": "x-old", "vert": "x-vert"}


def stands(old: str | None, new: str, keep: bool) -> bool:
    """Whether the script that a file names is left as it is."""
    if not old or keep:
        return bool(old)
    if new == UNKNOWN:
        return old in FURTHER or old not in SCRIPTS
    return (new == NO_TEXT and old != COMMON) or old in _VARIANTS.get(new, "").split()


def refined(script: str, stated: Iterable[str | None]) -> str:
    """The first of the stated scripts that agrees with ours or says more; or else ours."""
    return next((old for old in stated if old and (old == script or stands(old, script, False))), script)


def plain(code: str) -> str:
    """Our code for a variant: `Latn` for `Latf`."""
    ours = (script for script, variants in _VARIANTS.items() if code in variants.split())
    return code if code in SCRIPTS else next(ours, code)


def split(tag: str) -> tuple[str, str | None, str]:
    """`hi-Deva-IN` gives `hi`, `Deva` and `-IN`."""
    match = _TAG.fullmatch(_from_tesseract(tag.strip()) if len(tag) <= _LONGEST_TAG else "")
    assert match
    language, script, rest = match.groups()
    if script and script.title() not in iso_names() and not script.istitle():  # a model's own code is a title
        script, rest = None, f"-x-{script}{rest}"
    return language or "und", script and script.title(), rest if language or not rest else f"-{rest}"


def _from_tesseract(name: str) -> str:
    """Tesseract gives its model's name as the language: `deu_frak`, `chi_sim`, `script/Devanagari`."""
    if name.startswith("script/") or name == "Fraktur":
        return "-".join(filter(None, ("und", script_of_model(name))))
    language, *others = re.split("[-_]", name)
    if language == "frk" and not others:
        return "frk-Latf"
    if "x" in others or language == "x":
        return name
    return "-".join([language, *(_TESSERACT_WORDS.get(word.lower(), word) for word in others)])


def tagged(own: str, inherited: str, script: str, keep: bool) -> str:
    """A part's tag. One that had none takes the language that it inherited, which a bare `und` would hide."""
    language, stated, rest = split(own or inherited)
    if own and stated and keep:
        return own
    return f"{language}-{refined(script, [stated])}{rest}"
