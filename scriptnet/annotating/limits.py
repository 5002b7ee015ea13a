"""The largest layout that is read. Below these, time grows in proportion to size."""

from scriptnet.errors import InputError

MAX_MEGABYTES = 64
MAX_ELEMENTS = 1_000_000
MAX_ATTRIBUTES = 5_000_000
MAX_DEPTH = 100
MAX_PAGE_PARTS = 40_000  # regions, lines and words: room for a broadsheet in small print
MAX_POINTS = 20_000  # of one outline; tracing every pixel around a region gives about half as many
MAX_COVER = 16  # times its own area; the upright boxes of lines that slant by 30 degrees reach about 10


def exceeded(limit: int, what: str) -> InputError:
    """`what` ends the sentence "FILE has more than 100 ..."."""
    return InputError(f"has more than {limit:,} {what}, which is the limit", "too-complex")
