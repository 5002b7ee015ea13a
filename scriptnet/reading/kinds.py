"""Tell a file's format by its first bytes, as extensions are often wrong."""

import io
import re
from typing import IO

HEAD_BYTES = 1024
NAMES = "PNG, JPEG, TIFF, BMP, GIF, WebP, JPEG 2000, PNM, HEIC, AVIF and PDF"
PAGED = ("PDF", "TIFF")
_SUFFIXES = re.compile(
    r"\.(a?png|jpe?g|jpe|jfif|tiff?|bmp|gif|webp|jp[2fx]|j2[kc]|p[bgpn]m|hei[cf]|avif|pdf|djvu?|jxl)\Z", re.I
)
# The keys are Pillow's names for the formats.
_SIGNATURES = {
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "PDF": rb"(\xef\xbb\xbf)?\s*%PDF-",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "GIF": rb"GIF8[79]a",
    "WEBP": rb"RIFF....WEBP",
    "JPEG2000": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "PPM": rb"P[1-6](\s|#[^\n]*\n)+\d+(\s|#[^\n]*\n)+\d+\s",
    "AVIF": rb"....ftyp(avi[fs]|mif1.{4,16}avif)",
    "HEIF": rb"....ftyp(hei[cxms]|hev[cx]|m[is]f1)",
}
_ENDINGS = {"JPEG": b"\xff\xd9", "JPEG2000": b"\xff\xd9", "PNG": b"IEND", "PDF": b"%%EOF"}
_ANY = re.compile(b"|".join(b"(?P<%b>%b)" % (k.encode(), v) for k, v in _SIGNATURES.items()), re.DOTALL)


def sniff(head: bytes) -> str | None:
    """The format that a file's first `HEAD_BYTES` announce."""
    if match := _ANY.match(head):
        return match.lastgroup
    # Viewers accept a PDF after a mail or web header. An archive that holds one is not a PDF.
    before, found, after = head.partition(b"%PDF-")
    return "PDF" if found and b"\0" not in before and re.search(rb"\d 0 obj", after) else None


def is_cut_off(file: IO[bytes], kind: str) -> bool:
    """Whether a file lacks its format's ending. Decoders mostly say only that something is broken."""
    size = file.seek(0, io.SEEK_END)
    if kind == "WEBP":
        file.seek(4)
        return int.from_bytes(file.read(4), "little") + 8 > size
    file.seek(max(0, size - 1024))
    return _ENDINGS.get(kind, b"") not in file.read()


def named_as_document(name: str) -> bool:
    """Whether the extension promises pages, so that a file without any deserves an error."""
    return _SUFFIXES.search(name) is not None
