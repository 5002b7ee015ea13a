"""What pages hold beside dictionary words: lone digits, sums, prices, formulas, codes and addresses."""

import re
import string
from random import Random

from scriptnet.scripts import COMMON
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.fonts.shaping import Ink

# 9 is any digit, A a capital, v a variable and w a word.
_PATTERNS = {
    COMMON: (
        *("9",) * 12, "99", "99", "9,9", "9*", "$99.99", "₹999", "£9", "999/-", "9×9=99", "9+9", "99÷9", "<9",
        "=99", "9=", "#", "#99", "{", "}", "@", "±9", "99°", "9½", "+99", "§9", "©", ">", "9²", "(9-9)",
    ),
    "Latn": (
        "9v", "9v²", "v²+v", "9πv", "πv²", "v=9", "v−v", "9v+9v", "(v+v)", "9th", "1st", "2nd", "99th", "A9",
        "A.A.", "A.A.A.", "AA-9999", "AA99A9", "A/A", "AAA/99", "No.99", "Rs.99", "w@w", "w.com", "w/w",
        "AAA", "AAAA", "(AAA)", "A.", "99kg", "9cm",
    ),
}  # fmt: skip
_CHOICES = {"9": string.digits, "A": string.ascii_uppercase, "v": "xxyyabnrtz"}
_SHARES = {COMMON: 0.3, "Latn": 0.07}


def draw_token(scribe: Scribe, label: str) -> Ink:
    """Mostly a word of the label's list."""
    rng = scribe.rng
    if rng.random() < _SHARES.get(label, 0):
        text = re.sub("[9Avw]", lambda slot: _filled(slot[0], scribe, rng), rng.choice(_PATTERNS[label]))
        if drawn := scribe.write(text, label):
            return drawn.ink
    return scribe.word(label).ink


def _filled(slot: str, scribe: Scribe, rng: Random) -> str:
    return scribe.library.vocabulary("Latn").word(rng).lower() if slot == "w" else rng.choice(_CHOICES[slot])
