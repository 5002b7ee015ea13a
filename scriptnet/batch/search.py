"""Decide whether a page has a script, without being fooled by a doubtful word."""

from scriptnet.results import Page, Word
from scriptnet.writers.geometry import rotation_of

_SURE = 0.9
_LONG = 1.5  # a word's length over its height: about three letters
_ENOUGH_WORDS = 3
_ENOUGH_SHARE = 0.1


def contains(page: Page, script: str) -> bool:
    """True for the page's own script, for two sure words, or for one that is more than a letter or two."""
    words = [
        (word, rotation_of(line, page))
        for line in page.lines
        for word in line.words
        if script in (word.script, word.other)
    ]
    own = script in (page.script, page.other)
    if own and (len(words) != 1 or page.confidence is None or page.confidence >= _SURE):
        return True
    if any(word.confidence is None for word, _ in words):
        # Without probabilities only numbers tell a script from a method's mistakes.
        return len(words) >= max(_ENOUGH_WORDS, _ENOUGH_SHARE * len(page.words))
    sure = [(word, rotation) for word, rotation in words if (word.confidence or 0) >= _SURE]
    return len(sure) > 1 or any(_is_long(word, rotation) for word, rotation in sure)


def _is_long(word: Word, rotation: int) -> bool:
    left, top, right, bottom = word.box
    length, height = (bottom - top, right - left) if rotation % 180 else (right - left, bottom - top)
    return length >= _LONG * height
