"""Finds the quarter-turn at which a page's words look upright to the classifier."""

from collections.abc import Callable

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.records import record

# Most pages come upright, so another turn must look better by this much.
_UPRIGHT_BONUS = 0.15
_CONVINCING = 0.7  # the merit at which no other turn is tried
_WORTH_FLIPPING = 0.25  # the share that must look upside down for the half-turn to be tried
_LITTLE = 100  # heights of text; so little may be a grid of signs, which has lines both ways
_CERTAIN = 0.95  # sideways letters can pass for upright signs, so words this clear are not put against them
_UPRIGHT_WEIGHT = 4  # prose beside a turned table keeps the page upright, unless the table is so much more


@record
class TurnScore:
    """How some text looks after one turn: the shares of it that seem upright and upside down."""

    rotation: int
    upright: float
    upside_down: float
    amount: float

    @classmethod
    def of(cls, rotation: int, turns: Floats, sizes: Floats) -> "TurnScore":
        # The added constant makes a few small marks unconvincing, whichever way they lie.
        upright, upside_down, _ = sizes @ np.exp(turns) / (sizes.sum() + 1)
        return cls(rotation, float(upright), float(upside_down), float(sizes.sum()))

    @property
    def merit(self) -> float:
        if not self.rotation:
            return self.upright + _UPRIGHT_BONUS
        return self.upright * (self.amount + 1) / (self.amount + 2)

    @property
    def lead(self) -> float:
        """Of upright over the rest, from -1 to 1."""
        return 2 * self.upright * (self.amount + 1) / max(self.amount, 1e-9) - 1

    @property
    def confidence(self) -> float:
        """A logistic curve of the lead, steeper with more text."""
        return min(round(float(1 / (1 + np.exp(-self.lead * min(1 + self.amount**0.5, 12)))), 4), 0.9999)


def best_turn(first: TurnScore, score: Callable[[int], TurnScore]) -> TurnScore:
    """Other turns are tried only while the best so far looks wrong, or is a little sideways text."""
    scores = [first]
    if first.merit < _CONVINCING and first.upside_down > _WORTH_FLIPPING:
        scores.append(score((first.rotation + 180) % 360))
    little = first.rotation and first.amount < _LITTLE and max(seen.upright for seen in scores) < _CERTAIN
    if little or max(seen.merit for seen in scores) < _CONVINCING:
        scores.append(across := score((first.rotation + 90) % 180))
        if across.upside_down > _WORTH_FLIPPING:
            scores.append(score((across.rotation + 180) % 360))
    return max(scores, key=lambda seen: seen.merit)


def page_rotation(rotations: list[int], amounts: list[float]) -> int:
    """The turn of a page whose parts, with these amounts of text, lie at these turns."""
    totals = np.bincount(rotations, amounts)
    totals[0] *= _UPRIGHT_WEIGHT
    return int(totals.argmax())
