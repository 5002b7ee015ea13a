"""Names the script of a large, plain page from a few bands of it."""

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.labelling.finding.found import Reading
from scriptnet.labelling.finding.judging import Judge
from scriptnet.segmentation import segment
from scriptnet.segmentation.ink.binarise import shrink
from scriptnet.segmentation.page import FIRST_LOOK

_BANDS, _SHARE = 4, 0.22  # how many, and how much of the page they cover together
_CLEAR_LEAD = 0.8  # of upright over the other turns


def read_excerpt(judge: Judge, grey: Grey) -> Reading | None:
    """None unless the bands show one script, upright. The reading's boxes are not those of the page."""
    if not judge.tracer or not FIRST_LOOK < grey.size < 16 * FIRST_LOOK or len(grey) < 1000:
        return None
    # Each band starts and ends on the lightest row nearby, so that few lines are cut.
    light, height = cv2.reduce(grey[:, ::8], 1, cv2.REDUCE_AVG)[:, 0], len(grey)
    reach, middles = height // 70, (np.arange(_BANDS) + 1) * height / (_BANDS + 1)
    edges = (middles[:, None] + np.array((-0.5, 0.5)) * _SHARE * height / _BANDS).astype(int).ravel() - reach
    edges += [light[edge : edge + 2 * reach].argmax() for edge in edges]
    bands = np.vstack([grey[top:bottom] for top, bottom in edges.reshape(-1, 2)])
    layout = segment(shrink(bands, 2), "page", 0, judge.methods)
    sample = judge.sampled(layout)
    if sample is None or (look := judge.look(sample)).lead < _CLEAR_LEAD:
        return None
    return Reading(judge.conclude(sample), 0, layout.skew, look.confidence)
