"""The words of the user's files, as many as a short training can learn."""

import random
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from scriptnet.arrays import Grey
from scriptnet.errors import InputError
from scriptnet.evaluation import datasets
from scriptnet.evaluation.datasets import Entry
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.pipeline import Pipeline
from scriptnet.results import Level
from scriptnet.scripts import NO_TEXT
from scriptnet.training.data.crops import MAX_WIDTH
from scriptnet.training.data.labelled import taught_words
from scriptnet.training.data.words import Words

UNLABELLED = ""  # the script of an entry that has none
MOST_WORDS = 6000  # of one script; more would not be seen in so short a training
_MOST_OF_A_FILE = 1000


@dataclass
class Collection:
    """Each word's crop, script and file, and messages for the files that cannot be read or teach nothing."""

    crops: list[Grey] = field(default_factory=list)
    scripts: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)
    useless: list[str] = field(default_factory=list)

    def words(self) -> Words:
        return Words([prepare(crop)[:, : 4 * MAX_WIDTH] for crop in self.crops], self.scripts)


def load(
    data: Path, level: Level | None, renamed: Mapping[str, str], sets: Sequence[str], added: Sequence[str]
) -> list[Entry]:
    if images := datasets.unlabelled_images(data, renamed, added):
        return [Entry(path, UNLABELLED, level or "page") for path in images]
    return datasets.load(data, level, renamed, sets, added)


def gather(entries: Iterable[Entry], pipeline: Pipeline, rng: random.Random) -> Collection:
    found = Collection()
    taken: Counter[str] = Counter()
    for entry in entries:
        if entry.script and taken[entry.other or entry.script] >= MOST_WORDS:
            continue
        try:
            words = _words(entry, pipeline)
        except InputError as error:
            found.unreadable.append(str(error))
            continue
        if not words and entry.script != NO_TEXT:
            reason = "no words were found in it" if entry.script else "the model is not sure of its script"
            found.useless.append(f"{entry.path}: {reason}")
        file = entry.path.resolve()
        for index in sorted(rng.sample(range(len(words)), min(len(words), _MOST_OF_A_FILE))):
            crop, script = words[index]
            if taken[script] < 2 * MOST_WORDS:
                found.crops.append(crop)
                found.scripts.append(script)
                found.files.append(file)
                taken[script] += 1
    return found


def _words(entry: Entry, pipeline: Pipeline) -> list[tuple[Grey, str]]:
    words: list[tuple[Grey, str]] = []
    for scan in entry.scans():
        words += taught_words(entry, scan, pipeline)
        if len(words) > 2 * _MOST_OF_A_FILE:
            break
    return words
