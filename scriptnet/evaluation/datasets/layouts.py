"""PAGE, ALTO and hOCR files that state scripts."""

from collections.abc import Sequence
from pathlib import Path

from scriptnet.annotating.stated import StatedBox, StatedPage, is_layout, read_stated
from scriptnet.errors import InputError
from scriptnet.evaluation.datasets.entries import Entry, TrueBox, joined
from scriptnet.evaluation.datasets.folders import files_in
from scriptnet.evaluation.datasets.labels import Labels
from scriptnet.scripts import UNKNOWN


def read(data: Path, labels: Labels) -> list[Entry]:
    """From one layout, or all in a folder. A page that several of them describe counts once."""
    entries: dict[tuple[Path, int], Entry] = {}
    for layout in files_in(data, is_layout) if data.is_dir() else [data]:
        try:
            for page in read_stated(layout):
                if entry := _entry(page, labels):
                    entries.setdefault((page.image.resolve(), page.number), entry)
        except InputError as error:
            entries[layout, 0] = Entry(layout, UNKNOWN, "page", error=error)
    return list(entries.values())


def _entry(page: StatedPage, labels: Labels) -> Entry | None:
    def truths(parts: Sequence[StatedBox]) -> list[TrueBox]:
        return [TrueBox(part.box, **labels.of(part.script)) for part in parts if part.script]

    words, lines = [], []
    for line in page.lines:
        words += (own := truths(line.words))
        stated = next(iter(truths([line])), None)
        if own and len(own) == len(line.words):
            lines.append(joined(own, stated=stated))
        elif stated:
            lines.append(stated)
    whole = TrueBox((0, 0, 0, 0), **labels.of(page.script)) if page.script else None
    if not (whole := joined(lines or words, stated=whole) if lines or words else whole):
        return None
    return Entry(
        page.image,
        whole.script,
        other=whole.other,
        style="print",
        page=page.number,
        words=tuple(words),
        lines=tuple(lines),
    )
