"""Every single answer, as rows from which the figures can be worked out again."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from scriptnet.evaluation.comparing.shipped import MethodScore
from scriptnet.evaluation.crops import Crop
from scriptnet.evaluation.tables import NONE, is_rejection
from scriptnet.writers.csv import as_text

if TYPE_CHECKING:
    from scriptnet.evaluation.comparing.matched.runs import MatchedRun

_CROP = ("file", "page", "left", "top", "right", "bottom", "unit", "truth", "method", "answer")
_ABOUT = ("set", "style", "inherited", "rejected")
_NEGATIVE = re.compile(r"-\d+(\.\d+)?")

Cells = Sequence[object]


def as_csv(rows: Iterable[Cells]) -> str:
    """No text is left that a spreadsheet would run as a formula."""
    written = io.StringIO()
    csv.writer(written).writerows(map(_cell, row) for row in rows)
    return written.getvalue()


def _cell(value: object) -> object:
    if not isinstance(value, str) or _NEGATIVE.fullmatch(value):
        return value
    return "" if value == NONE else as_text(value)


def _cells(crop: Crop, truth: str, method: str, answer: str) -> Cells:
    about = crop.entry.set, crop.entry.style, int(crop.inherited), int(is_rejection(answer, method))
    return (*crop.place, *crop.box, crop.unit, truth, method, answer, *about)


def of_methods(rows: Sequence[MethodScore]) -> Iterator[Cells]:
    yield (*_CROP, *_ABOUT, "cnn_answer", "cnn_answer_without_priors")
    for row in rows:
        for index, (crop, own) in enumerate(zip(row.crops, row.outcomes, strict=True)):
            theirs = (side[index].answer if side else "" for side in (row.cnn, row.cnn_without_priors))
            yield (*_cells(crop, own.truth, row.figures["method"], own.answer), *theirs)


def of_runs(runs: Sequence["MatchedRun"], crops: Sequence[Crop]) -> Iterator[Cells]:
    yield (*_CROP, *_ABOUT, "words", "seed")
    for run in runs:
        for method, answers in run.answers.items():
            for crop, answer in zip(crops, answers.tolist(), strict=True):
                yield (*_cells(crop, crop.other or crop.script, method, answer), run.size, run.seed)
