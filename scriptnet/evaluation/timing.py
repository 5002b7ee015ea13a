"""How long a method takes over its crops."""

import time
from collections.abc import Sequence

from scriptnet.arrays import Grey
from scriptnet.methods.protocol import Unit
from scriptnet.pipeline import Pipeline
from scriptnet.results import Label


def timed_labels(pipeline: Pipeline, crops: Sequence[Grey], unit: Unit) -> tuple[list[Label], float | None]:
    """Each crop's label by its own pixels, and the CPU milliseconds that one took."""
    if not crops:
        return [], None
    pipeline.label_crops(crops[:1], unit)  # start-up is not timed
    start = time.process_time()
    labels = pipeline.label_crops(crops, unit)
    return labels, round(1000 * (time.process_time() - start) / len(crops), 3)
