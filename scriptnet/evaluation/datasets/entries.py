"""A labelled image, whatever form its labels came in."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from scriptnet.errors import InputError
from scriptnet.reading import read
from scriptnet.reading.scan import Scan
from scriptnet.results import Box, Level
from scriptnet.scripts import COMMON, NO_TEXT

# A stated label stands while it has this much of the text that the leading script has. Methods weigh
# words a little differently, and a near tie is no correction.
_NEAR_TIE = 0.8


@dataclass(frozen=True)
class TrueBox:
    """A boxed word or line. `letters` is None where the text is not given."""

    box: Box
    script: str
    letters: int | None = None
    other: str | None = None


@dataclass(frozen=True)
class Entry:
    """One labelled file. The label holds for all its pages unless `page` names one.

    `other` is the code of a `Zzzz` script, where the data gives it. `size` is the width and height
    that the image had when its boxes were found. An entry with an `error` stands for labels that
    could not be read, and is reported as an unreadable image is.
    """

    path: Path
    script: str
    level: Level | None = None
    set: str = ""
    style: str = ""
    page: int | None = None
    rotation: int = 0
    letters: int | None = None
    words: tuple[TrueBox, ...] = ()
    lines: tuple[TrueBox, ...] = ()
    other: str | None = None
    size: tuple[int, int] | None = None
    error: InputError | None = None

    def scans(self) -> Iterator[Scan]:
        if self.error:
            raise self.error
        page = self.page or (1 if self.words or self.lines else None)
        for scan in read(self.path, pages=None if page is None else [page]):
            if isinstance(scan, InputError):
                raise scan
            if self.size not in (None, (scan.width, scan.height)):
                was = " by ".join(map(str, self.size or ()))
                raise InputError(
                    f"{self.path} is {scan.width} by {scan.height} pixels, but its labels are for {was}",
                    "resized",
                    scan.number,
                )
            yield scan


def letters_in(text: object) -> int | None:
    """Letters and digits; vowel signs and other marks belong to their letter."""
    if not isinstance(text, str):
        return None
    return sum(unicodedata.category(character)[0] in "LN" for character in text) or None


def joined(parts: Sequence[TrueBox], rotation: int = 0, stated: TrueBox | None = None) -> TrueBox:
    """The line or page that these make up. It has the script of most of its text, and Zyyy only if no other.

    `stated` is its label before any of the parts were corrected.
    """
    lefts, tops, rights, bottoms = zip(*(part.box for part in parts), strict=True)
    box = stated.box if stated else (min(lefts), min(tops), max(rights), max(bottoms))
    text = [part for part in parts if part.script != NO_TEXT]
    if not (text := [part for part in text if part.script != COMMON] or text):
        return TrueBox(box, NO_TEXT)
    extents = [sides(part.box, rotation) for part in text]
    usual = max(1, median(across for _, across in extents))
    amounts: dict[tuple[str, str | None], float] = defaultdict(float)
    by_script: dict[str, float] = defaultdict(float)
    for part, (along, across) in zip(text, extents, strict=True):
        amounts[part.script, part.other] += (amount := along / max(across, usual))
        by_script[part.script] += amount
    script = max(by_script, key=by_script.__getitem__)
    if stated and stated.script in by_script and by_script[stated.script] >= _NEAR_TIE * by_script[script]:
        script = stated.script
    _, other = max((name for name in amounts if name[0] == script), key=amounts.__getitem__)
    return TrueBox(box, script, other=other)


def sides(box: Box, rotation: int = 0) -> tuple[int, int]:
    """A box's extent along its line of writing, and across it."""
    width, height = box[2] - box[0], box[3] - box[1]
    return (height, width) if rotation % 180 else (width, height)
