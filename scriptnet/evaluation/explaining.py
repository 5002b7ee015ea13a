"""Pictures of why a method gave a word or a line its label."""

from collections.abc import Callable, Sequence

import numpy as np

from scriptnet import methods
from scriptnet.arrays import Grey
from scriptnet.assembly import shown
from scriptnet.errors import InputError, UsageError
from scriptnet.evaluation.matching import overlap
from scriptnet.methods.panels import Card, grey_panel
from scriptnet.methods.protocol import Unit
from scriptnet.pipeline import Pipeline, cut
from scriptnet.reading import Scan
from scriptnet.results import Box, Level, Line, Page, Word
from scriptnet.scripts import describe


def explain(
    scan: Scan,
    method: str,
    pipeline: Pipeline,
    level: Level = "page",
    points: Sequence[tuple[int, int]] = (),
    limit: int = 4,
) -> list[Card]:
    """A card for the word or line of `identify` nearest to each point, or else for its first `limit`."""
    for x, y in points:
        if not (0 <= x < scan.width and 0 <= y < scan.height):
            raise UsageError(f"{x},{y} is outside {scan.source}, which is {scan.width} by {scan.height}")
    page, units = pipeline.label(scan, level), pipeline.classifier.units
    unit: Unit = "line" if "word" not in units or (level == "line" and "line" in units) else "word"
    items: Sequence[Word | Line] = page.lines if unit == "line" else page.words
    if not items:
        raise InputError(f"{scan.source}, page {scan.number}: there is no text to explain", "blank")
    boxes, crops = _crops(scan, pipeline, level, page, unit)
    cards = []
    for index in [_nearest(items, *point) for point in points] or range(min(limit, len(items))):
        item = items[index]
        fits = overlap(np.array(item.box, float), np.array(boxes, float))[1]
        crop = crops[int(fits.argmax())]()
        label = pipeline.label_crops([crop], unit)[0]
        sureness = "" if label.confidence is None else f", confidence {label.confidence:.3f}"
        title = f"{describe(label.script).name} ({label.script}){sureness}"
        place = f"{method}, {unit} {index + 1} of {len(items)}, box {' '.join(map(str, item.box))}"
        panels, notes = methods.part(method, "explain").explain(pipeline.classifier, crop, unit)
        if item.script != label.script:
            notes = [f"That is by its own pixels. On this page, identify answers {item.script}.", *notes]
        cards.append(Card(label.script, title, place, [grey_panel("the crop", crop), *panels], notes))
    return cards


def _crops(
    scan: Scan, pipeline: Pipeline, level: Level, page: Page, unit: Unit
) -> tuple[list[Box], Sequence[Callable[[], Grey]]]:
    """The box of each word or line that the method was given, and a function that cuts it out."""
    if unit == "word":
        found = pipeline.words(scan, level)[0]
        return shown(found.boxes, scan), list(found.crops)
    lines = cut(scan, level, page.rotation, pipeline.text_map).lines
    return shown(np.array([line.box for line in lines]), scan), [line.crop for line in lines]


def _nearest(items: Sequence[Word | Line], x: int, y: int) -> int:
    """Of several boxes that hold the point, the one whose middle is nearest."""
    boxes = np.array([item.box for item in items])
    outside = np.maximum(boxes[:, :2] - (x, y), (x + 1, y + 1) - boxes[:, 2:]).clip(min=0).sum(axis=1)
    off_centre = np.abs((boxes[:, :2] + boxes[:, 2:]) / 2 - (x, y)).sum(axis=1)
    return int(np.lexsort((off_centre, outside))[0])
