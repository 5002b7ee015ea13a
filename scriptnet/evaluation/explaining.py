"""Pictures of why a method gave a word or a line its label."""

from collections.abc import Sequence

from scriptnet import methods
from scriptnet.errors import InputError, UsageError
from scriptnet.methods.panels import Card, draw, grey_panel
from scriptnet.methods.protocol import Classifier, Unit
from scriptnet.pipeline import Pipeline
from scriptnet.reading import Scan
from scriptnet.results import Level
from scriptnet.scripts import describe
from scriptnet.segmentation import Segment, segment

__all__ = ["Card", "draw", "explain"]


def explain(
    scan: Scan,
    method: str,
    classifier: Classifier,
    level: Level = "page",
    points: Sequence[tuple[int, int]] = (),
    limit: int = 4,
) -> list[Card]:
    """A card for the word or line nearest to each point, or without points for the first `limit`."""
    pipeline = Pipeline(classifier, context=False)
    lines = segment(scan.grey, level, pipeline.label(scan, level, "page").rotation).lines
    if not lines:
        raise InputError(f"{scan.source}, page {scan.number}: there is no text to explain", "blank")
    by_line = "word" not in classifier.units or (level == "line" and "line" in classifier.units)
    unit: Unit = "line" if by_line else "word"
    regions: Sequence[Segment] = lines if by_line else [word for line in lines for word in line.words]
    scale = scan.width / scan.grey.shape[1], scan.height / scan.grey.shape[0]
    boxes = [[round(edge * by) for edge, by in zip(r.box, scale * 2, strict=True)] for r in regions]
    for x, y in points:
        if not (0 <= x < scan.width and 0 <= y < scan.height):
            raise UsageError(f"{x},{y} is outside {scan.source}, which is {scan.width} by {scan.height}")
    cards = []
    for index in [_nearest(boxes, *point) for point in points] or range(min(limit, len(regions))):
        crop = regions[index].crop()
        label = pipeline.label_crops([crop], unit)[0]
        sureness = "" if label.confidence is None else f", confidence {label.confidence:.3f}"
        title = f"{describe(label.script).name} ({label.script}){sureness}"
        place = f"{method}, {unit} {index + 1} of {len(regions)}, box {' '.join(map(str, boxes[index]))}"
        panels, notes = methods.part(method, "explain").explain(classifier, crop, unit)
        cards.append(Card(label.script, title, place, [grey_panel("the crop", crop), *panels], notes))
    return cards


def _nearest(boxes: list[list[int]], x: int, y: int) -> int:
    gaps = [max(left - x, 0, x - right) + max(top - y, 0, y - bottom) for left, top, right, bottom in boxes]
    return gaps.index(min(gaps))
