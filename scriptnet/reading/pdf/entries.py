"""The entries of a page that PDFium has no call for, read with pikepdf."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, Any, BinaryIO, cast

import pikepdf

Size = tuple[int, int]

# PDFium draws files that pikepdf rejects, and entries may be of any type. Such a page keeps the defaults.
_DAMAGE = (pikepdf.PdfError, pikepdf.PasswordError, AttributeError, LookupError, TypeError, ValueError)


@dataclass
class Entries:
    unit: float = 1.0  # points to a unit of the page's coordinates
    masks: dict[Size, Size] = field(default_factory=dict)  # for images of a size, their finest mask's
    veiled: bool = False  # something may be painted through a soft mask that belongs to no image

    def note(self, drawn: Any) -> None:
        """Take in a page, a form or an image."""
        for mask in drawn.get("/SMask"), drawn.get("/Mask"):
            if isinstance(mask, pikepdf.Stream):
                size = _size(drawn)
                self.masks[size] = max(self.masks.get(size, size), _size(mask), key=lambda s: s[0] * s[1])
        states = _resources(drawn, "/ExtGState")
        self.veiled |= any(isinstance(_entry(state, "/SMask"), pikepdf.Dictionary) for state in states)


class EntryReader:
    def __init__(self, file: IO[bytes]) -> None:
        self._pdf: pikepdf.Pdf | None = None
        self._shared: dict[tuple[int, int], Entries] = {}
        with suppress(*_DAMAGE):
            file.seek(0)
            self._pdf = pikepdf.open(cast(BinaryIO, file))

    def of_page(self, index: int) -> Entries:
        entries = Entries()
        if self._pdf is None:
            return entries
        with suppress(*_DAMAGE):
            page = self._pdf.pages[index].obj
            if (unit := float(page.get("/UserUnit", 1))) > 0:
                entries.unit = unit
            listed = self._of_listed(page)
            entries.masks, entries.veiled = dict(listed.masks), listed.veiled
            appearances = [_entry(_entry(note, "/AP"), "/N") for note in page.get("/Annots") or ()]
            for drawn in page, *_with_their_parts(appearances):
                entries.note(drawn)
        return entries

    def close(self) -> None:
        if self._pdf is not None:
            self._pdf.close()

    def _of_listed(self, page: Any) -> Entries:
        """Some programs give every page one list of all the file's images, which is read only once."""
        resources = _entry(page, "/Resources")
        lists = [part for part in (_entry(resources, "/XObject"), resources) if hasattr(part, "objgen")]
        key = next((part.objgen for part in lists if part.is_indirect), page.objgen)
        if key not in self._shared:
            entries = Entries()
            for drawn in _with_their_parts(_resources(page, "/XObject")):
                entries.note(drawn)
            self._shared = {key: entries}
        return self._shared[key]


def _with_their_parts(waiting: list[Any]) -> Iterator[Any]:
    """These forms and images and those that they can draw, once each."""
    seen = set()
    while waiting:
        stream = waiting.pop()
        if isinstance(stream, pikepdf.Stream) and stream.objgen not in seen:
            seen.add(stream.objgen)
            yield stream
            waiting += _resources(stream, "/XObject")


def _resources(owner: Any, kind: str) -> list[Any]:
    named = _entry(_entry(owner, "/Resources"), kind)
    return [value for _, value in named.items()] if isinstance(named, pikepdf.Dictionary) else []


def _entry(owner: Any, key: str) -> Any:
    return owner.get(key) if isinstance(owner, pikepdf.Dictionary | pikepdf.Stream) else None


def _size(image: Any) -> Size:
    return int(image.get("/Width", 1)), int(image.get("/Height", 1))
