"""What reading hands to the rest of the pipeline."""

from dataclasses import dataclass

from scriptnet.arrays import Grey
from scriptnet.results import PageWarning


@dataclass(frozen=True)
class Scan:
    """One page in grey.

    `width` and `height` are the size that results speak of. `grey` may have another size (a fax
    stretched to square pixels, a huge photo decoded smaller); boxes are scaled back.
    """

    grey: Grey
    source: str
    number: int
    width: int
    height: int
    dpi: float | None = None
    warnings: tuple[PageWarning, ...] = ()
