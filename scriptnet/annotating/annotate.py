"""One layout file: read it, label its parts from their images, and give it back with scripts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from scriptnet.annotating import images
from scriptnet.annotating.alto import Alto
from scriptnet.annotating.baselines import around_baseline
from scriptnet.annotating.hocr import Hocr
from scriptnet.annotating.markup import Markup
from scriptnet.annotating.page import PageXml
from scriptnet.annotating.parts import Format, Part, Sheet
from scriptnet.annotating.placing import place
from scriptnet.arrays import Floats
from scriptnet.boxes import Answers, is_outside
from scriptnet.errors import InputError
from scriptnet.labelling import voting
from scriptnet.pipeline import Pipeline
from scriptnet.reading import Scan
from scriptnet.results import Label
from scriptnet.scripts import COMMON
from scriptnet.segmentation.given import Shape, corners

NOT_A_LAYOUT = "not-a-layout"
_FORMATS: dict[str, Callable[[Markup], Format]] = {"PcGts": PageXml, "alto": Alto}
_THINNEST_LINE = 4  # pixels; a thinner polygon only stands in for a baseline


@dataclass(frozen=True)
class Annotated:
    data: bytes
    pages: tuple[Label, ...]
    warnings: tuple[str, ...]


def annotate(
    data: bytes, path: Path, pipeline: Pipeline, given: Sequence[Path], keep: bool, max_pixels: int
) -> Annotated:
    """Errors and warnings are the rest of a sentence that starts with the file's name."""
    markup = Markup(data)
    layout = _FORMATS.get(markup.root.name, Hocr)(markup)
    if not layout.sheets and markup.root.name in _FORMATS:
        raise InputError("has no pages", "empty")
    if not layout.sheets:
        raise InputError("is not PAGE, ALTO or hOCR", NOT_A_LAYOUT)
    warnings: list[str] = []
    for scan, sheet in zip(images.scans(path, layout.sheets, given, max_pixels), layout.sheets, strict=True):
        _label(sheet, scan, pipeline, warnings.append)
    layout.mark(keep)
    return Annotated(markup.edited(), tuple(sheet.part.label for sheet in layout.sheets), tuple(warnings))


def _label(sheet: Sheet, scan: Scan, pipeline: Pipeline, warn: Callable[[str], object]) -> None:
    placing = place(sheet, scan, warn)
    shapes: list[Shape] = []
    spans: dict[Part, range] = {}  # the shapes that speak for each part

    def gather(part: Part, alone: bool) -> None:
        """Only the smallest parts that have a place are looked at; the ones around them count their votes."""
        first = len(shapes)
        for child in part.children:
            gather(child, len(part.children) == 1)
        points = _polygon(part, placing, scan)
        if points is not None and is_outside(Shape(points), scan.width, scan.height):
            raise InputError(f"has a box outside its image {scan.source}: {part.element}", "outside")
        if points is not None and len(shapes) == first:
            # Many tools put a whole line into one word, and a word's box can hold more than it should.
            shapes.append(Shape(points, ("line" if alone else None) if part.level == "word" else part.level))
        spans[part] = range(first, len(shapes))

    gather(sheet.part, False)
    if not shapes:
        shapes.append(Shape(corners((0, 0, scan.width, scan.height)), "page"))
        spans[sheet.part] = range(1)
    answers = Answers(pipeline, scan, shapes)
    for part in sheet.part.walk():
        votes = answers.votes(spans[part])
        part.label = voting.elect(votes)
        part.second = next(
            (code for code in voting.shares(votes) if code not in (part.label.script, COMMON)), None
        )
        for child in part.children:
            spans[child] = spans[child] or spans[part]


def _polygon(part: Part, placing: Callable[[Floats], Floats], scan: Scan) -> Floats | None:
    points = None if part.outline is None else placing(part.outline)
    outline = np.zeros((1, 2), np.float32) if points is None else points.astype(np.float32)
    thickness = 2 * cv2.contourArea(outline) / max(cv2.arcLength(outline, True), 1)
    if part.baseline is not None and thickness < _THINNEST_LINE:
        return around_baseline(placing(part.baseline), scan)
    # Tools write zeros, or -1, for a word whose place they do not know.
    return points if np.ptp(outline, axis=0).all() else None
