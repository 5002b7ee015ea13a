"""Reads strips, and reads again in other forms the words that Tesseract is unsure of.

Its models are touchy about the size and weight of old type. Their mistakes differ from form to form,
so the reading that is most like the others is the best.
"""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import groupby

import numpy as np

from scriptnet.arrays import Grey, Ints
from scriptnet.ocr import cleaning, spelling, tesseract
from scriptnet.ocr.strips import Strip
from scriptnet.ocr.tesseract import Token

_SURE = 0.8
# In pixels of a strip, whose words are about 48 high.
_SPACE = 14
_RIM = 4


@dataclass(frozen=True)
class _Form:
    """Some forms are spaced as our words are and some as the ink is, since either may mislead."""

    change: Callable[[Grey], Grey]
    respaced: bool = False
    sharp: bool = False  # smoothing helps old type, and can blur fine detail


_LATIN_FORMS = (
    _Form(lambda image: cleaning.stretch(image, 1.25)),
    _Form(lambda image: cleaning.with_margin(image, 0.2), respaced=True),
    _Form(lambda image: image, sharp=True),
)
_FORMS = (
    _Form(lambda image: cleaning.stretch(image, 0.86)),
    _Form(lambda image: cleaning.stretch(image, 1.12), respaced=True),
    _Form(lambda image: cleaning.thin(cleaning.with_margin(image, 0.2))),
    _Form(lambda image: cleaning.with_margin(image, 0.42), respaced=True),
    _Form(lambda image: image, sharp=True),
)


@dataclass
class _Piece:
    """What lies between two clear spaces of a strip, and its readings so far."""

    image: Grey
    left: int
    spaces: list[int]
    readings: list[list[Token]]
    stop: str = ""  # what was cut from its end

    def columns(self, form: _Form) -> Ints:
        if form.respaced:
            return cleaning.respaced(self.image, self.spaces)
        return np.arange(self.image.shape[1])

    def add(self, tokens: list[Token], columns: Ints, width: int) -> None:
        """A reading of these columns, as an image of this width."""
        places = np.interp([token.left for token in tokens], np.linspace(0, width, len(columns)), columns)
        tokens = [replace(t, left=self.left + round(x)) for t, x in zip(tokens, places.tolist(), strict=True)]
        if self.stop and tokens:
            tokens[-1] = replace(tokens[-1], text=tokens[-1].text.rstrip(",.") + self.stop)
        self.readings.append(tokens)


def read(
    strips: Sequence[Strip], language: str, latin: bool, deadline: float | None = None
) -> list[list[Token]]:
    """Each strip's words, in at most two calls of Tesseract."""
    soft = [replace(strip, image=cleaning.soften(strip.image, 1 if latin else 1.3)) for strip in strips]
    first = _read([strip.image for strip in soft], language, deadline)
    # Gaps in a vertical line lie around flat characters, such as the Han "one", which alone read as nothing.
    cut = _whole if "_vert" in language else _pieces
    parted = [list(cut(*pair)) for pair in zip(soft, first, strict=True)]
    trials = []
    for strip, piece in ((strip, piece) for strip, own in zip(strips, parted, strict=True) for piece in own):
        if any(spelling.is_indic(token.text) for token in piece.readings[0]):
            _cut_stop(piece)
        if piece.stop or _is_doubtful(piece, latin):
            for form in _LATIN_FORMS if latin else _FORMS:
                columns = piece.columns(form)
                image = strip.image[:, piece.left :] if form.sharp else piece.image
                trials.append((piece, columns, form.change(image[:, columns])))
    again = _read([image for *_, image in trials], language, deadline)
    for (piece, columns, image), tokens in zip(trials, again, strict=True):
        piece.add(tokens, columns, image.shape[1])
    return [[token for piece in pieces for token in _consensus(piece.readings)] for pieces in parted]


def confidence(tokens: Sequence[Token]) -> float:
    """The mean over its characters."""
    return sum(len(t.text) * t.confidence for t in tokens) / max(sum(len(t.text) for t in tokens), 1)


def _read(images: Sequence[Grey], language: str, deadline: float | None) -> list[list[Token]]:
    readings = tesseract.read_strips(images, language, deadline) if images else []
    return [[replace(token, text=spelling.mend(token.text)) for token in tokens] for tokens in readings]


def _whole(strip: Strip, tokens: list[Token]) -> Iterator[_Piece]:
    yield _Piece(strip.image, 0, list(strip.spaces), [tokens])


def _pieces(strip: Strip, tokens: list[Token]) -> Iterator[_Piece]:
    """In reading order. A strip is parted only where its ink and its reading agree that a word begins."""
    starts = sorted(token.left for token in tokens)[1:]
    cuts = [
        (left, right)
        for left, right in cleaning.gaps(strip.image)
        if right - left >= _SPACE and any(left - _RIM <= start <= right + _SPACE for start in starts)
    ]
    lefts = [0, *(right - _RIM for _, right in cuts)]
    rights = [*(left + _RIM for left, _ in cuts), strip.image.shape[1]]
    numbered = groupby(tokens, lambda token: sum(left - _RIM <= token.left for left, _ in cuts))
    runs = [(number, list(run)) for number, run in numbered]
    if sorted(number for number, _ in runs) != list(range(len(lefts))):
        # It has no text, or the direction of its text changes inside a piece.
        yield from _whole(strip, tokens)
        return
    for number, run in runs:
        left, right = lefts[number], rights[number]
        spaces = [space - left for space in strip.spaces if left + _RIM < space < right - _RIM]
        yield _Piece(strip.image[:, left:right], left, spaces, [run])


def _is_doubtful(piece: _Piece, latin: bool) -> bool:
    """Words that were run together are doubtful however sure Tesseract is. A lone Latin letter is not."""
    tokens = piece.readings[0]
    unsure = (token.text for token in tokens if token.confidence < _SURE)
    return len(tokens) <= len(piece.spaces) or any(sum(map(str.isalpha, text)) > latin for text in unsure)


def _cut_stop(piece: _Piece) -> None:
    """Indic models take a comma for a visarga or a bracket.

    A reading that ends in a letter saw no mark, and then the ink is more likely a subscript.
    """
    end = piece.readings[0][-1].text[-1]
    is_mark = unicodedata.category(end)[0] in "PS" or "VISARGA" in unicodedata.name(end, "")
    suspect = is_mark and (end not in ",." or _is_doubtful(piece, False))
    if suspect and (cut := cleaning.final_stop(piece.image)):
        piece.image, piece.stop = cut


def _consensus(readings: list[list[Token]]) -> list[Token]:
    """The reading most like the others, of which the sure ones count for far more."""
    if len(readings) == 1:
        return readings[0]
    texts = [" ".join(token.text for token in tokens) for tokens in readings]
    weights = [(confidence(tokens) + 0.2) ** 4 for tokens in readings]
    likeness = [[SequenceMatcher(None, text, other, False).ratio() for other in texts] for text in texts]
    support = np.dot(likeness, weights)
    return readings[max(range(len(texts)), key=lambda number: (support[number], weights[number]))]
