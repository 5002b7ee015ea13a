"""Cuts a data set, once, into the word and line crops that every method is then given."""

import heapq
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from scriptnet import pipeline
from scriptnet.arrays import Grey
from scriptnet.assembly import shown
from scriptnet.errors import InputError
from scriptnet.evaluation.datasets import thin
from scriptnet.evaluation.datasets.entries import Entry, TrueBox, joined, sides
from scriptnet.evaluation.matching import match
from scriptnet.methods.protocol import Unit
from scriptnet.reading.scan import Scan
from scriptnet.regions.network import MapNetwork
from scriptnet.results import Box, Failure
from scriptnet.scripts import NO_TEXT
from scriptnet.segmentation import LineSegment, Segment

# In heights. Narrower crops are often numerals or punctuation, of which a page's label says nothing.
_NARROWEST_INHERITING = 1.5


@dataclass(frozen=True, eq=False)
class Crop:
    """`inherited` marks a label that was given to the whole line or page, and so may be wrong here."""

    grey: Grey
    unit: Unit
    script: str
    entry: Entry
    page: int
    box: Box
    letters: int | None = None
    inherited: bool = False
    other: str | None = None

    @property
    def place(self) -> tuple[str, int]:
        """Its file and page."""
        return str(self.entry.path), self.page


@dataclass
class Cutting:
    """The crops, in a shuffled order that is the same every time, and all that gave none."""

    crops: list[Crop] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    blank: list[tuple[str, int]] = field(default_factory=list)  # the files and pages where no text was found
    left_out: Counter[str] = field(default_factory=Counter)  # by cause

    def counts(self) -> dict[str, int]:
        """What was left out, by cause. The first three count images, and the rest words and lines."""
        causes = ("images_over_limit", "not_found", "unlabelled", "narrow", "over_limit")
        images = {"unreadable": len(self.failures), "blank": len(self.blank)}
        return images | {cause: self.left_out[cause] for cause in causes}


@dataclass(frozen=True)
class _Labelled:
    segment: Segment
    unit: Unit
    truth: TrueBox  # with the segment's own box
    inherited: bool = False


def cut(
    entries: Sequence[Entry],
    limit: int = 0,
    text_map: MapNetwork | None = None,
    units: Collection[Unit] = ("word", "line"),
    progress: Callable[[Sequence[Entry], str], Iterable[Entry]] = lambda entries, _title: entries,
) -> Cutting:
    """With a `limit`, an even sample of that many is kept for each set, unit and script."""
    cutting, serial, kept = Cutting(), count(), thin(entries, limit)
    cutting.left_out["images_over_limit"] = len(entries) - len(kept)
    # Each unit has its own lots, so that the same words are kept whether or not lines are cut.
    chances = {unit: random.Random(unit) for unit in units}
    heaps: dict[tuple[str, ...], list[tuple[float, int, Crop]]] = defaultdict(list)
    for entry in progress(kept, "cutting"):
        try:
            for scan in entry.scans():
                lines = pipeline.cut(scan, entry.level or "page", entry.rotation, text_map).lines
                if not lines and entry.script != NO_TEXT:
                    cutting.blank.append((str(entry.path), scan.number))
                    continue
                for item in _label(entry, scan, lines, units, cutting.left_out):
                    heap = heaps[entry.set, item.unit, item.truth.other or item.truth.script]
                    lot = chances[item.unit].random()
                    if limit and len(heap) == limit:
                        cutting.left_out["over_limit"] += 1
                        if lot < heap[0][0]:
                            continue
                        heapq.heappop(heap)
                    heapq.heappush(heap, (lot, next(serial), _crop(item, entry, scan.number)))
        except InputError as error:
            cutting.failures.append(Failure(source=str(entry.path), code=error.code, message=str(error)))
    for unit in units:
        crops = [crop for heap in heaps.values() for _, _, crop in heap if crop.unit == unit]
        chances[unit].shuffle(crops)
        cutting.crops += crops
    return cutting


def _crop(item: _Labelled, entry: Entry, page: int) -> Crop:
    truth = item.truth
    letters = truth.letters if item.unit == "word" and not item.inherited else None
    grey = item.segment.crop()
    return Crop(grey, item.unit, truth.script, entry, page, truth.box, letters, item.inherited, truth.other)


def _label(
    entry: Entry, scan: Scan, lines: Sequence[LineSegment], units: Collection[Unit], left_out: Counter[str]
) -> Iterator[_Labelled]:
    """Each word and line takes the label of its own box, or else that of its line or page."""
    words = [word for line in lines for word in line.words]
    found: dict[Unit, Sequence[Segment]] = {"word": words, "line": lines}
    segments = [*words, *lines]
    boxes = dict(
        zip(map(id, segments), shown(np.reshape([s.box for s in segments], (-1, 4)), scan), strict=True)
    )
    whole = TrueBox((0, 0, scan.width, scan.height), entry.script, entry.letters, entry.other)

    def picked(truths: Sequence[TrueBox], unit: Unit) -> dict[int, TrueBox]:
        """A segment that several true boxes pick takes the largest's label."""
        truths = sorted(truths, key=lambda truth: sum(sides(truth.box)))
        matches = match([truth.box for truth in truths], [boxes[id(segment)] for segment in found[unit]])
        pairs = list(zip(truths, matches, strict=True))
        if unit in units:
            left_out["not_found"] += sum(at is None and truth.script != NO_TEXT for truth, at in pairs)
        return {id(found[unit][at]): truth for truth, at in pairs if at is not None}

    own = picked(entry.words, "word") | picked(entry.lines, "line")
    inherited: dict[int, TrueBox] = {}
    if entry.level in found:
        own |= {id(segment): whole for segment in found[entry.level]}
    for line in lines:
        if not entry.lines and (labelled := [own[id(word)] for word in line.words if id(word) in own]):
            own.setdefault(id(line), joined(labelled, entry.rotation))
        if not entry.words and (truth := own.get(id(line), None if entry.lines else whole)):
            inherited |= {id(segment): truth for segment in (line, *line.words)}

    for unit in units:
        for segment in () if (entry.level, unit) == ("word", "line") else found[unit]:
            box = boxes[id(segment)]
            along, across = sides(box, entry.rotation)
            if id(segment) in own:
                yield _Labelled(segment, unit, replace(own[id(segment)], box=box))
            elif id(segment) not in inherited:
                left_out["unlabelled"] += 1
            elif along < _NARROWEST_INHERITING * across:
                left_out["narrow"] += 1
            else:
                yield _Labelled(segment, unit, replace(inherited[id(segment)], box=box), inherited=True)
