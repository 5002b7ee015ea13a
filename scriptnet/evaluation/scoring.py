"""Scores one method on whole images, by the path that `identify` takes."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from scriptnet.arrays import Grey
from scriptnet.errors import InputError
from scriptnet.evaluation import metrics
from scriptnet.evaluation.datasets import Entry, TrueBox
from scriptnet.evaluation.matching import match
from scriptnet.evaluation.metrics import Outcome
from scriptnet.evaluation.timing import timed_labels
from scriptnet.methods.protocol import Unit
from scriptnet.pipeline import Pipeline, cut
from scriptnet.reading import Scan
from scriptnet.results import Box, Failure, Label, Level, Line, Page, Word
from scriptnet.scripts import NO_TEXT, UNKNOWN

_CROPS_TIMED = 100


@dataclass(frozen=True)
class Scored:
    """The answer for one labelled word, line or page."""

    entry: Entry
    page: int
    level: Level
    box: Box
    outcome: Outcome

    def to_dict(self) -> dict[str, Any]:
        place = {"file": str(self.entry.path), "page": self.page, "level": self.level, "box": list(self.box)}
        return place | {name: getattr(self.outcome, name) for name in ("truth", "answer", "confidence")}


def evaluate(
    entries: Iterable[Entry],
    pipeline: Pipeline,
    closed: bool = False,
    on_mistake: Callable[[Scan, Scored], None] | None = None,
) -> dict[str, Any]:
    """Figures for each level that the data labels, and every mistake.

    Text in scripts that the classifier cannot answer is counted apart. `closed` says that the user
    named the scripts, so that text labelled "another script" is counted apart too.
    """
    classifier = pipeline.classifier
    known = {*classifier.labels, NO_TEXT} - ({UNKNOWN} if closed else set())
    levels: dict[str, list[Scored]] = defaultdict(list)
    sample: list[Grey] = []
    failures, errors, images, seconds = [], [], 0, 0.0
    for entry in entries:
        try:
            start = time.process_time()
            for scan in entry.scans():
                page = pipeline.label(scan, level=entry.level or "page")
                images, seconds = images + 1, seconds + time.process_time() - start
                for item in _scored(entry, page, known):
                    levels[item.level].append(item)
                    if item.outcome.truth in known and not item.outcome.right:
                        errors.append(item.to_dict())
                        if on_mistake:
                            on_mistake(scan, item)
                crops = _crops(pipeline, scan, entry.level or "page", page.rotation, classifier.units[0])
                sample += islice(crops, _CROPS_TIMED - len(sample))
                start = time.process_time()
        except InputError as error:
            failures.append(Failure(source=str(entry.path), code=error.code, message=str(error)).to_dict())
    return {
        "labels": list(classifier.labels),
        "images": images,
        "milliseconds_an_image": round(1000 * seconds / images, 3) if images else None,
        "milliseconds_a_crop": timed_labels(pipeline, sample, classifier.units[0])[1],
        "levels": {key: _figures(levels[key], known) for key in ("word", "line", "page") if key in levels},
        "errors": errors,
        "failures": failures,
    }


def _crops(pipeline: Pipeline, scan: Scan, level: Level, rotation: int, unit: Unit) -> Iterator[Grey]:
    for line in cut(scan, level, rotation, pipeline.text_map).lines:
        yield from (segment.crop() for segment in (line.words if unit == "word" else [line]))


def _scored(entry: Entry, page: Page, known: set[str]) -> Iterator[Scored]:
    def scored(level: Level, truth: TrueBox, answer: Label) -> Scored:
        outcome = metrics.outcome(truth.script, truth.other, answer, known, (entry.path, page.page))
        return Scored(entry, page.page, level, truth.box, outcome)

    def boxed(level: Level, truths: Sequence[TrueBox], found: Sequence[Word | Line]) -> Iterator[Scored]:
        matches = match([truth.box for truth in truths], [item.box for item in found])
        for truth, index in zip(truths, matches, strict=True):
            yield scored(level, truth, Label(script=NO_TEXT) if index is None else found[index])

    whole = TrueBox((0, 0, page.width, page.height), entry.script, other=entry.other)
    yield scored(entry.level or "page", whole, page)
    yield from boxed("line", entry.lines, page.lines)
    yield from boxed("word", entry.words, page.words)


def _figures(items: Sequence[Scored], known: set[str]) -> dict[str, Any]:
    answerable = [item for item in items if item.outcome.truth in known]
    outcomes = [item.outcome for item in answerable]
    foreign = [item.outcome for item in items if item.outcome.truth not in known]
    return {
        **metrics.summarise(outcomes),
        "sets": metrics.accuracies(outcomes, (item.entry.set for item in answerable)),
        "left_out": {
            "scripts": metrics.in_order({outcome.truth for outcome in foreign}),
            "rejected": metrics.share(foreign, lambda outcome: outcome.answer == UNKNOWN),
        },
    }
