"""One page's tags and data, and a plain TIFF made from some of them for Pillow to decode."""

import io
import struct
from collections.abc import Mapping, Sequence
from numbers import Rational
from typing import IO, Any

from PIL import TiffImagePlugin as tag

_LONG, _RATIONAL, _BYTES = 4, 5, 7
_HEADER_BYTES = 8


class Directory:
    def __init__(self, file: IO[bytes], offset: int, little_endian: bool, big: bool) -> None:
        self._file, self.little_endian, self.big = file, little_endian, big
        # Pillow knows a BigTIFF by its little-endian header alone, so the byte order is given apart.
        header = b"II+\0".ljust(16, b"\0") if big else b"II*\0".ljust(8, b"\0")
        self.tags = tag.ImageFileDirectory_v2(header, prefix=b"II" if little_endian else b"MM")
        file.seek(offset)
        self.tags.load(file)
        self.tiled = tag.TILEWIDTH in self.tags

    def numbers(self, key: int) -> tuple[Any, ...]:
        value = self.tags.get(key, ())
        return tuple(value) if isinstance(value, tuple | bytes) else (value,)

    def number(self, key: int, default: int = 1) -> int:
        return int((*self.numbers(key), default)[0])

    @property
    def size(self) -> tuple[int, int]:
        if tag.IMAGEWIDTH not in self.tags or tag.IMAGELENGTH not in self.tags:
            raise ValueError("it states no size")
        return self.number(tag.IMAGEWIDTH), self.number(tag.IMAGELENGTH)

    def spans(self) -> list[tuple[int, int]]:
        """The start and length of each strip or tile."""
        starts = self.numbers(tag.TILEOFFSETS) or self.numbers(tag.STRIPOFFSETS)
        lengths = self.numbers(tag.TILEBYTECOUNTS) or self.numbers(tag.STRIPBYTECOUNTS)
        return list(zip(starts, lengths, strict=False))

    def repacked(self, tags: Mapping[int, Any], spans: Sequence[tuple[int, int]]) -> IO[bytes]:
        """A little-endian TIFF of one page, with these tags and these strips or tiles."""
        size = self._file.seek(0, io.SEEK_END)
        packed = io.BytesIO()
        packed.seek(_HEADER_BYTES)
        places = {}  # blank tiles may share their data
        for start, length in dict.fromkeys(spans):
            if start + length > size:
                raise EOFError
            if packed.tell() + length > size + _HEADER_BYTES:
                raise ValueError("its strips overlap")
            self._file.seek(start)
            places[start, length] = packed.tell()
            packed.write(self._file.read(length))
        tiled = tag.TILEWIDTH in tags
        layout = {
            tag.TILEOFFSETS if tiled else tag.STRIPOFFSETS: tuple(places[span] for span in spans),
            tag.TILEBYTECOUNTS if tiled else tag.STRIPBYTECOUNTS: tuple(length for _, length in spans),
        }
        _end_with_directory(packed, {**tags, **layout})
        return packed


def _end_with_directory(file: IO[bytes], tags: Mapping[int, Any]) -> None:
    entries = []
    for key, value in sorted(tags.items()):
        kind, count, data = _encoded(value)
        if len(data) > 4:
            place = file.tell()
            file.write(data)
            data = struct.pack("<I", place)
        entries.append(struct.pack("<HHI4s", key, kind, count, data))
    place = file.tell()
    file.write(struct.pack("<H", len(entries)) + b"".join(entries) + bytes(4))
    file.seek(0)
    file.write(b"II*\0" + struct.pack("<I", place))
    file.seek(0)


def _encoded(value: Any) -> tuple[int, int, bytes]:
    if isinstance(value, bytes):
        return _BYTES, len(value), value
    values = value if isinstance(value, tuple) else (value,)
    if all(isinstance(number, int) for number in values):
        return _LONG, len(values), struct.pack(f"<{len(values)}I", *values)
    ratios = [number if isinstance(number, Rational) else tag.IFDRational(round(number)) for number in values]
    return _RATIONAL, len(values), b"".join(struct.pack("<II", r.numerator, r.denominator) for r in ratios)
