"""How large a page may be."""

from scriptnet.errors import InputError

DEFAULT_MAX_PIXELS = 250_000_000
# A larger page is analysed at a reduced size, so that one within the limit fits in 4 GB.
WORKING_PIXELS = 100_000_000


def check_size(width: int, height: int, max_pixels: int) -> None:
    if width <= 0 or height <= 0:
        raise InputError("has no pixels", "empty")
    if width * height > max_pixels:
        raise InputError(
            f"is too large: {width} x {height} pixels is over the limit of {max_pixels:,} (--max-pixels)",
            "too-large",
        )
