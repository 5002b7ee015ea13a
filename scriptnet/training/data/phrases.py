"""Sets several pieces in a row, and keeps where each lies: spaces and columns are learnt from these."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.synthesis.drawing.doodles import draw_bullet
from scriptnet.synthesis.drawing.marks import draw_leader
from scriptnet.synthesis.drawing.scribe import Scribe
from scriptnet.synthesis.fonts.shaping import BODY, Ink
from scriptnet.synthesis.pages.sheets import ink_box, paste
from scriptnet.training.data.tokens import draw_token

Span = tuple[float, float, str]  # left, right, label


@dataclass(frozen=True)
class Piece:
    ink: Ink
    label: str
    gap: float = 0.0  # the white before it


def spaced_words(scribe: Scribe, label: str, companion: Callable[[], str], space: float) -> list[Piece]:
    """Words about `space` apart, among which stand some of a `companion` label, leaders and tick boxes."""
    rng = scribe.rng
    pieces = [Piece(draw_token(scribe, label), label)]
    while len(pieces) < 2 or sum(piece.ink.mask.shape[1] for piece in pieces) < 9 * BODY:
        gap, kind = space * rng.uniform(0.75, 1.3), rng.random()
        if kind < 0.025:
            pieces.append(Piece(Ink(draw_leader(rng), 6), NO_TEXT, gap * rng.random()))
        elif kind < 0.045:
            bullet = draw_bullet(BODY * rng.uniform(0.8, 1.4), rng)
            pieces.append(Piece(Ink(bullet, len(bullet) - 5), NO_TEXT, gap))
        elif kind < 0.23:
            other = companion()
            pieces.append(Piece(_beside(draw_token(scribe, other), other, label, scribe), other, gap))
        else:
            pieces.append(Piece(draw_token(scribe, label), label, gap * (0.6 if label == "Arab" else 1)))
    # The word that is sure to have the label stands at either end.
    return pieces if rng.random() < 0.5 else [*pieces[1:], Piece(pieces[0].ink, label, space)]


def touching_words(scribe: Scribe, first: str, second: str) -> list[Piece]:
    """Two scripts with no space between."""
    rng = scribe.rng
    ending = rng.choice(("", "", "", "/", "/", "-", ".", ",", ","))
    following = _beside(scribe.word(second, "").ink, second, first, scribe)
    return [Piece(scribe.word(first, ending).ink, first), Piece(following, second, rng.uniform(0, 5))]


def noted_word(scribe: Scribe, label: str) -> list[Piece]:
    """A word and the raised number of its footnote."""
    rng = scribe.rng
    number = scribe.write(str(rng.randrange(1, rng.choice((10, 100)))), COMMON) or scribe.word(COMMON, "")
    small = _scaled(number.ink, rng.uniform(0.45, 0.7))
    raised = Ink(small.mask, small.baseline + round(BODY * rng.uniform(0.45, 0.9)))
    word = scribe.word(label, rng.choice(("", "", ".", ",")))
    return [Piece(word.ink, label), Piece(raised, COMMON, rng.uniform(1, 7))]


def set_row(pieces: list[Piece], scribe: Scribe) -> tuple[Ink, list[Span]]:
    boxes = [ink_box(piece.ink.mask) for piece in pieces]
    baseline = max(piece.ink.baseline - box[1] for piece, box in zip(pieces, boxes, strict=True)) + 4
    depth = max(box[3] - piece.ink.baseline for piece, box in zip(pieces, boxes, strict=True)) + 4
    spans: list[Span] = []
    for piece, box in zip(pieces, boxes, strict=True):
        left = round(spans[-1][1] + piece.gap if spans else 3)
        spans.append((left, left + box[2] - box[0], piece.label))
    mask = np.zeros((baseline + depth, round(spans[-1][1]) + 3), np.uint8)
    for piece, box, span in zip(pieces, boxes, spans, strict=True):
        drop = scribe.rng.randint(-3, 3) if scribe.style == "hand" else 0
        paste(mask, piece.ink.mask, round(span[0]) - box[0], baseline - piece.ink.baseline + drop)
    return Ink(mask, baseline), spans


def _beside(ink: Ink, label: str, host: str, scribe: Scribe) -> Ink:
    """Every face is drawn with its common letters one height, but on a page Latin's are the smaller."""
    ratio = scribe.rng.uniform(0.68, 1.05)
    return _scaled(ink, ratio ** ((label in ("Latn", COMMON)) - (host in ("Latn", COMMON))))


def _scaled(ink: Ink, factor: float) -> Ink:
    mask = cv2.resize(ink.mask, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA)
    return Ink(mask, round(ink.baseline * factor))
