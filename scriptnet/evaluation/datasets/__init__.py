"""Labelled images, in any of the forms that the commands take as DATA."""

import random
import statistics
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from scriptnet import saved
from scriptnet.annotating.stated import is_layout
from scriptnet.errors import InputError, UsageError
from scriptnet.evaluation.datasets import box_tables, folders, layouts, manifests, saved_results
from scriptnet.evaluation.datasets.entries import Entry, TrueBox
from scriptnet.evaluation.datasets.labels import Labels
from scriptnet.evaluation.datasets.records import CsvRecords, read_records
from scriptnet.pipeline import cut
from scriptnet.results import Level

__all__ = ["Entry", "TrueBox", "load", "thin", "unlabelled_images"]

MANIFEST = "manifest.jsonl"
_FORMS = (
    "give a manifest, a CSV file, saved results, layouts that state scripts, or a folder of <label>/<image>"
)
_IMAGES_TO_GUESS_FROM = 9


def load(
    data: Path,
    level: Level | None = None,
    renamed: Mapping[str, str] | None = None,
    sets: Collection[str] = (),
    added: Collection[str] = (),
) -> list[Entry]:
    """Every entry of a data set, each with a level.

    `level` is for entries that state none; without it, a few of their images decide. `renamed` maps
    labels to scripts, and `added` has the codes that a user's model added.
    """
    if not (entries := _read(data, Labels(renamed or {}, added))):
        raise UsageError(f"{data} holds no labelled images; {_FORMS}")
    if strange := set(sets) - (present := {entry.set for entry in entries}):
        have = ", ".join(sorted(filter(None, present))) or "none"
        raise UsageError(f"{data} has no set named {', '.join(sorted(strange))}; its sets: {have}")
    entries = [entry for entry in entries if not sets or entry.set in sets]
    if unstated := [entry for entry in entries if entry.level is None]:
        level = level or _guess_level(unstated)
    return [entry if entry.level else _at_level(entry, level) for entry in entries]


def _read(data: Path, labels: Labels) -> list[Entry]:
    if data.is_dir():
        if not (data / MANIFEST).exists():
            by_layout = [] if folders.has_labels(data, labels) else layouts.read(data, labels)
            return by_layout or folders.read(data, labels)
        data /= MANIFEST
    if folders.is_image(data):
        raise UsageError(f"{data} is an image; {_FORMS}")
    if is_layout(data):
        if not (entries := layouts.read(data, labels)):
            raise UsageError(
                f"{data} states no script; `scriptnet annotate` adds scripts, which you can correct"
            )
        return entries
    if saved.is_results(data):
        return saved_results.read(data, labels)
    if not isinstance(records := read_records(data), CsvRecords):
        return manifests.read(data, records, labels)
    if box_tables.has_boxes(records):
        return box_tables.read(data, records, labels)
    entries = manifests.read(data, records.rows, labels)
    manifests.refuse_repeats(data, [place for place, _ in records.rows], entries)
    return entries


def _at_level(entry: Entry, level: Level | None) -> Entry:
    """An image that is one word or line needs no box to say so."""
    words, lines = () if level == "word" else entry.words, entry.lines if level == "page" else ()
    return replace(entry, level=level, words=words, lines=lines)


def _guess_level(entries: Sequence[Entry]) -> Level:
    if any(entry.words or entry.lines or entry.size for entry in entries):
        return "page"  # as `identify` and layouts take an image to be
    lines, words = [], []
    for entry in random.Random(0).sample(entries, min(len(entries), _IMAGES_TO_GUESS_FROM)):
        with suppress(InputError):  # reported when the entry is scored
            for scan in entry.scans():
                layout = cut(scan, "page", entry.rotation, None)
                lines.append(len(layout.lines))
                words.append(sum(len(line.words) for line in layout.lines))
                break
    if not lines or statistics.median(words) < 3:
        return "word"
    return "page" if statistics.median(lines) >= 2 else "line"


def thin(entries: Sequence[Entry], limit: int) -> list[Entry]:
    """At most `limit` entries of each set, level and script, the same ones every time; 0 keeps all."""
    groups = defaultdict(list)
    for index, entry in enumerate(entries):
        groups[entry.set, entry.level, entry.other or entry.script].append(index)
    chance = random.Random(0)
    kept = (chance.sample(group, limit) if 0 < limit < len(group) else group for group in groups.values())
    return [entries[index] for index in sorted(index for group in kept for index in group)]


def unlabelled_images(data: Path, renamed: Mapping[str, str], added: Collection[str]) -> list[Path]:
    """The images in a folder that has nothing to label them."""
    labels = Labels(renamed, added)
    if not data.is_dir() or (data / MANIFEST).exists() or folders.has_labels(data, labels):
        return []
    return folders.files_in(data) if all(entry.error for entry in layouts.read(data, labels)) else []
