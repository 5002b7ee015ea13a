"""The words of the user's files: those to learn from, and those to judge by."""

import random
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from scriptnet.arrays import Grey
from scriptnet.errors import InputError
from scriptnet.evaluation import datasets
from scriptnet.evaluation.datasets import Entry
from scriptnet.pipeline import Pipeline
from scriptnet.results import Level
from scriptnet.scripts import NO_TEXT
from scriptnet.training.data.labelled import taught_words

UNLABELLED = ""  # the script of an entry that has none
MOST_WORDS = 6000  # of one script; more would not be seen in so short a training
_MOST_OF_A_FILE = 1000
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
        words += taught_words(entry, scan, pipeline)
        if len(words) > 2 * _MOST_OF_A_FILE:
            break
    return words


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
