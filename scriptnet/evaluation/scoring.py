"""Scores one method on whole images, by the path that `identify` takes."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from scriptnet.errors import InputError
from scriptnet.evaluation.datasets import Entry, Truth
from scriptnet.evaluation.matching import match
from scriptnet.evaluation.metered import Metered
from scriptnet.evaluation.metrics import Outcome, accuracy, in_order, rate, summarise
from scriptnet.labelling.pipeline import Pipeline
from scriptnet.methods.protocol import Classifier
from scriptnet.results import Failure, Line, Page, Word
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
                for level, outcome in _outcomes(entry, page):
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


def _outcomes(entry: Entry, page: Page) -> Iterator[tuple[str, Outcome]]:
    yield entry.level or "page", Outcome(entry.script, page.script, page.confidence)
    yield from (("line", outcome) for outcome in _boxed(entry.lines, page.lines))
    yield from (("word", outcome) for outcome in _boxed(entry.words, page.words))


def _boxed(truths: Sequence[Truth], found: Sequence[Word] | Sequence[Line]) -> Iterator[Outcome]:
    matches = match([truth.box for truth in truths], [item.box for item in found])
    for truth, index in zip(truths, matches, strict=True):
        if index is None:
            yield Outcome(truth.script, NO_TEXT)
        else:
            yield Outcome(truth.script, found[index].script, found[index].confidence)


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
