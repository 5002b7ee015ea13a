"""Labelled images, from a manifest or from a folder of `<label>/<image>`."""

import json
import random
import statistics
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args

from PIL import Image

from scriptnet.errors import InputError, UsageError
from scriptnet.reading import read
from scriptnet.reading.scan import Scan
from scriptnet.results import Box, Level
from scriptnet.scripts import is_code, resolve
from scriptnet.segmentation import segment
from scriptnet.textfiles import read_text

MANIFEST = "manifest.jsonl"
_MANIFEST_SCHEMA = 1
_IMAGES_TO_GUESS_FROM = 9


@dataclass(frozen=True)
class Truth:
    """A boxed word or line. `letters` is None where the text is not given."""

    box: Box
    script: str
    letters: int | None = None


@dataclass(frozen=True)
class Entry:
    """One labelled file. The label holds for all its pages unless `page` names one."""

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

    def scans(self) -> Iterator[Scan]:
        page = self.page or (1 if self.words or self.lines else None)
        for scan in read(self.path, pages=None if page is None else [page]):
            if isinstance(scan, InputError):
                raise scan
            yield scan


class _Labels:
    """Turns a data set's names for scripts into codes."""

    def __init__(self, renamed: Mapping[str, str], added: Collection[str]) -> None:
        self._added = {code: code for code in added}
        self._renamed = {name.strip().lower(): resolve(to, self._added) for name, to in renamed.items()}

    def code(self, name: object, any_code: bool = False) -> str:
        if not isinstance(name, str):
            raise ValueError(f"the script must be a code or a name, not {name!r}")
        with suppress(UsageError):
            return self._renamed.get(name.strip().lower()) or resolve(name, self._added)
        if any_code and is_code(name):
            return name
        raise ValueError(f"unknown script {name!r}; say which it is with --map '{name}=SCRIPT', or '=other'")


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
        raise UsageError(f"{data} holds no labelled images; give a manifest, or a folder of <label>/<image>")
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
        groups[entry.set, entry.level, entry.script].append(index)
    chance = random.Random(0)
    kept = (chance.sample(group, limit) if 0 < limit < len(group) else group for group in groups.values())
    return [entries[index] for index in sorted(index for group in kept for index in group)]


def _is_image(path: Path) -> bool:
    return (suffix := path.suffix.lower()) in Image.registered_extensions() or suffix in (".heic", ".heif")


def _from_folder(folder: Path, labels: _Labels) -> list[Entry]:
    entries, problems = [], []
    for child in sorted(folder.iterdir()):
        images = [
            path
            for path in sorted(child.rglob("*") if child.is_dir() else ())
            if _is_image(path)
            and path.is_file()
            and not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
        ]
        try:
            entries += [Entry(path, labels.code(child.name)) for path in images]
        except ValueError as error:
            problems.append(f"{child}: {error}")
    if problems:
        raise UsageError("\n".join(problems))
    return entries


def _from_manifest(manifest: Path, labels: _Labels) -> list[Entry]:
    if _is_image(manifest):
        raise UsageError(f"{manifest} is an image; give a manifest, or a folder of <label>/<image>")
    entries = []
    # Not splitlines: JSON text may hold separators such as U+2028.
    for number, line in enumerate(read_text(manifest).split("\n"), 1):
        if not line.strip():
            continue
        try:
            entries.append(_entry(json.loads(line.strip().lstrip("\ufeff")), manifest.parent, labels))
        except json.JSONDecodeError as error:
            hint = "a manifest has one JSON object a line"
            raise UsageError(f"{manifest}, line {number}: not JSON ({error.msg}); {hint}") from error
        except KeyError as error:
            raise UsageError(f"{manifest}, line {number}: the field {error} is missing") from error
        except (TypeError, ValueError) as error:
            raise UsageError(f"{manifest}, line {number}: {error}") from error
    return entries


def _entry(record: Any, folder: Path, labels: _Labels) -> Entry:
    if not isinstance(record, dict):
        raise ValueError("expected an object with 'file' and 'script'; a manifest has one a line")
    record = {key: value for key, value in record.items() if value is not None}
    if record.get("schema", _MANIFEST_SCHEMA) not in (_MANIFEST_SCHEMA, str(_MANIFEST_SCHEMA)):
        raise ValueError(f"it has schema {record['schema']!r}, and this scriptnet reads {_MANIFEST_SCHEMA}")
    if not isinstance(file := record["file"], str) or not file or "\0" in file:
        raise ValueError(f"'file' must be a path, not {file!r}")
    path = folder / file
    if "\\" in file and not path.exists():
        path = folder / file.replace("\\", "/")
    level: Any = str(record.get("level", "")).strip().lower() or None
    if level not in (None, *get_args(Level)):
        raise ValueError(f"'level' must be page, line or word, not {level!r}")
    if (rotation := record.get("rotation", 0)) not in (0, 90, 180, 270):
        raise ValueError(f"'rotation' must be 0, 90, 180 or 270, not {rotation!r}")
    if (page := record.get("page")) is not None and not (isinstance(page, int) and page >= 1):
        raise ValueError(f"'page' must be a whole number from 1, not {page!r}")
    lines = _objects(record, "lines")
    words = _objects(record, "words") or [word for line in lines for word in _objects(line, "words")]
    name = str(record.get("set", ""))
    return Entry(
        path=path,
        script=labels.code(record["script"], any_code=True),
        level=level or ("page" if words or lines else None),
        set=name,
        style=str(record.get("style") or ("hand" if name.lower().startswith("hand") else "print")),
        page=page,
        rotation=int(rotation),
        letters=_letters(record),
        words=() if level == "word" else tuple(_truth(word, labels) for word in words),
        lines=() if level in ("word", "line") else tuple(_truth(line, labels) for line in lines),
    )


def _objects(record: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    items = record.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise ValueError(f"'{key}' must be a list of objects with 'box' and 'script'")
    return items


def _truth(record: Mapping[str, Any], labels: _Labels) -> Truth:
    try:
        left, top, right, bottom = (round(value) for value in record["box"])
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"a box must be four numbers, not {record['box']!r}") from None
    if right < left or bottom < top:
        raise ValueError(f"the box {record['box']} is not left, top, right, bottom")
    return Truth((left, top, right, bottom), labels.code(record["script"], any_code=True), _letters(record))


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
