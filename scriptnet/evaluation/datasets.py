"""Labelled images, from a manifest, a table, or a folder of `<label>/<image>`."""

import os
import random
import re
import statistics
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, get_args

from PIL import Image

from scriptnet.errors import InputError, UsageError
from scriptnet.evaluation.records import read_records
from scriptnet.reading import read
from scriptnet.reading.scan import Scan
from scriptnet.results import Box, Level
from scriptnet.scripts import UNKNOWN, is_code, iso_names, resolve
from scriptnet.segmentation import segment

MANIFEST = "manifest.jsonl"
_MANIFEST_SCHEMA = 1
_FORMS = "give a manifest, a CSV file, or a folder of <label>/<image>"
_IMAGES_TO_GUESS_FROM = 9


@dataclass(frozen=True)
class Truth:
    """A boxed word or line. `letters` is None where the text is not given."""

    box: Box
    script: str
    letters: int | None = None
    other: str | None = None


@dataclass(frozen=True)
class Entry:
    """One labelled file. The label holds for all its pages unless `page` names one.

    `other` is the code of a `Zzzz` script, where the data gives it.
    """

    path: Path
    script: str
    level: Level | None = None
    set: str = ""
    style: str = ""
    page: int | None = None
    rotation: int = 0
    letters: int | None = None
    words: tuple[Truth, ...] = ()
    lines: tuple[Truth, ...] = ()
    other: str | None = None

    def scans(self) -> Iterator[Scan]:
        page = self.page or (1 if self.words or self.lines else None)
        for scan in read(self.path, pages=None if page is None else [page]):
            if isinstance(scan, InputError):
                raise scan
            yield scan


class _Labels:
    """Turns a data set's names for scripts into codes."""

    def __init__(self, renamed: Mapping[str, str], added: Collection[str]) -> None:
        # Any script of the standard may be a label, also one that no model knows yet.
        standard = [code for code in iso_names() if not code.startswith("Z")]
        self._resolve = cache(partial(resolve, added={code: code for code in (*standard, *added)}))
        self._renamed = {name.strip().lower(): self._target(name, to) for name, to in renamed.items()}

    def _target(self, name: str, script: str) -> str:
        with suppress(UsageError):
            return self._resolve(script)
        raise UsageError(f"--map {name}={script}: unknown script {script!r}; use a name or an ISO 15924 code")

    def code(self, name: object, any_code: bool = False) -> str:
        if not isinstance(name, str):
            raise ValueError(f"the script must be a code or a name, not {name!r}")
        with suppress(UsageError):
            return self._renamed.get(name.strip().lower()) or self._resolve(name)
        if any_code and is_code(name):
            return name
        raise ValueError(f"unknown script {name!r}; say which it is with --map '{name}=SCRIPT', or '=other'")

    def of(self, record: Mapping[str, Any]) -> dict[str, Any]:
        """A record's `script`, and its `other` if that is `Zzzz`."""
        script = self.code(record["script"], any_code=True)
        named = script == UNKNOWN and record.get("other")
        return {"script": script, "other": self.code(named, any_code=True) if named else None}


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
    labels = _Labels(renamed or {}, added)
    manifest = data / MANIFEST if data.is_dir() else data
    entries = (
        _from_folder(data, labels)
        if data.is_dir() and not manifest.exists()
        else _from_manifest(manifest, labels)
    )
    if not entries:
        raise UsageError(f"{data} holds no labelled images; {_FORMS}")
    if strange := set(sets) - (present := {entry.set for entry in entries}):
        have = ", ".join(sorted(filter(None, present))) or "none"
        raise UsageError(f"{data} has no set named {', '.join(sorted(strange))}; its sets: {have}")
    entries = [entry for entry in entries if not sets or entry.set in sets]
    if unstated := [entry for entry in entries if entry.level is None]:
        level = level or _guess_level(unstated)
    return [entry if entry.level else replace(entry, level=level) for entry in entries]


def thin(entries: Sequence[Entry], limit: int) -> list[Entry]:
    """At most `limit` entries of each set, level and script, the same ones every time; 0 keeps all."""
    groups = defaultdict(list)
    for index, entry in enumerate(entries):
        groups[entry.set, entry.level, entry.other or entry.script].append(index)
    chance = random.Random(0)
    kept = (chance.sample(group, limit) if 0 < limit < len(group) else group for group in groups.values())
    return [entries[index] for index in sorted(index for group in kept for index in group)]


def _is_image(path: Path) -> bool:
    return (suffix := path.suffix.lower()) in Image.registered_extensions() or suffix in (".heic", ".heif")


def _images_in(folder: Path) -> list[Path]:
    return [
        path
        for path in sorted(folder.rglob("*") if folder.is_dir() else ())
        if _is_image(path)
        and path.is_file()
        and not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder.parent).parts[1:])
    ]


def unlabelled_images(data: Path, renamed: Mapping[str, str], added: Collection[str]) -> list[Path]:
    """The images in a folder that has neither a manifest nor a folder named for a script."""
    if not data.is_dir() or (data / MANIFEST).exists():
        return []
    labels = _Labels(renamed, added)
    for child in filter(Path.is_dir, data.iterdir()):
        with suppress(ValueError):
            labels.code(child.name)
            return []
    return _images_in(data)


def _from_folder(folder: Path, labels: _Labels) -> list[Entry]:
    entries, problems = [], []
    for child in sorted(folder.iterdir()):
        images = [] if child.name.startswith((".", "__MACOSX")) else _images_in(child)
        try:
            entries += [Entry(path, labels.code(child.name)) for path in images]
        except ValueError as error:
            problems.append(f"{child}: {error}")
    if problems:
        raise UsageError("\n".join(problems))
    return entries


def _from_manifest(manifest: Path, labels: _Labels) -> list[Entry]:
    if _is_image(manifest):
        raise UsageError(f"{manifest} is an image; {_FORMS}")
    entries = []
    for place, record in read_records(manifest):
        try:
            entries.append(_entry(record, manifest.parent, labels))
        except KeyError as error:
            raise UsageError(f"{manifest}, {place}: the field {error} is missing") from error
        except (TypeError, ValueError) as error:
            raise UsageError(f"{manifest}, {place}: {error}") from error
    return entries


def _entry(record: Any, folder: Path, labels: _Labels) -> Entry:
    if not isinstance(record, dict):
        raise ValueError("expected an object with 'file' and 'script'")
    record = _fields(record)
    if _whole(record.get("schema", _MANIFEST_SCHEMA)) != _MANIFEST_SCHEMA:
        raise ValueError(f"it has schema {record['schema']!r}, and this scriptnet reads {_MANIFEST_SCHEMA}")
    path = _path(record["file"], folder)
    level: Any = str(record.get("level", "")).strip().lower() or None
    if level not in (None, *get_args(Level)):
        raise ValueError(f"'level' must be page, line or word, not {level!r}")
    if (rotation := _whole(record.get("rotation", 0))) not in (0, 90, 180, 270):
        raise ValueError(f"'rotation' must be 0, 90, 180 or 270, not {rotation!r}")
    if (page := _whole(record.get("page"))) is not None and not (isinstance(page, int) and page >= 1):
        raise ValueError(f"'page' must be a whole number from 1, not {page!r}")
    lines = _objects(record, "lines")
    words = _objects(record, "words") or [word for line in lines for word in _objects(line, "words")]
    name = str(record.get("set", ""))
    style = str(record.get("style", "")).strip().lower()
    return Entry(
        path=path,
        **labels.of(record),
        level=level or ("page" if words or lines else None),
        set=name,
        style=style or ("hand" if name.lower().startswith("hand") else "print"),
        page=page,
        rotation=rotation,
        letters=_letters(record),
        words=() if level == "word" else tuple(_truth(word, labels) for word in words),
        lines=() if level in ("word", "line") else tuple(_truth(line, labels) for line in lines),
    )


def _fields(record: Mapping[str, Any]) -> dict[str, Any]:
    """Keys may be in any letter case, and an empty field is no field."""
    return {key.strip().lower(): value for key, value in record.items() if value not in (None, "")}


def _whole(value: Any) -> Any:
    """A whole number, also where it is written "90", 90.0, "90,00" or "9E+01"; anything else as it is."""
    # Three digits after the mark are left alone, as they may be thousands.
    if re.fullmatch(r"\+?\d{1,9}([.,]\d{1,2})?([eE]\+?0?\d)?", text := str(value).strip()):
        number = float(text.replace(",", "."))
        return int(number) if number.is_integer() else value
    return value


def _path(file: Any, folder: Path) -> Path:
    """Windows writes backslashes, and macOS may store a letter and its signs decomposed."""
    if not isinstance(file, str) or "\0" in file:
        raise ValueError(f"'file' must be a path, not {file!r}")
    slashed = file.replace("\\", "/")
    spellings = (file, slashed, unicodedata.normalize("NFC", slashed), unicodedata.normalize("NFD", slashed))
    return folder / next((name for name in spellings if os.path.lexists(folder / name)), slashed)


def _objects(record: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    items = record.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise ValueError(f"'{key}' must be a list of objects with 'box' and 'script'")
    return [_fields(item) for item in items]


def _truth(record: Mapping[str, Any], labels: _Labels) -> Truth:
    try:
        box = record["box"]
        left, top, right, bottom = (round(float(value)) for value in (box if isinstance(box, list) else ()))
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"a box must be four numbers, not {record['box']!r}") from None
    if right < left or bottom < top:
        raise ValueError(f"the box {record['box']} is not left, top, right, bottom")
    return Truth((left, top, right, bottom), letters=_letters(record), **labels.of(record))


def _letters(record: Mapping[str, Any]) -> int | None:
    """Letters and digits; vowel signs and other marks belong to their letter."""
    if not isinstance(text := record.get("text"), str):
        return None
    return sum(unicodedata.category(character)[0] in "LN" for character in text) or None


def _guess_level(entries: Sequence[Entry]) -> Level:
    lines, words = [], []
    for entry in random.Random(0).sample(entries, min(len(entries), _IMAGES_TO_GUESS_FROM)):
        with suppress(InputError, StopIteration):  # reported when the entry is scored
            layout = segment(next(entry.scans()).grey, "page", entry.rotation)
            lines.append(len(layout.lines))
            words.append(sum(len(line.words) for line in layout.lines))
    if not lines or statistics.median(words) < 3:
        return "word"
    return "page" if statistics.median(lines) >= 2 else "line"
