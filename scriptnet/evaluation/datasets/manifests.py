"""A record for each image: a manifest in JSON, or a table with a row an image."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, get_args

from scriptnet.errors import UsageError
from scriptnet.evaluation.datasets import fields
from scriptnet.evaluation.datasets.entries import Entry, TrueBox, letters_in
from scriptnet.evaluation.datasets.fields import Record
from scriptnet.evaluation.datasets.labels import Labels
from scriptnet.results import Level


def read(manifest: Path, records: Iterable[tuple[str, Any]], labels: Labels) -> list[Entry]:
    entries = []
    for place, record in records:
        with fields.checking(manifest, place):
            entries.append(_entry(record, manifest.parent, labels))
    return entries


def refuse_repeats(table: Path, places: Sequence[str], entries: Sequence[Entry]) -> None:
    """Several rows for one page are its words or lines, and none of them is the page's label."""
    seen: dict[tuple[Path, str], dict[int | None, str]] = defaultdict(dict)
    for place, entry in zip(places, entries, strict=True):
        pages = seen[entry.path, entry.set]
        # A row with no page stands for every page.
        same = [pages.get(entry.page), pages.get(None)] if entry.page else pages.values()
        if earlier := next(filter(None, same), None):
            raise UsageError(
                f"{table}, {place}: a second row for the same page of {entry.path}, after {earlier}; "
                "keep one row a page, or give each word its box in the columns left, top, right and bottom"
            )
        pages[entry.page] = place


def _entry(record: Any, folder: Path, labels: Labels) -> Entry:
    if not isinstance(record, dict):
        raise ValueError("expected an object with 'file' and 'script'")
    record = _stated(record)
    fields.check_schema(record)
    path = fields.path(record["file"], [folder])
    level: Any = str(record.get("level", "")).strip().lower() or None
    if level not in (None, *get_args(Level)):
        raise ValueError(f"'level' must be page, line or word, not {level!r}")
    lines = _objects(record, "lines")
    words = _objects(record, "words") or [word for line in lines for word in _objects(line, "words")]
    name = str(record.get("set", ""))
    return Entry(
        path=path,
        **labels.of(record["script"], record.get("other")),
        level=level or ("page" if words or lines else None),
        set=name,
        style=fields.style(record.get("style"), name),
        page=fields.page(record),
        rotation=fields.rotation(record),
        letters=letters_in(record.get("text")),
        words=() if level == "word" else _truths(words, labels),
        lines=() if level in ("word", "line") else _truths(lines, labels),
    )


def _stated(record: Record) -> dict[str, Any]:
    """Keys may be in any letter case, and an empty field is no field."""
    return {key.strip().lower(): value for key, value in record.items() if value not in (None, "")}


def _objects(record: Record, key: str) -> list[dict[str, Any]]:
    items = record.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise ValueError(f"'{key}' must be a list of objects with 'box' and 'script'")
    return [_stated(item) for item in items]


def _truths(records: Iterable[Record], labels: Labels) -> tuple[TrueBox, ...]:
    """A box with no script is unlabelled."""
    return tuple(
        TrueBox(
            fields.box(record["box"]),
            letters=letters_in(record.get("text")),
            **labels.of(record["script"], record.get("other")),
        )
        for record in records
        if "script" in record
    )
