"""Finds the image, and the page of it, that each page of a layout describes."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from scriptnet.annotating import numbering
from scriptnet.annotating.numbering import last_name, spellings
from scriptnet.annotating.parts import LayoutPage
from scriptnet.batch.progress import counted
from scriptnet.errors import InputError
from scriptnet.reading import DEFAULT_MAX_PIXELS, Document, Scan, Selection

_SUFFIXES = (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2", ".webp", ".bmp", ".pdf")


@dataclass(frozen=True)
class ImageSearch:
    """`given` is nothing, a folder to look in, one file, or a file for each page of the layout.

    `pages` says which pages of that file the layout describes.
    """

    given: tuple[Path, ...] = ()
    pages: Selection | None = None
    max_pixels: int = DEFAULT_MAX_PIXELS

    def scans(self, layout: Path, pages: Sequence[LayoutPage]) -> Iterator[Scan]:
        """One for each of the layout's pages."""
        for path, group in groupby(zip(self._paths(layout, pages), pages, strict=True), lambda pair: pair[0]):
            own = [page for _, page in group]
            try:
                with closing(Document(path, max_pixels=self.max_pixels)) as document:
                    for number in numbering.numbers(layout, own, document, self.pages):
                        yield document.page(number)
            except InputError as error:
                raise InputError(f"cannot be matched to its image: {error}", error.code) from error

    def _paths(self, layout: Path, pages: Sequence[LayoutPage]) -> list[Path]:
        given = self.given
        if len(given) > 1 and len(given) != len(pages):
            raise InputError(f"has {counted(len(pages), 'page')}, and --image is given {len(given)} times")
        if given and not given[0].is_dir():
            return list(given) if len(given) > 1 else [given[0]] * len(pages)
        names = dict.fromkeys(page.image for page in pages)
        found = {name: _find(layout, name, given[0] if given else None) for name in names}
        return [found[page.image] for page in pages]


def _find(layout: Path, name: str, folder: Path | None) -> Path:
    # Unlike `Path.is_file`, this bears with names that the system refuses.
    if found := next(filter(os.path.isfile, _places(layout, name, folder)), None):
        return found
    named = bool(spellings(name))
    if folder:
        raise InputError(f"has no image in {folder}{f': it names {name}' * named}", "not-found")
    missing = f"names the image {name}, which is not found" if named else "names no image"
    raise InputError(f"{missing}; give the image or its folder with --image", "not-found")


def _places(layout: Path, name: str, folder: Path | None) -> Iterator[Path]:
    """Transkribus and OCR-D keep layouts one folder below; a name may be from another machine, or a URL."""
    names = spellings(name)
    if page := numbering.page_in_name(name):  # the picture of the page, or else the document that it is from
        names += spellings(page[0])
    last = list(map(last_name, names))
    near = [layout.parent, Path(), layout.absolute().parent.parent]
    if folder:
        yield from (folder / name for name in names + last if not Path(name).is_absolute())
    else:
        yield from (base / name for base in near for name in names)
        yield from (base / name for base in near[::2] for name in last)
    if folder or not names:
        # A folder of copies may hold them in another format. `scan.alto.xml` goes with `scan.png`.
        stems = [*(Path(name).stem for name in last), layout.stem, Path(layout.stem).stem]
        suffixes = (*_SUFFIXES, *map(str.upper, _SUFFIXES))
        yield from ((folder or layout.parent) / (stem + suffix) for stem in stems for suffix in suffixes)
