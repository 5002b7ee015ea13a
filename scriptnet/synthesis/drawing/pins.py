"""Capitals and digits as a till, a date stamp or a display shows them: five dots across and seven down.

Each line of `pins.txt` has a character and its forms. A form is seven rows of two hex digits.
"""

from functools import cache
from pathlib import Path
from random import Random

import numpy as np

from scriptnet.arrays import Grey


@cache
def _forms() -> dict[str, list[Grey]]:
    lines = Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines()
    return {
        character: [
            np.unpackbits(np.frombuffer(bytes.fromhex(form), np.uint8)).reshape(7, 8)[:, 3:] for form in forms
        ]
        for character, *forms in map(str.split, lines)
    }


def in_pins(text: str, rng: Random) -> Grey | None:
    """A mask where ink is 255, or None if a character has no form."""
    if not text or not set(text) <= set(_forms()):
        return None
    chosen = {character: rng.choice(_forms()[character]) for character in dict.fromkeys(text)}
    gap = rng.choice((1, 1, 2))
    dots = np.hstack([np.pad(chosen[character], ((1, 1), (gap, 0))) for character in text])
    return struck(np.pad(dots, ((0, 0), (0, 1))), rng)


def struck(dots: Grey, rng: Random) -> Grey:
    """Each dot as a pin leaves it, from a speck to a square that meets its neighbours."""
    y, x = np.mgrid[-2:3, -2 : rng.choice((2, 3, 3))]
    dot = np.clip(rng.uniform(1.8, 3.8) - np.hypot(y, x), 0, 1) * 255
    return np.kron(dots, dot).astype(np.uint8)
