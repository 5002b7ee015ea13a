"""Decide whether a page has a script, without being fooled by a doubtful word."""

from scriptnet.results import Page, Word

_SURE = 0.9
_LONG = 1.5  # a word's length over its height: about three letters
_ENOUGH_WORDS = 3
_ENOUGH_SHARE = 0.1


def contains(page: Page, script: str) -> bool:
    """True for the page's own script, for two sure words, or for one that is more than a letter or two."""
    words = [word for word in page.words if word.script == script]
    if page.script == script and (len(words) != 1 or page.confidence is None or page.confidence >= _SURE):
        return True
    if any(word.confidence is None for word in words):
        # Without probabilities only numbers tell a script from a method's mistakes.
        return len(words) >= max(_ENOUGH_WORDS, _ENOUGH_SHARE * len(page.words))
    sure = [word for word in words if (word.confidence or 0) >= _SURE]
    return len(sure) > 1 or any(_is_long(word, page.rotation) for word in sure)


def _is_long(word: Word, rotation: int) -> bool:
    left, top, right, bottom = word.box
    length, height = (bottom - top, right - left) if rotation % 180 else (right - left, bottom - top)
    return length >= _LONG * height
