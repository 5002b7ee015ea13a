"""Decide whether a page has a script, without being fooled by a doubtful word."""

from scriptnet.results import Line, Page, Word

_SURE = 0.9
_LONG = 1.5  # a word's length over its height: about three letters
_ENOUGH_WORDS = 3
_ENOUGH_SHARE = 0.1


def contains(page: Page, script: str) -> bool:
    """True for the page's own script, for two sure words, or for one that is more than a letter or two.

    In results that were saved without words, lines stand in for them; without lines, the page's shares.
    """
    own = script in (page.script, page.other)
    if not page.lines:
        return own or page.shares.get(script, 0) >= _ENOUGH_SHARE
    words = [
        (word, page.rotation if line.rotation is None else line.rotation)
        for line in page.lines
        for word in _finest(line)
        if script in (word.script, word.other)
    ]
    if own and (len(words) != 1 or page.confidence is None or page.confidence >= _SURE):
        return True
    if any(word.confidence is None for word, _ in words):
        # Without probabilities only numbers tell a script from a method's mistakes.
        return len(words) >= max(_ENOUGH_WORDS, _ENOUGH_SHARE * len(page.words or page.lines))
    sure = [(word, rotation) for word, rotation in words if (word.confidence or 0) >= _SURE]
    return len(sure) > 1 or any(_is_long(word, rotation) for word, rotation in sure)


def _finest(line: Line) -> tuple[Word | Line, ...]:
    return line.words or (line,)


def _is_long(word: Word | Line, rotation: int) -> bool:
    left, top, right, bottom = word.box
    length, height = (bottom - top, right - left) if rotation % 180 else (right - left, bottom - top)
    return length >= _LONG * height
