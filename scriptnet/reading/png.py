"""Leave out the metadata of a PNG that Pillow refuses for its length."""

import io
import struct
import zlib
from typing import IO

from PIL.PngImagePlugin import MAX_TEXT_CHUNK

_SIGNATURE_BYTES = 8
_TEXT = (b"tEXt", b"zTXt", b"iTXt")
_ORIENTING = (b"Raw profile type exif\0", b"XML:com.adobe.xmp\0")


def without_metadata(file: IO[bytes]) -> IO[bytes]:
    """A copy with no colour profile, and no text but the short kinds that may hold the orientation."""
    file.seek(0)
    copy = io.BytesIO()
    copy.write(file.read(_SIGNATURE_BYTES))
    while len(head := file.read(8)) == 8:
        length, kind = struct.unpack(">I4s", head)
        if kind == b"iCCP" or (kind in _TEXT and length > MAX_TEXT_CHUNK):
            file.seek(length + 4, io.SEEK_CUR)
            continue
        data = file.read(length + 4)  # with its checksum
        if kind not in _TEXT or (data.startswith(_ORIENTING) and _unpacks_small(kind, data)):
            copy.write(head + data)
    return copy


def _unpacks_small(kind: bytes, data: bytes) -> bool:
    rest = data.partition(b"\0")[2]
    if kind == b"tEXt" or (kind == b"iTXt" and rest.startswith(b"\0")):  # not compressed
        return True
    packed = rest[1:] if kind == b"zTXt" else rest[2:].split(b"\0", 2)[-1]
    try:
        return len(zlib.decompressobj().decompress(packed, MAX_TEXT_CHUNK)) < MAX_TEXT_CHUNK
    except zlib.error:
        return False
