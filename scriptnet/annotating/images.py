"""Finds the image, and the page of it, that each page of a layout describes."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from scriptnet.annotating.parts import Sheet
from scriptnet.batch.progress import counted
from scriptnet.errors import InputError
from scriptnet.reading import Document, Scan

_NO_NAME = ("", "-", "stdin", "unknown")  # the last three are Tesseract's
_SUFFIXES = (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2", ".webp", ".bmp", ".pdf")


def scans(layout: Path, sheets: Sequence[Sheet], given: Sequence[Path], max_pixels: int) -> Iterator[Scan]:
    """One for each sheet. `given` is nothing, a folder to look in, one file, or a file for each sheet."""
    if len(given) > 1 and len(given) != len(sheets):
        raise InputError(f"has {counted(len(sheets), 'page')}, and --image is given {len(given)} times")
    if given and not given[0].is_dir():
        paths = list(given) if len(given) > 1 else [given[0]] * len(sheets)
    else:
        paths = [_find(layout, sheet.image, given[0] if given else None) for sheet in sheets]
    for path, group in groupby(zip(paths, sheets, strict=True), lambda pair: pair[0]):
        try:
            with closing(Document(path, max_pixels=max_pixels)) as document:
                for number in _numbers([sheet.number for _, sheet in group], document):
                    yield document.page(number)
        except InputError as error:
            raise InputError(f"cannot be annotated: its image {error}", error.code) from error


def _find(layout: Path, name: str, folder: Path | None) -> Path:
    """Transkribus and OCR-D keep layouts one folder below; a name may be from another machine, or a URL."""
    names = [] if name in _NO_NAME else [name, unquote(name.removeprefix("file://")).replace("\\", "/")]
    last = [PureWindowsPath(name).name for name in names]
    near = [layout.parent, Path(), layout.absolute().parent.parent]
    if folder:
        places = [folder / name for name in names + last if not Path(name).is_absolute()]
    else:
        places = [base / name for base in near for name in names]
        places += [base / name for base in near[::2] for name in last]
    if folder or not names:
        # A folder of copies may hold them in another format. `scan.alto.xml` goes with `scan.png`.
        stems = [*(Path(name).stem for name in last), layout.stem, Path(layout.stem).stem]
        suffixes = (*_SUFFIXES, *map(str.upper, _SUFFIXES))
        places += [(folder or layout.parent) / (stem + suffix) for stem in stems for suffix in suffixes]
    # Unlike `Path.is_file`, this bears with names that the system refuses.
    if found := next(filter(os.path.isfile, places), None):
        return found
    if folder:
        raise InputError(f"has no image in {folder}{f': it names {name}' if names else ''}", "not-found")
    missing = f"names the image {name}, which is not found" if names else "names no image"
    raise InputError(f"{missing}; give the image or its folder with --image", "not-found")


def _numbers(stated: list[int | None], document: Document) -> list[int]:
    numbers = [number for number in stated if number and number <= document.count]
    if len(set(numbers)) == len(stated):
        return numbers
    # A page of a book carries its number in the book, though its image is a file of its own.
    if len(stated) == document.count or (len(stated) < document.count and not any(stated)):
        return list(range(1, len(stated) + 1))
    wanted = f"page {stated[0]}" if len(stated) == 1 else f"{len(stated)} pages; give --image for each"
    raise InputError(
        f"{document.name} has {counted(document.count, 'page')}, and the layout describes {wanted}"
    )
