"""Cuts the user's files into words, and decides what each word may teach."""

import random
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from scriptnet.arrays import Grey
from scriptnet.assembly import shown
from scriptnet.errors import InputError
from scriptnet.evaluation import datasets
from scriptnet.evaluation.datasets import Entry
from scriptnet.evaluation.matching import match
from scriptnet.labelling.voting import Vote, elect
from scriptnet.pipeline import Pipeline
from scriptnet.reading.scan import Scan
from scriptnet.results import Level
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN

UNLABELLED = ""  # the script of an entry that has none
MOST_WORDS = 6000  # of one script; more would not be seen in so short a training
_MOST_OF_A_FILE = 1000
_CLEAR, _LIKELY, _SURE_PAGE = 0.98, 0.7, 0.9
_SHORTEST = 1.0  # in heights; a lone letter or mark on a page may be of any script
_HELD_OUT = 0.2
_FEWEST_FILES = 3  # of a script, for one to be spared


@dataclass
class Lesson:
    """The words of one file. `script` is that of most of them."""

    path: Path
    crops: list[Grey] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)

    @property
    def script(self) -> str:
        return Counter(self.labels).most_common(1)[0][0]


def load(
    data: Path, level: Level | None, renamed: Mapping[str, str], sets: Collection[str], added: Collection[str]
) -> list[Entry]:
    if images := datasets.unlabelled_images(data, renamed, added):
        return [Entry(path, UNLABELLED, level or "page") for path in images]
    return datasets.load(data, level, renamed, sets, added)


def gather(
    entries: Iterable[Entry], pipeline: Pipeline, rng: random.Random
) -> tuple[list[Lesson], list[str], list[str]]:
    """A lesson for each file that has words, and messages for those that cannot be read or teach nothing."""
    lessons: dict[Path, Lesson] = {}
    taken: Counter[str] = Counter()
    unreadable, useless = [], []
    for entry in entries:
        if entry.script and taken[entry.other or entry.script] >= MOST_WORDS:
            continue
        try:
            words = _words(entry, pipeline)
        except InputError as error:
            unreadable.append(str(error))
            continue
        if not words and entry.script != NO_TEXT:
            reason = "no words were found in it" if entry.script else "the model is not sure of its script"
            useless.append(f"{entry.path}: {reason}")
        for crop, label in rng.sample(words, min(len(words), _MOST_OF_A_FILE)):
            if taken[label] < 2 * MOST_WORDS:
                lesson = lessons.setdefault(entry.path.resolve(), Lesson(entry.path))
                lesson.crops.append(crop)
                lesson.labels.append(label)
                taken[label] += 1
    return list(lessons.values()), unreadable, useless


def _words(entry: Entry, pipeline: Pipeline) -> list[tuple[Grey, str]]:
    words: list[tuple[Grey, str]] = []
    for scan in entry.scans():
        words += _taught(entry, scan, pipeline)
        if len(words) > 2 * _MOST_OF_A_FILE:
            break
    return words


def _taught(entry: Entry, scan: Scan, pipeline: Pipeline) -> Iterator[tuple[Grey, str]]:
    found, votes = pipeline.words(scan, entry.level or "page")
    script = entry.other or entry.script
    labels: Sequence[str | None]
    if truths := entry.words:
        labels = [
            None if at is None else truths[at].other or truths[at].script
            for at in match(shown(found.boxes, scan), [t.box for t in truths])
        ]
    elif entry.level == "word" and script:
        labels = [script] * len(votes)
    else:
        page = elect([vote for vote in votes if vote.script != NO_TEXT])
        if not script and ((page.confidence or 0) < _SURE_PAGE or page.script == UNKNOWN):
            return
        # Without labels, a word that the context gave another script may well be in that script.
        labels = [
            _label(vote, script or page.script)
            if script or vote.script in (page.script, "Latn", COMMON)
            else None
            for vote in votes
        ]
    yield from ((crop(), label) for crop, label in zip(found.crops, labels, strict=True) if label)


def _label(vote: Vote, script: str) -> str | None:
    """The page's script, but for numerals and English: those are taught as what they are, or not at all."""
    if script == NO_TEXT:
        return script
    if vote.script == NO_TEXT or vote.size < _SHORTEST:
        return None
    if vote.script in ("Latn", COMMON) and vote.script != script:
        if (vote.alone or 0) > _CLEAR:
            return vote.script
        if (vote.alone or 0) > _LIKELY:
            return None
    return script


def hold_out(lessons: Sequence[Lesson], rng: random.Random) -> tuple[list[Lesson], list[Lesson]]:
    """Files to learn from, and files to judge by: some of each script that has enough."""
    by_script: dict[str, list[Lesson]] = {}
    for lesson in sorted(lessons, key=lambda lesson: lesson.path):
        by_script.setdefault(lesson.script, []).append(lesson)
    learnt, spared = [], []
    for group in by_script.values():
        rng.shuffle(group)
        count = round(_HELD_OUT * len(group)) if len(group) >= _FEWEST_FILES else 0
        learnt += group[count:]
        spared += group[:count]
    return learnt, spared
