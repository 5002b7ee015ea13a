"""Turns a method's verdicts into one vote for each word."""

import numpy as np

from scriptnet.arrays import Floats, quantile
from scriptnet.labelling import context
from scriptnet.labelling.found import FoundWords
from scriptnet.labelling.voting import Vote
from scriptnet.methods.protocol import Classifier, Verdicts, folded
from scriptnet.scripts import NO_TEXT, UNKNOWN

_TRUSTED = 0.05  # the odds left to "not text" where the user said that it is a word or a line
# A word of Han alone may be either. It is Japanese on a page where this share of such words clearly are.
_JAPANESE, _CLEARLY = 0.25, 20
_DISPLAY = 2  # times the usual height; larger words count by their plain length, as a masthead must


class Voter:
    """Scripts that are answered as Zzzz have columns of their own until the vote is cast."""

    def __init__(self, classifier: Classifier, with_context: bool) -> None:
        self._labels, self._calibrated = classifier.labels, classifier.calibrated
        self._others = classifier.others
        self._codes = (*self._labels, *self._others)
        self._context = with_context and classifier.calibrated
        self._trust = np.where([code == NO_TEXT for code in self._labels], _TRUSTED, 1)

    def alone(self, verdicts: Verdicts) -> list[Vote]:
        scores = self._unfolded(verdicts.weighted(self._trust))
        return self._cast(scores, scores, np.ones(len(scores)), verdicts.hand)

    def on_page(self, found: FoundWords, trusted: bool) -> list[Vote]:
        if not len(found):
            return []
        alone = self._unfolded(found.verdicts.weighted(self._trust) if trusted else found.verdicts)
        if {"Hani", "Jpan"} <= set(self._codes):
            han, kana = self._codes.index("Hani"), self._codes.index("Jpan")
            both = found.sizes * (alone[:, kana] + alone[:, han])
            if both @ (alone[:, kana] > _CLEARLY * alone[:, han]) > _JAPANESE * both.sum():
                alone[:, kana], alone[:, han] = alone[:, kana] + alone[:, han], 0
        settled = context.settle(alone, self._codes, found.sizes, found.lines) if self._context else alone
        return self._cast(settled, alone, found.sizes * _prominence(found), found.verdicts.hand)

    def _unfolded(self, verdicts: Verdicts) -> Floats:
        if verdicts.others is None:
            return np.pad(verdicts.scores, ((0, 0), (0, len(self._others))))
        scores = np.hstack((verdicts.scores, verdicts.others))
        scores[:, self._labels.index(UNKNOWN)] -= verdicts.others.sum(axis=1)
        return scores.clip(min=1e-12)

    def _cast(self, settled: Floats, alone: Floats, sizes: Floats, hand: Floats | None) -> list[Vote]:
        final, nothing = folded(settled, self._labels), [None] * len(settled)
        rows, best = np.arange(len(settled)), final.argmax(axis=1)
        named = [None] * len(self._labels) + list(self._others)
        unknown = np.array([code in (UNKNOWN, *self._others) for code in self._codes])
        return list(
            map(
                Vote,
                [self._labels[index] for index in best],
                sizes.tolist(),
                final[rows, best].tolist() if self._calibrated else nothing,
                folded(alone, self._labels)[rows, best].tolist() if self._calibrated else nothing,
                nothing if hand is None else hand.tolist(),
                [named[index] for index in (settled * unknown).argmax(axis=1)],
            )
        )


def _prominence(found: FoundWords) -> Floats:
    sides = found.boxes[:, 2:] - found.boxes[:, :2]
    heights = np.where(found.rotations % 180, sides[:, 0], sides[:, 1])
    relative = heights / max(quantile(heights), 1)
    return np.where(relative > _DISPLAY, relative, 1)
