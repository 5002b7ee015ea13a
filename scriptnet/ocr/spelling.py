"""Mends what Tesseract writes that no Indic text can hold."""

import re
import unicodedata

_INDIC = [chr(code) for code in range(0x0900, 0x0D80)]
_SIGNS = "".join(c for c in _INDIC if "VOWEL SIGN" in unicodedata.name(c, ""))
_MARKS = "".join(c for c in _INDIC if unicodedata.category(c)[0] == "M")
# Unsure between two vowel signs, it writes both; and it reads a speck before a word as a sign on no letter.
_IMPOSSIBLE = re.compile(f"^[{_MARKS}]+(?=[^{_MARKS}])|[{_SIGNS}]+(?=[{_SIGNS}])")
# It writes a colon as well as the visarga that looks like one, and its Hindi has a 5 for the avagraha.
_COLON = re.compile(":(?=\N{DEVANAGARI SIGN VISARGA})|(?<=\N{DEVANAGARI SIGN VISARGA}):")
_AVAGRAHA = re.compile("(?<=[\u093e\u0947\u094b])5(?=[\u0915-\u0939])")


def is_indic(word: str) -> bool:
    return any(_INDIC[0] <= character <= _INDIC[-1] for character in word)


def mend(word: str) -> str:
    word = _IMPOSSIBLE.sub("", unicodedata.normalize("NFC", word))
    return _AVAGRAHA.sub("\N{DEVANAGARI SIGN AVAGRAHA}", _COLON.sub("", word))
