"""The one interface that the CNN and every handcrafted method share."""

from collections.abc import Callable, Sequence
from typing import Literal, Protocol

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.records import record
from scriptnet.scripts import UNKNOWN

Unit = Literal["word", "line"]


@record
class Verdicts:
    """One row for each crop."""

    scores: Floats  # a column for each of the classifier's labels; a row sums to 1
    hand: Floats | None = None  # probability of handwriting
    turns: Floats | None = None  # log-probabilities of upright, upside down and sideways
    others: Floats | None = None  # the part of Zzzz's score that each of the classifier's `others` has

    def take(self, rows: Ints) -> "Verdicts":
        parts = (None if part is None else part[rows] for part in (self.hand, self.turns, self.others))
        return Verdicts(self.scores[rows], *parts)

    def weighted(self, odds: Floats) -> "Verdicts":
        """With the odds of each label, which must be 1 for Zzzz, multiplied by these."""
        total = (self.scores * odds).sum(axis=1, keepdims=True)
        others = None if self.others is None else self.others / total
        return Verdicts(self.scores * odds / total, self.hand, self.turns, others)

    @classmethod
    def join(cls, parts: Sequence["Verdicts"]) -> "Verdicts":
        fields = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(None if rows[0] is None else np.concatenate(rows) for rows in fields))  # type: ignore[arg-type]


def folded(scores: Floats, labels: Sequence[str]) -> Floats:
    """A column for each of `labels`. Any further columns, those of `others`, are added to Zzzz."""
    own = scores[:, : len(labels)].copy()
    if scores.shape[1] > len(labels):
        own[:, labels.index(UNKNOWN)] += scores[:, len(labels) :].sum(axis=1)
    return own


@record
class Trace:
    """What lies along some crops, in narrow cells that run on from one crop to the next."""

    scripts: Floats  # the labels' probabilities, a row for every two cells
    spaces: Floats  # the logit of a space in each cell
    starts: Ints  # each crop's first cell, and last the number of cells
    origins: Floats  # pixel x of a crop lies `origin + scale * x` cells after its start
    scales: Floats
    first: Verdicts  # by this one look
    # `classify` for some of the crops, with no work repeated. Given the labels' shares of their page, it
    # spares the closer looks that the page's context makes needless.
    conclude: Callable[[Sequence[int], Floats | None], Verdicts]
    # The verdicts on parts of these crops, each between two columns of pixels, and which need no other look.
    pool: Callable[[Ints, Ints], tuple[Verdicts, Mask]]


class Tracer(Protocol):
    """Says what lies along crops: where their spaces and changes of script fall, and what is not text."""

    def trace(self, crops: Sequence[Grey], closely: bool = False) -> Trace: ...


class Classifier(Protocol):
    """Safe across threads. A crop's verdict never depends on the other crops in the call."""

    labels: tuple[str, ...]  # what it can answer, already narrowed to the scripts asked for
    others: tuple[str, ...]  # the scripts that it can name under Zzzz
    units: tuple[Unit, ...]  # what it was made for; without "word", words take their line's label
    calibrated: bool  # whether scores are probabilities; if not, confidence is null
    tracer: Tracer | None  # without one, geometry alone decides the spaces and what is text

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts: ...


class Handcrafted:
    """What the papers' methods have in common: they only choose among their labels."""

    others: tuple[str, ...] = ()
    calibrated = False
    tracer: Tracer | None = None
