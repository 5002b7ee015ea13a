"""Puts a script into a language tag, and decides whether one that a file already names should stand."""

import re

from scriptnet.annotating.parts import Part
from scriptnet.scripts import COMMON, FURTHER, NO_TEXT, SCRIPTS, UNKNOWN

# Codes that say more than ours, and do not contradict it.
_VARIANTS = {"Latn": "Latf Latg", "Arab": "Aran", "Cyrl": "Cyrs", "Hani": "Hans Hant Jpan Kore"}
_VARIANTS |= {"Jpan": "Hira Kana Hrkt", "Kore": "Hang", "Syrc": "Syre Syrj Syrn", "Geor": "Geok"}
# BCP 47: a language with any extensions of it, a script, and then the rest.
_TAG = re.compile(r"([^-]{2,}(?:-[a-z]{3}(?![^-])){0,3})?(?:-([a-z]{4})(?![^-]))?(.*)", re.I | re.S)


def stands(old: str | None, new: str, keep: bool) -> bool:
    """Whether the script that a file names is left as it is."""
    if not old or keep:
        return bool(old)
    if new == UNKNOWN:
        return old in FURTHER or old not in SCRIPTS
    return (new == NO_TEXT and old != COMMON) or old in _VARIANTS.get(new, "").split()


def split(tag: str) -> tuple[str, str | None, str]:
    """`hi-Deva-IN` gives `hi`, `Deva` and `-IN`."""
    match = _TAG.fullmatch(tag.strip())
    assert match
    language, script, rest = match.groups()
    return language or "und", script and script.title(), rest if language or not rest else f"-{rest}"


def tagged(own: str, inherited: str, part: Part, keep: bool) -> str:
    """A part's tag. One that had none takes the language that it inherited, which a bare `und` would hide."""
    language, script, rest = split(own or inherited)
    if own and stands(script, part.label.script, keep):
        return own
    return f"{language}-{script if stands(script, part.label.script, False) else part.label.script}{rest}"
