"""What pages hold beside dictionary words: lone digits, sums, prices, formulas, codes and addresses."""

import re
import string
from random import Random

from scriptnet.scripts import COMMON
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.fonts.shaping import Ink

# 9 is any digit, A a capital, a a small letter, v a variable and w a word.
_PATTERNS = {
    COMMON: (
        *("9",) * 12, "99", "99", "9,9", "9*", "$99.99", "₹999", "£9", "999/-", "9×9=99", "9+9", "99÷9", "<9",
        "=99", "9=", "#", "#99", "{", "}", "@", "±9", "99°", "9½", "+99", "§9", "©", ">", "9²", "(9-9)",
        *("9.00", "99.00", "999.00", "99.50", "90.00", "9,900.00", "0.99", "900", "9000", "09:00") * 2,
    ),
    "Latn": (
        "9v", "9v²", "v²+v", "9πv", "πv²", "v=9", "v−v", "9v+9v", "(v+v)", "9th", "1st", "2nd", "99th", "A9",
        "A.A.", "A.A.A.", "AA-9999", "AA99A9", "A/A", "AAA/99", "No.99", "Rs.99", "w@w", "w.com", "w/w",
        "AAA", "AAAA", "(AAA)", "A.", "99kg", "9cm", *("a.", "a.", "a.", "a.a.", "a.a", "aa.") * 2,
    ),
}  # fmt: skip
_CHOICES = {"9": string.digits, "A": string.ascii_uppercase, "a": "aacdefimnnpqrssstvv", "v": "xxyyabnrtz"}
_SHARES = {COMMON: 0.38, "Latn": 0.1}


def draw_token(scribe: Scribe, label: str) -> Ink:
    """Mostly a word of the label's list."""
    if scribe.rng.random() < _SHARES.get(label, 0) and (drawn := scribe.write(token(scribe, label), label)):
        return drawn.ink
    return scribe.word(label).ink


def token(scribe: Scribe, label: str) -> str:
    """The text of one, for Latin or numerals."""
    rng = scribe.rng
    return re.sub("[9Aavw]", lambda slot: _filled(slot[0], scribe, rng), rng.choice(_PATTERNS[label]))


def _filled(slot: str, scribe: Scribe, rng: Random) -> str:
    return scribe.library.vocabulary("Latn").word(rng).lower() if slot == "w" else rng.choice(_CHOICES[slot])
