"""Scores one method on whole images, by the path that `identify` takes."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from scriptnet.errors import InputError
from scriptnet.evaluation.datasets import Entry, Truth
from scriptnet.evaluation.matching import match
from scriptnet.evaluation.metered import Metered
from scriptnet.evaluation.metrics import Outcome, accuracy, in_order, judge, rate, summarise
from scriptnet.methods.protocol import Classifier
from scriptnet.pipeline import Pipeline
from scriptnet.results import Failure, Label, Line, Page, Word
from scriptnet.scripts import NO_TEXT, UNKNOWN


def evaluate(
    entries: Iterable[Entry], classifier: Classifier, context: bool = True, closed: bool = False
) -> dict[str, Any]:
    """Figures for each level that the data labels.

    Text in scripts that the classifier cannot answer is counted apart. `closed` says that the user
    named the scripts, so that text labelled "another script" is counted apart too.
    """
    metered = Metered(classifier)
    pipeline = Pipeline(metered, context=context)
    known = {*classifier.labels, NO_TEXT} - ({UNKNOWN} if closed else set())
    outcomes: dict[str, list[tuple[str, Outcome]]] = defaultdict(list)
    failures, images = [], 0
    start = time.process_time()
    for entry in entries:
        try:
            for scan in entry.scans():
                page = pipeline.label(scan, level=entry.level or "page")
                images += 1
                for level, outcome in _outcomes(entry, page, known):
                    outcomes[level].append((entry.set, outcome))
        except InputError as error:
            failures.append(Failure(source=str(entry.path), code=error.code, message=str(error)).to_dict())
    seconds = time.process_time() - start
    return {
        "labels": list(classifier.labels),
        "context": context,
        "images": images,
        "milliseconds_an_image": round(1000 * seconds / images, 3) if images else None,
        "milliseconds_a_crop": metered.milliseconds_a_crop,
        "levels": {
            key: _figures(outcomes[key], known) for key in ("word", "line", "page") if key in outcomes
        },
        "failures": failures,
    }


def _outcomes(entry: Entry, page: Page, known: set[str]) -> Iterator[tuple[str, Outcome]]:
    yield entry.level or "page", judge(entry.script, entry.other, page, known)
    yield from (("line", outcome) for outcome in _boxed(entry.lines, page.lines, known))
    yield from (("word", outcome) for outcome in _boxed(entry.words, page.words, known))


def _boxed(truths: Sequence[Truth], found: Sequence[Word | Line], known: set[str]) -> Iterator[Outcome]:
    matches = match([truth.box for truth in truths], [item.box for item in found])
    for truth, index in zip(truths, matches, strict=True):
        yield judge(
            truth.script, truth.other, Label(script=NO_TEXT) if index is None else found[index], known
        )


def _figures(outcomes: Sequence[tuple[str, Outcome]], known: set[str]) -> dict[str, Any]:
    sets = defaultdict(list)
    for name, outcome in outcomes:
        if outcome.truth in known:
            sets[name].append(outcome)
    foreign = [outcome for _, outcome in outcomes if outcome.truth not in known]
    return {
        **summarise([outcome for members in sets.values() for outcome in members]),
        "sets": {name: accuracy(members) for name, members in sorted(sets.items()) if name},
        "left_out": {
            "scripts": in_order({outcome.truth for outcome in foreign}),
            "rejected": rate(sum(outcome.answer == UNKNOWN for outcome in foreign), len(foreign)),
        },
    }
