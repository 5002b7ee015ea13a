"""Lets a page's mixture of scripts, and a word's neighbours, settle doubtful words."""

from collections.abc import Sequence

import numpy as np

from scriptnet.arrays import Floats, Ints, Mask
from scriptnet.scripts import COMMON, NO_TEXT

# An unfamiliar face or hand is misread all over a page, most often within these groups.
_LOOK_ALIKES = (("Knda", "Telu"), ("Deva", "Guru", "Beng", "Gujr"), ("Taml", "Mlym"), ("Latn", "Zzzz"))
_ALIKE, _UNLIKE = 3.0, 0.5  # the rates of such errors within a group and across, against the doubt squared
# The least share that a label is taken to have. English and numerals turn up on any page.
_LEAST_SHARE = {"Latn": 0.03, COMMON: 0.15, NO_TEXT: 0.05}
_LEAST_OTHER = 0.002  # that of any other label
_NEIGHBOURS = 0.5  # the say of each word beside one, against the page's
# A script with less of the page than this needs the evidence of one word at 0.99, or two at 0.9.
_OWN_SHARE, _MIN_EVIDENCE = 0.15, np.log(100)
_MIN_WORD = 1.4  # heights of length; a shorter mark is no evidence, however clear
_MIN_CLUTTER, _NO_LETTER = 0.1, 0.7  # such a mark is no text, and no text or a numeral, at least so probably
_STRAY_ODDS = 1e-4  # that are left to a script without such evidence


def settle(scores: Floats, labels: Sequence[str], sizes: Floats, lines: Ints) -> Floats:
    """Each word's probabilities given the whole page.

    `sizes` is the amount of text in each word and `lines` the number of its line, in reading order.
    """
    if len(scores) < 2:
        return scores
    likelihood = scores + scores @ _misreadings(scores, labels, sizes)
    mixture = _mixture(likelihood, sizes)
    mixture = np.maximum(mixture, [_LEAST_SHARE.get(code, _LEAST_OTHER) for code in labels])
    # However strange a page's writing looks, that must not make clutter of it.
    mixture = np.where([code == NO_TEXT for code in labels], _LEAST_SHARE[NO_TEXT], mixture)
    alone = _normalised(likelihood * mixture)
    # What each word hears from the ones beside it; at the end of a line, the page speaks instead.
    same_line = (np.diff(lines) == 0)[:, None]
    before = np.vstack((mixture, np.where(same_line, alone[:-1], mixture)))
    after = np.vstack((np.where(same_line, alone[1:], mixture), mixture))
    settled = likelihood * (mixture + _NEIGHBOURS * (before + after))
    # Words that lose their script may turn to another that is as little founded.
    for _ in range(3):
        if not (stray := _stray(scores, settled.argmax(axis=1), labels, sizes)).any():
            break
        settled[:, stray] *= _STRAY_ODDS
    if NO_TEXT in labels:  # a ring or a tick does not become a letter of the script around it
        plain = scores @ np.isin(labels, (COMMON, NO_TEXT)) > _NO_LETTER
        marks = plain & (sizes < _MIN_WORD) & (scores[:, labels.index(NO_TEXT)] > _MIN_CLUTTER)
        settled[marks] = scores[marks]
    return _normalised(settled)


def _stray(scores: Floats, answers: Ints, labels: Sequence[str], sizes: Floats) -> Mask:
    """The scripts that only a few short or doubtful words suggest."""
    own = scores[np.arange(len(scores)), answers]
    evidence = np.bincount(answers, -np.log(1.0001 - own) * (sizes > _MIN_WORD), len(labels))
    share = np.bincount(answers, sizes, len(labels)) / sizes.sum()
    stray = (share > 0) & (share < _OWN_SHARE) & (evidence < _MIN_EVIDENCE)
    return stray & [code not in _LEAST_SHARE for code in labels]


def _misreadings(scores: Floats, labels: Sequence[str], sizes: Floats) -> Floats:
    """[seen, true]: how often a word of one script surely looks like another, on this page.

    The network's average doubt shows how unfamiliar the page is. On a clean page this is almost
    nothing, and one clear word keeps its label against all the rest.
    """
    doubt = np.average(1 - scores.max(axis=1), weights=sizes)
    rates = np.full((len(labels), len(labels)), _UNLIKE)
    for group in _LOOK_ALIKES:
        members = np.isin(labels, group)
        rates[np.ix_(members, members)] = _ALIKE
    rates[np.isin(labels, (COMMON, NO_TEXT))] = _UNLIKE / 2
    np.fill_diagonal(rates, 0)
    return np.minimum(rates * doubt**2, 0.5)


def _mixture(likelihood: Floats, sizes: Floats) -> Floats:
    """The shares of the labels that best explain the page, by expectation-maximisation."""
    shares, weights = np.full(likelihood.shape[1], 1 / likelihood.shape[1]), sizes / sizes.sum()
    for _ in range(20):
        shares = (weights / (likelihood @ shares)) @ likelihood * shares + 1e-9
    return shares


def _normalised(rows: Floats) -> Floats:
    return rows / rows.sum(axis=1, keepdims=True)
