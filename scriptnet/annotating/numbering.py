"""Which pages of a PDF or TIFF a layout describes. Pages look alike, so a doubt is a refusal."""

import re
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from scriptnet.annotating.parts import LayoutPage
from scriptnet.batch.progress import counted
from scriptnet.errors import InputError
from scriptnet.reading import Document, Selection

_NO_NAME = ("", "-", "stdin", "unknown")  # the last three are Tesseract's
_LONGEST_NAME = 4096
# eScriptorium's `book.pdf_page_3.png`, and the standard link `book.pdf#page=3`. Both count from 1.
_PAGE_OF_DOCUMENT = re.compile(r"(.*\.(?:pdf|tiff?))(?:_page_|#page=)(\d{1,9})(?!\d)", re.I)


def spellings(name: str) -> list[str]:
    """An image's name as the layout has it, and as a path if it is a URL or from Windows."""
    if name in _NO_NAME or len(name) > _LONGEST_NAME:
        return []
    return [name, unquote(name.removeprefix("file://")).replace("\\", "/")]


def last_name(name: str) -> str:
    return PureWindowsPath(name).name


def page_in_name(name: str) -> tuple[str, int] | None:
    """The document and its page, if the name says both."""
    match = _PAGE_OF_DOCUMENT.match(name[:_LONGEST_NAME])
    return (match[1], int(match[2])) if match else None


def numbers(
    layout: Path, pages: Sequence[LayoutPage], document: Document, chosen: Selection | None
) -> list[int]:
    """For each of the layout's pages, its page of the document."""
    every = list(range(1, document.count + 1))
    if chosen:
        found = chosen.numbers(document.count, document.name)
        if len(found) != len(pages):
            counts = f"{counted(len(found), 'page')} of {document.name}, and the layout has {len(pages)}"
            raise InputError(f"--pages selects {counts}", "mismatch")
        return found
    named = [page_in_name(page.image) or page_in_name(layout.name * (len(pages) == 1)) for page in pages]
    if all(named) and (document.count > 1 or any(_is_named(name[0], document) for name in named if name)):
        found = [name[1] for name in named if name]
        if absent := set(found).difference(every):
            raise _mismatch(document, f"describes page {min(absent)}")
        return found
    stated = [page.number for page in pages if page.number and page.number <= document.count]
    usable = len(set(stated)) == len(pages)
    if len(pages) == document.count:
        # A page of a book carries its number in the book, though its image is a file of its own.
        return stated if usable else every
    if len(pages) > document.count:
        raise _mismatch(document, f"describes {len(pages)} pages; give --image for each")
    if usable and _count_in_document(pages, document):
        return stated
    raise _mismatch(document, "does not say for sure which it describes; give that with --pages")


def _count_in_document(pages: Sequence[LayoutPage], document: Document) -> bool:
    """Whether the stated numbers are of this document's pages, and not of images taken from it."""
    names = {page.image for page in pages}
    if all(_is_named(name, document) for name in names) or len(names) == 1 < len(pages):
        return True
    if [page.number for page in pages] == [1]:  # as every tool says that was given one image
        return False
    # An image's own number may count from 0 or from 1, so it can only raise a doubt.
    digits = [re.findall(r"\d{1,9}", Path(last_name(page.image[:_LONGEST_NAME])).stem) for page in pages]
    return all(not own or int(own[-1]) == page.number for page, own in zip(pages, digits, strict=True))


def _is_named(name: str, document: Document) -> bool:
    """A copy of a PDF or TIFF in the other format counts."""
    path = Path(document.name)
    lasts = [Path(last_name(spelling)) for spelling in spellings(name)]
    return any(
        last.name == path.name
        or (last.stem == path.stem and last.suffix.lower() in (".pdf", ".tif", ".tiff"))
        for last in lasts
    )


def _mismatch(document: Document, layout_says: str) -> InputError:
    has = f"{document.name} has {counted(document.count, 'page')}"
    return InputError(f"{has}, and the layout {layout_says}", "mismatch")
