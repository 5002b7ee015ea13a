"""How large a page may be."""

from scriptnet.errors import InputError

DEFAULT_MAX_PIXELS = 250_000_000
# A larger page is analysed at a reduced size, so that one within the limit fits in 4 GB.
WORKING_PIXELS = 100_000_000
_MOST_BYTES = 8 * DEFAULT_MAX_PIXELS  # four channels of 16 bits, at the default limit


def check_size(width: int, height: int, max_pixels: int) -> None:
    if width <= 0 or height <= 0:
        raise InputError("has no pixels", "empty")
    if width * height > max_pixels:
        raise InputError(
            f"is too large: {width} x {height} pixels is over the limit of {max_pixels:,} (--max-pixels)",
            "too-large",
        )


def check_bytes(count: int) -> None:
    """A pixel may have any number of samples, so the limit on pixels does not bound the memory."""
    if count > _MOST_BYTES:
        raise InputError(f"is too large: its samples take {count:,} bytes, over {_MOST_BYTES:,}", "too-large")
