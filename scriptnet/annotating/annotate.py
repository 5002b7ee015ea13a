"""One layout file: read it, label its parts from their images, and give it back with scripts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from scriptnet.annotating import limits, outlines
from scriptnet.annotating.images import ImageSearch
from scriptnet.annotating.layouts import layout_in
from scriptnet.annotating.markup import Markup
from scriptnet.annotating.parts import LayoutPage, Part
from scriptnet.annotating.placing import place
from scriptnet.arrays import Floats
from scriptnet.boxes import Answers, is_outside
from scriptnet.errors import InputError
from scriptnet.labelling import voting
from scriptnet.pipeline import Pipeline
from scriptnet.reading import Scan
from scriptnet.results import Label, Level
from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.segmentation.given import Shape

_Warn = Callable[[str], object]


@dataclass(frozen=True)
class Annotated:
    data: bytes
    pages: tuple[Label, ...]
    warnings: tuple[str, ...]


def annotate(
    data: bytes,
    path: Path,
    pipeline: Pipeline,
    images: ImageSearch,
    keep: bool,
    restart_clock: Callable[[], object] = lambda: None,
) -> Annotated:
    """Errors and warnings are the rest of a sentence that starts with the file's name.

    `restart_clock` is called before and after each page.
    """
    markup = Markup(data)
    layout = layout_in(markup)
    warnings: list[str] = []
    restart_clock()
    for scan, page in zip(images.scans(path, layout.pages), layout.pages, strict=True):
        _label(page, scan, pipeline, warnings.append)
        restart_clock()
    layout.mark(keep)
    return Annotated(markup.edited(), tuple(page.part.label for page in layout.pages), tuple(warnings))


class _Shapes:
    """Only the smallest parts that have a place are looked at; the ones around them count their votes."""

    def __init__(self, page: LayoutPage, scan: Scan, warn: _Warn) -> None:
        self._scan, self._placing = scan, place(page, scan, warn)
        self._room = limits.MAX_COVER * scan.width * scan.height
        self._numbers: dict[tuple[bytes, Level | None], int] = {}
        self.shapes: list[Shape] = []
        self.of: dict[Part, list[int]] = {}  # the shapes that speak for each part
        self._gather(page.part, None, False)

    def _gather(self, part: Part, line: Floats | None, alone: bool) -> list[int]:
        scan = self._scan
        points = outlines.polygon(part, self._placing, scan)
        if points is not None and is_outside(Shape(points), scan.width, scan.height):
            raise InputError(f"has a box outside its image {scan.source}: {part.element}", "outside")
        around = None if part.level == "page" else points
        found = [n for child in part.children for n in self._gather(child, around, len(part.children) == 1)]
        if points is not None and not found:
            if part.level != "word":
                found = [self._number(points, part.level)]
            else:
                # Many tools put a whole line into one word, and a word's box can hold more than it should.
                points = points if line is None else outlines.within_line(points, line)
                found = [self._number(points, "line" if alone else None)]
        self.of[part] = list(dict.fromkeys(found))
        return found

    def _number(self, points: Floats, level: Level | None) -> int:
        """Some tools give every word its line's box, which is then looked at once."""
        number = self._numbers.setdefault((points.tobytes(), level), len(self.shapes))
        if number == len(self.shapes):
            self.shapes.append(Shape(points, level))
            left, top, right, bottom = Shape(points.clip(0, (self._scan.width, self._scan.height))).box
            self._room -= (right - left) * (bottom - top)
            if self._room < 0:
                raise limits.exceeded(limits.MAX_COVER, f"times the area of {self._scan.source} in its boxes")
        return number


def _label(page: LayoutPage, scan: Scan, pipeline: Pipeline, warn: _Warn) -> None:
    found = _Shapes(page, scan, warn)
    has_words = any(part.level in ("line", "word") for part in page.part.walk())
    image = scan.source if scan.number == 1 else f"{scan.source} page {scan.number}"
    if found.shapes:
        answers = Answers(pipeline, scan, found.shapes)
        for part in page.part.walk():
            if found.of[part]:
                votes = answers.votes(found.of[part])
                _set(part, voting.elect(votes), voting.shares(votes))
            for child in part.children:  # for those with no place
                child.label, child.second = part.label, part.second
    else:
        whole = pipeline.label(scan)
        for part in page.part.walk():
            _set(part, Label(script=whole.script, confidence=whole.confidence), whole.shares)
    if has_words and page.part.label.script == NO_TEXT:
        warn(f"has lines or words where {image} shows no text; check that this is its image")
    elif has_words and not found.shapes:
        warn(f"gives its text no places, so all of it has the script of {image} as a whole")


def _set(part: Part, label: Label, shares: Mapping[str, float]) -> None:
    part.label = label
    part.second = next((code for code in shares if code not in (label.script, COMMON)), None)
