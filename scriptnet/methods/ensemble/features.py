"""The features of all five papers in one vector."""

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.methods.headline import features as headline
from scriptnet.methods.lbp import features as lbp
from scriptnet.methods.reservoir import features as reservoir
from scriptnet.methods.rules import features as rules
from scriptnet.methods.tree import features as tree

_PARTS = {"tree": tree, "rules": rules, "headline": headline, "reservoir": reservoir, "lbp": lbp}
NAMES = tuple(f"{method}: {name}" for method, part in _PARTS.items() for name in part.NAMES)


def vector(crop: Grey) -> Floats:
    return np.concatenate([part.vector(crop) for part in _PARTS.values()]).astype(np.float32)
