"""The features of all five papers in one vector."""

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.features import handwriting, headline, lbp, rules, tree

_PARTS = {"tree": tree, "rules": rules, "headline": headline, "reservoir": handwriting, "lbp": lbp}
NAMES = tuple(f"{method}: {name}" for method, part in _PARTS.items() for name in part.NAMES)


def vector(crop: Grey) -> Floats:
    return np.concatenate([part.vector(crop) for part in _PARTS.values()]).astype(np.float32)
