"""What every output format provides."""

from collections.abc import Callable
from dataclasses import dataclass

from scriptnet.results import Failure, Page


@dataclass(frozen=True)
class Format:
    """A document is `head`, then one piece for each page or failure, then `tail`.

    `page` gets the result, its place in the document (from 0), and the JPEG of
    `writers.pictures.thumbnail` if `needs_picture` is set. Pieces are valid Unicode.
    """

    suffix: str
    page: Callable[[Page, int, bytes | None], str]
    failure: Callable[[Failure], str] = lambda _: ""
    head: str = ""
    tail: str = ""
    one_page_a_file: bool = False
    needs_picture: bool = False
