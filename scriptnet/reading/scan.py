"""What reading hands to the rest of the pipeline."""

from collections.abc import Callable
from dataclasses import dataclass, field

from scriptnet.arrays import Colour, Grey
from scriptnet.reading.colour import no_colour
from scriptnet.results import PageWarning


@dataclass(frozen=True)
class Scan:
    """One page in grey.

    `width` and `height` are the size that results speak of. `grey` may have another size (a fax
    stretched to square pixels, a huge photo decoded smaller); boxes are scaled back.

    `colour()` decodes the page again, in RGB on the pixels of `grey`, or gives None for a page without
    hue. It keeps no pixels between calls. It holds the page's file open for as long as it may need it.
    """

    grey: Grey
    source: str
    number: int
    width: int
    height: int
    dpi: float | None = None
    warnings: tuple[PageWarning, ...] = ()
    exif_orientation: int = 1  # already applied
    colour: Callable[[], Colour | None] = field(default=no_colour, compare=False, repr=False)
