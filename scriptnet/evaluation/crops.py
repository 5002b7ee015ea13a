"""Cuts a data set, once, into the word and line crops that every method is then given."""

import heapq
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from scriptnet.arrays import Grey
from scriptnet.errors import InputError
from scriptnet.evaluation.datasets import Entry, Truth
from scriptnet.evaluation.matching import match
from scriptnet.methods.protocol import Unit
from scriptnet.reading.scan import Scan
from scriptnet.results import Box, Failure
from scriptnet.scripts import COMMON
from scriptnet.segmentation import LineSegment, Segment, segment

# Narrower crops are often numerals or punctuation, of which a page's label says nothing.
_NARROWEST_INHERITING = 1.5


@dataclass(frozen=True, eq=False)
class Crop:
    """`inherited` marks a label that was given to the whole line or page, and so may be wrong here."""

    grey: Grey
    unit: Unit
    script: str
    entry: Entry
    letters: int | None = None
    inherited: bool = False
    other: str | None = None


@dataclass(frozen=True)
class _Found:
    region: Segment
    unit: Unit
    truth: Entry | Truth
    inherited: bool = False


def cut(entries: Iterable[Entry], limit: int = 0) -> tuple[list[Crop], list[Failure]]:
    """Crops in a shuffled order that is the same every time, and the files that gave none.

    With a `limit`, an even sample of that many is kept for each set, unit and script.
    """
    chance, serial = random.Random(0), count()
    heaps: dict[tuple[str, ...], list[tuple[float, int, Crop]]] = defaultdict(list)
    failures = []
    for entry in entries:
        try:
            for found in (found for scan in entry.scans() for found in _find(entry, scan)):
                truth, unit = found.truth, found.unit
                heap, lot = heaps[entry.set, unit, truth.other or truth.script], chance.random()
                if limit and len(heap) == limit:
                    if lot < heap[0][0]:
                        continue
                    heapq.heappop(heap)
                letters = truth.letters if unit == "word" and not found.inherited else None
                crop = Crop(
                    found.region.crop(), unit, truth.script, entry, letters, found.inherited, truth.other
                )
                heapq.heappush(heap, (lot, next(serial), crop))
        except InputError as error:
            failures.append(Failure(source=str(entry.path), code=error.code, message=str(error)))
    crops = [crop for heap in heaps.values() for _, _, crop in heap]
    chance.shuffle(crops)
    return crops, failures


def _find(entry: Entry, scan: Scan) -> Iterator[_Found]:
    lines = segment(scan.grey, entry.level or "page", entry.rotation).lines
    words = [word for line in lines for word in line.words]
    if entry.level == "word":
        yield from (_Found(word, "word", entry) for word in words)
        return
    boxed = _boxed(entry.words, words, scan)
    yield from (_Found(word, "word", truth) for word, truth in boxed.items())
    if not entry.words:
        yield from _inheriting(words, "word", entry)
    if entry.level == "line":
        yield from (_Found(line, "line", entry) for line in lines)
    elif entry.lines:
        yield from (_Found(line, "line", t) for line, t in _boxed(entry.lines, lines, scan).items())
    elif entry.words:
        yield from (_Found(line, "line", truth) for line in lines if (truth := _majority(line, boxed)))
    else:
        yield from _inheriting(lines, "line", entry)


def _inheriting(regions: Sequence[Segment], unit: Unit, entry: Entry) -> Iterator[_Found]:
    for region in regions:
        along, across = _sides(region.box)[:: -1 if entry.rotation % 180 else 1]
        if along >= _NARROWEST_INHERITING * across:
            yield _Found(region, unit, entry, inherited=True)


def _boxed(truths: Sequence[Truth], regions: Sequence[Segment], scan: Scan) -> dict[Segment, Truth]:
    """The regions that true boxes pick; one that several pick takes the largest's label."""
    across, down = scan.width / scan.grey.shape[1], scan.height / scan.grey.shape[0]
    boxes = [
        (round(left * across), round(top * down), round(right * across), round(bottom * down))
        for left, top, right, bottom in (region.box for region in regions)
    ]
    truths = sorted(truths, key=lambda truth: sum(_sides(truth.box)))
    matches = match([truth.box for truth in truths], boxes)
    return {regions[index]: truth for truth, index in zip(truths, matches, strict=True) if index is not None}


def _majority(line: LineSegment, boxed: dict[Segment, Truth]) -> Truth | None:
    """The truth of a word in the script that most of the line has."""
    words = [word for word in line.words if word in boxed]
    widths: Counter[str] = Counter()
    for word in words:
        widths[boxed[word].script] += max(_sides(word.box))
    return max(
        map(boxed.__getitem__, words), key=lambda t: (t.script != COMMON, widths[t.script]), default=None
    )


def _sides(box: Box) -> tuple[int, int]:
    return box[2] - box[0], box[3] - box[1]
