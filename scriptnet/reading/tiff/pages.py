"""The pages of a TIFF, each opened by itself so that a bad one costs no other."""

import io
import struct
from typing import IO, Any, cast

from scriptnet.reading.raster import Raster
from scriptnet.reading.tiff.decoding import decode, suits_pillow
from scriptnet.reading.tiff.directory import Directory

_SUBFILE_TYPE = 254
_PREVIEW_OR_MASK = 0b101


class TiffPages:
    def __init__(self, file: IO[bytes], max_pixels: int) -> None:
        self._file, self._max_pixels = file, max_pixels
        self._size = file.seek(0, io.SEEK_END)
        file.seek(0)
        header = file.read(16)
        big = b"+" in header[2:4]
        self._order = "<" if header.startswith(b"II") else ">"
        self._signature = header[: 8 if big else 4]
        self._pointer, self._tally, self._entry = ("Q", "Q", 20) if big else ("I", "H", 12)
        self._pages = self._find_pages()
        self.count = len(self._pages)

    def page(self, index: int) -> Raster:
        offset = self._pages[index]
        self._next_directory(offset)  # raises if the file ends within this one
        page = self._directory(offset)
        try:
            return decode(
                page, cast(IO[bytes], _Reheaded(self._file, self._header(offset))), self._max_pixels
            )
        except (OSError, ValueError, SyntaxError, RuntimeError) as error:
            if max(map(sum, page.spans()), default=0) > self._size:
                raise EOFError from error
            raise

    def is_everyday(self) -> bool:
        """Whether it has one page, within the limit, in strips of a plain layout."""
        if self.count != 1:
            return False
        page = self._directory(self._pages[0])
        return page.size[0] * page.size[1] <= self._max_pixels and not page.tiled and suits_pillow(page)

    def _find_pages(self) -> list[int]:
        """Where each page's directory starts. A chain that breaks ends with a page that will say so."""
        is_page: dict[int, bool] = {}
        offset = self._number(len(self._signature), self._pointer)
        while offset and offset not in is_page:
            is_page[offset] = True
            try:
                following = self._next_directory(offset)
            except EOFError:
                break
            kind = self._directory(offset).tags.get(_SUBFILE_TYPE)
            is_page[offset] = not (isinstance(kind, int) and kind & _PREVIEW_OR_MASK)
            offset = following
        return [offset for offset, wanted in is_page.items() if wanted] or list(is_page)[:1]

    def _next_directory(self, offset: int) -> int:
        entries = self._number(offset, self._tally) * self._entry
        return self._number(offset + struct.calcsize(self._order + self._tally) + entries, self._pointer)

    def _number(self, offset: int, code: str) -> int:
        shape = struct.Struct(self._order + code)
        if offset + shape.size > self._size:
            raise EOFError
        self._file.seek(offset)
        return shape.unpack(self._file.read(shape.size))[0]

    def _header(self, offset: int) -> bytes:
        return self._signature + struct.pack(self._order + self._pointer, offset)

    def _directory(self, offset: int) -> Directory:
        return Directory(self._file, offset, self._order == "<", self._pointer == "Q")


class _Reheaded:
    """The file, with a header that names another directory as the first."""

    def __init__(self, file: IO[bytes], header: bytes) -> None:
        self._file, self._header = file, header

    def read(self, size: int = -1) -> bytes:
        start = self._file.tell()
        data = self._file.read(size)
        patch = self._header[start : start + len(data)]
        return patch + data[len(patch) :] if patch else data

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)
