"""Open a source, choose its decoder, and turn whatever goes wrong into an error that names it."""

import io
import os
import weakref
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any, Protocol

import numpy as np
from PIL import Image

from scriptnet.arrays import Colour
from scriptnet.errors import InputError, UsageError
from scriptnet.reading import colour, kinds
from scriptnet.reading.limits import DEFAULT_MAX_PIXELS
from scriptnet.reading.locks import imported
from scriptnet.reading.raster import ArrayPage, ImagePage, PicturePage, Raster
from scriptnet.reading.scan import Scan
from scriptnet.reading.selection import Selection

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | Image.Image | np.ndarray

_SMALL_BYTES = 1 << 20  # such a file is read at once, so that thousands of crops hold no open files
_CUT_OFF = ("truncated", "not enough", "unexpected end", "end of file", "incomplete")
_UNSUPPORTED = ("unsupported", "not supported", "cannot handle", "unknown pixel mode")


class Decoder(Protocol):
    """Its errors are the rest of a sentence that starts with the file's name: "is empty"."""

    count: int

    def page(self, index: int) -> Raster: ...


class _Opened:
    """A decoder whose file is closed when the last document or scan that uses it goes."""

    def __init__(self, source: Source, max_pixels: int) -> None:
        with ExitStack() as stack:
            self.decoder = _decoder(source, max_pixels, stack)
            if not self.decoder.count:
                raise InputError("has no pages", "empty")
            weakref.finalize(self, stack.pop_all().close)

    def colour(self, raster: Raster, place: str, number: int) -> Colour | None:
        with explained(place, number):
            return colour.matched(raster.colour(), raster.grey)


class Document:
    """An open source whose pages can be read in any order. Not for sharing between threads."""

    def __init__(self, source: Source, name: str | None = None, max_pixels: int = DEFAULT_MAX_PIXELS) -> None:
        self.name = _name_of(source) if name is None else name
        with explained(self.name):
            self._opened: _Opened | None = _Opened(source, max_pixels)
        self.count = self._opened.decoder.count

    def page(self, number: int) -> Scan:
        if self._opened is None:
            raise ValueError(f"{self.name} is closed")
        with explained(self.place(number), number):
            raster = self._opened.decoder.page(number - 1)
        fields: dict[str, Any] = dict(vars(raster))
        if raster.colour is not colour.no_colour:
            fields["colour"] = partial(self._opened.colour, raster, self.place(number), number)
        return Scan(**fields, source=self.name, number=number)

    def place(self, number: int) -> str:
        return self.name if self.count == 1 else f"{self.name} page {number}"

    def close(self) -> None:
        """Scans that were read stay whole."""
        self._opened = None


def read(
    source: Source,
    *,
    pages: str | int | Iterable[int] | None = None,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    name: str | None = None,
) -> Iterator[Scan | InputError]:
    """Yield the chosen pages in order.

    A source that cannot be opened raises InputError. A bad page is yielded as one, and the rest follow.
    """
    selection = Selection.parse(pages)
    document = Document(source, name, max_pixels)
    try:
        for number in selection.numbers(document.count, document.name):
            try:
                yield document.page(number)
            except InputError as error:
                yield error
    finally:
        document.close()


@contextmanager
def explained(place: str, page: int | None = None) -> Iterator[None]:
    """Raise any failure to read `place` as an InputError."""
    try:
        yield
    except UsageError:
        raise
    except Exception as error:  # decoders raise nearly every built-in type on damaged data
        code, reason = _cause(error)
        raise InputError(f"{place} {reason}", code, page) from error


def _cause(error: Exception) -> tuple[str, str]:
    if isinstance(error, InputError):
        return error.code, str(error)
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "not-found", "does not exist"
    if isinstance(error, OSError) and error.strerror:
        return "unreadable", f"cannot be read: {error.strerror.lower()}"
    if isinstance(error, MemoryError | Image.DecompressionBombError):
        return "too-large", "is too large for the memory available"
    detail = " ".join(str(error).split()) or type(error).__name__
    if isinstance(error, EOFError) or any(sign in detail.lower() for sign in _CUT_OFF):
        return "truncated", "is cut off: the file ends too early"
    if isinstance(error, NotImplementedError) or any(sign in detail.lower() for sign in _UNSUPPORTED):
        return "unsupported", f"is a variant of its format that scriptnet does not read: {detail}"
    return "corrupt", f"is corrupt: {detail}"


def _name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    name = getattr(source, "name", None) or getattr(source, "filename", None)
    if isinstance(name, str):
        return name
    return (
        "<array>"
        if isinstance(source, np.ndarray)
        else "<image>"
        if isinstance(source, Image.Image)
        else "<bytes>"
    )


def _decoder(source: Any, max_pixels: int, stack: ExitStack) -> Decoder:
    if isinstance(source, np.ndarray):
        return ArrayPage(source, max_pixels)
    if isinstance(source, Image.Image):
        return PicturePage(source, max_pixels)
    file = _binary_file(source, stack)
    head = file.read(kinds.HEAD_BYTES)
    file.seek(0)
    if not head:
        raise InputError("is empty", "empty")
    kind = kinds.sniff(head)
    if kind is None:
        raise InputError(f"is not in a format that scriptnet reads ({kinds.NAMES})", "unsupported")
    # Imported here, so that a run pays only for the formats that it meets.
    if kind == "PDF":
        pdf = imported("scriptnet.reading.pdf.pages").PdfPages(file, max_pixels)
        stack.callback(pdf.close)
        return pdf
    if kind == "TIFF":
        return imported("scriptnet.reading.tiff.pages").TiffPages(file, max_pixels)
    return ImagePage(file, kind, max_pixels)


def _binary_file(source: Any, stack: ExitStack) -> IO[bytes]:
    """A file that can seek, with the document at its start."""
    if isinstance(source, bytes | bytearray | memoryview):
        return io.BytesIO(source)
    if isinstance(source, str | os.PathLike):
        with Path(os.fsdecode(source)).open("rb") as file:
            return _binary_file(file, stack)
    if isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
        raise UsageError(
            f"cannot read a {type(source).__name__}; give a path, bytes, binary file, PIL image or array"
        )
    # Decoders go to the descriptor of a file, which for a wrapper such as gzip's holds other bytes.
    plain = isinstance(getattr(source, "raw", None), io.FileIO) and source.seekable() and source.tell() == 0
    if not plain or 0 < os.fstat(source.fileno()).st_size <= _SMALL_BYTES:
        return io.BytesIO(source.read())
    file = stack.enter_context(os.fdopen(os.dup(source.fileno()), "rb"))  # the caller may close theirs
    file.seek(0)
    return file
