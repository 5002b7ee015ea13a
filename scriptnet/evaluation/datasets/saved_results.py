"""The JSON lines that `identify` wrote, perhaps corrected since. The words are the truth."""

from collections.abc import Iterable
from pathlib import Path

from scriptnet import saved
from scriptnet.errors import InputError, UsageError
from scriptnet.evaluation.datasets import fields
from scriptnet.evaluation.datasets.entries import Entry, TrueBox, joined
from scriptnet.evaluation.datasets.labels import Labels
from scriptnet.results import Line, Word
from scriptnet.scripts import NO_TEXT


def read(results: Path, labels: Labels) -> list[Entry]:
    # A page that was identified again, as in results that were joined, counts once.
    pages: dict[tuple[str, int], tuple[Entry, bool]] = {}
    try:
        for page in saved.read(results):
            if isinstance(page, saved.SavedPage):
                key = page.source, page.page
                if page.checked or key not in pages or not pages[key][1]:
                    pages[key] = _entry(page, results, labels), page.checked
    except InputError as error:
        raise UsageError(str(error)) from error
    return only_checked(pages.values())


def only_checked(pages: Iterable[tuple[Entry, bool]]) -> list[Entry]:
    """If a person went over any page, the others are only the model's own answers."""
    pages = list(pages)
    return [entry for entry, checked in pages if checked] or [entry for entry, _ in pages]


def _entry(page: saved.SavedPage, results: Path, labels: Labels) -> Entry:
    def truth(part: Line | Word) -> TrueBox:
        return TrueBox(part.box, **labels.of(part.script, part.other))

    words, lines = [], []
    for line in page.lines:
        words += (own := [truth(word) for word in line.words])
        turn = page.rotation if line.rotation is None else line.rotation
        lines.append(joined(own, turn + 90 * line.vertical, truth(line)) if own else truth(line))
    whole = TrueBox((0, 0, page.width, page.height), **labels.of(page.script, page.other))
    whole = joined(words, page.rotation, whole) if words else whole
    return Entry(
        path=fields.path(page.source, [Path(), results.parent]),
        script=whole.script,
        other=whole.other,
        style=page.style or "print",
        page=page.page,
        rotation=page.rotation,
        words=(*words, *(TrueBox(word.box, NO_TEXT) for word in page.not_text)),
        lines=tuple(lines),
        size=(page.width, page.height),
    )
