"""Turns the verdicts on words into the label of a word, a line or a page."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from scriptnet.records import record
from scriptnet.results import Box, Label, Word
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN

_SUREST = 0.9999  # rounding must not claim certainty
# Print in a known script is clear word by word. So much doubt, over so many words, suggests an unknown one,
# unless nearly all of those words give one answer even alone.
_STRANGE, _MANY, _AGREED = 0.42, 20, 0.85


@record
class Vote:
    script: str
    size: float  # the amount of text
    confidence: float | None
    alone: float | None  # the script's probability by this word's pixels alone
    hand: float | None
    other: str | None = None  # what the script is, if it is Zzzz

    def label(self) -> Label:
        return Label(**_fields(self.script, self.confidence, self.hand, self.other))

    def word(self, box: Box) -> Word:
        return Word(**_fields(self.script, self.confidence, self.hand, self.other), box=box)


def shares(votes: Sequence[Vote]) -> dict[str, float]:
    sizes = _sizes(votes)
    total = sum(sizes.values())
    return {script: round(size / total, 4) for script, size in sizes.most_common()}


def elect(votes: Sequence[Vote]) -> Label:
    """The script of most of the text; Zyyy only where there is nothing else."""
    if not votes:
        return Label(script=NO_TEXT)
    if len(votes) == 1:
        return votes[0].label()
    voters = [vote for vote in votes if vote.script != COMMON] or votes
    if votes[0].confidence is None:
        # A rule-based method's Zzzz is a refusal to answer, not a script.
        answers = [vote for vote in voters if vote.script != UNKNOWN]
        return Label(
            script=_sizes(answers if 3 * len(answers) >= len(voters) else voters).most_common(1)[0][0]
        )
    ranked = _sizes(voters).most_common(2)
    script, size = ranked[0]
    winners = [vote for vote in voters if vote.script == script]
    # Words of one page share a font or a hand, so their errors go together and count as few.
    doubt = 1 - sum(vote.size * (vote.alone or 0) for vote in winners) / size
    confidence = 1 - max(doubt, 0) ** (len(winners) ** (1 / 3))
    if len(ranked) > 1:
        spread = math.sqrt(sum(vote.size**2 * (1.05 - (vote.alone or 0)) for vote in voters))
        confidence *= 0.5 + 0.5 * math.erf((size - ranked[1][1]) / spread / 2)
    hand = sum(vote.size * (vote.hand or 0) for vote in votes) / sum(vote.size for vote in votes)
    agreed = sum(vote.size for vote in winners if (vote.alone or 0) > 0.5) / size
    if len(winners) >= _MANY and hand < 0.5 and agreed < _AGREED:
        confidence = min(confidence, max(1 - (max(doubt, 0) / _STRANGE) ** 3, 0.5))
    others: Counter[str | None] = Counter()
    for vote in winners if script == UNKNOWN else ():
        others[vote.other] += vote.size  # type: ignore[assignment]
    return Label(**_fields(script, confidence, hand, max(others, key=others.__getitem__, default=None)))


def _sizes(votes: Sequence[Vote]) -> "Counter[str]":
    sizes: Counter[str] = Counter()
    for vote in votes:
        sizes[vote.script] += vote.size  # type: ignore[assignment]
    return sizes


def _fields(script: str, confidence: float | None, hand: float | None, other: str | None) -> dict[str, Any]:
    return {
        "script": script,
        "confidence": None if confidence is None else min(round(confidence, 4), _SUREST),
        "style": None if hand is None or script == NO_TEXT else "hand" if hand > 0.5 else "print",
        "other": other if script == UNKNOWN else None,
    }
