"""Finds the quarter-turn at which a page's words look upright to the classifier."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scriptnet.arrays import Floats

# Most pages come upright, so another turn must look better by this much.
_UPRIGHT_BONUS = 0.15
_CONVINCING = 0.7
_WORTH_FLIPPING = 0.25


@dataclass(frozen=True)
class Look:
    """How a page looks after one turn: the shares of its text that seem upright and upside down."""

    rotation: int
    upright: float
    upside_down: float
    amount: float
    usual: int = 0

    @classmethod
    def of(cls, rotation: int, turns: Floats, sizes: Floats) -> "Look":
        # The added constant makes a few small marks unconvincing, whichever way they lie.
        upright, upside_down, _ = sizes @ np.exp(turns) / (sizes.sum() + 1)
        return cls(rotation, float(upright), float(upside_down), float(sizes.sum()))

    @property
    def merit(self) -> float:
        return self.upright + _UPRIGHT_BONUS * (self.rotation == self.usual)

    @property
    def is_clear(self) -> bool:
        return self.upright > _CONVINCING

    @property
    def confidence(self) -> float:
        """A logistic curve of the lead of upright over the rest, steeper with more text."""
        lead = 2 * self.upright * (self.amount + 1) / max(self.amount, 1e-9) - 1
        return min(round(float(1 / (1 + np.exp(-lead * min(1 + self.amount**0.5, 12)))), 4), 0.9999)


def best_turn(first: Look, look: Callable[[int], Look]) -> Look:
    """Other turns are tried only while the best so far looks wrong."""
    looks = [first]
    if first.merit < _CONVINCING and first.upside_down > _WORTH_FLIPPING:
        looks.append(look((first.rotation + 180) % 360))
    if max(seen.merit for seen in looks) < _CONVINCING:
        looks.append(across := look((first.rotation + 90) % 180))
        if across.upside_down > _WORTH_FLIPPING:
            looks.append(look((across.rotation + 180) % 360))
    return max(looks, key=lambda seen: seen.merit)
