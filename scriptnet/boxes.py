"""Checks another detector's boxes or polygons, and answers each of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.assembly import about
from scriptnet.errors import InputError, UsageError
from scriptnet.labelling import voting
from scriptnet.labelling.voting import Vote
from scriptnet.methods.protocol import Classifier
from scriptnet.ordering.words import order_words
from scriptnet.pipeline import Pipeline
from scriptnet.reading import Scan
from scriptnet.results import Box, Level, Line, Page, Word
from scriptnet.scripts import NO_TEXT
from scriptnet.segmentation.given import GivenPage, Shape, corners


def read_shapes(boxes: Iterable[Any], level: Level | None) -> list[Shape]:
    if not isinstance(boxes, Iterable):
        raise UsageError("boxes must be a list of boxes or polygons")
    shapes = [Shape(_points(box, f"boxes[{index}]"), level) for index, box in enumerate(boxes)]
    if shapes and 0 < max(shape.points.max() for shape in shapes) <= 1:
        raise UsageError("the boxes are fractions of the page; multiply them by its width and height")
    return shapes


def _points(box: Any, name: str) -> Floats:
    try:
        points = np.asarray(box, float).reshape(-1, 2)
    except (TypeError, ValueError):
        points = np.zeros((0, 2))
    if len(points) < 2 or not np.isfinite(points).all():
        raise UsageError(f"{name} is neither (left, top, right, bottom) nor a list of points: {box!r}")
    if len(points) == 2 and (points[1] < points[0]).any():
        raise UsageError(f"{name} ends before it starts; a box is (left, top, right, bottom): {box!r}")
    return corners(points.ravel().tolist()) if len(points) == 2 else points


def is_outside(shape: Shape, width: float, height: float) -> bool:
    """Whether the shape misses the page. An empty box on its edge does not."""
    left, top, right, bottom = shape.box
    misses = right <= 0 or bottom <= 0 or left >= width or top >= height
    return misses and (min(left, top) < 0 or right > width or bottom > height)


class Answers:
    """The words in each shape, labelled with the context of them all."""

    def __init__(self, pipeline: Pipeline, scan: Scan, shapes: Sequence[Shape]) -> None:
        self._scale = np.array(scan.grey.shape[::-1]) / (scan.width, scan.height)
        scaled = [replace(shape, points=shape.points * self._scale) for shape in shapes]
        self._given = GivenPage(scan.grey, scaled, partial(_is_upside_down, pipeline.classifier))
        self._found: list[list[tuple[Box, Vote]]] = [[] for _ in shapes]
        self.rotation, self.rotation_confidence = 0, None
        if not shapes:
            return
        layout, votes, sureness = pipeline.label_layout(self._given.lay_out)
        words = [word for line in layout.lines for word in line.words]
        for index, word, vote in zip(self._given.owners[layout.rotation], words, votes, strict=True):
            if vote.script != NO_TEXT:
                self._found[index].append((word.box, vote))
        if any(self._found):
            self.rotation, self.rotation_confidence = layout.rotation, sureness

    def votes(self, indices: Iterable[int]) -> list[Vote]:
        return [vote for index in indices for _, vote in self._found[index]]

    def words(self, index: int) -> list[Word]:
        return [vote.word(Shape(corners(box) / self._scale).box) for box, vote in self._found[index]]

    def runs(self) -> list[list[int]]:
        """The shapes in the order given, parted wherever the next one lies on another line."""
        rows = {index: number for number, row in enumerate(self._given.rows(self.rotation)) for index in row}
        return [list(run) for _, run in groupby(sorted(rows), rows.get)]


def label_shapes(pipeline: Pipeline, scan: Scan, shapes: Sequence[Shape], as_lines: bool) -> Page:
    """A page with a word for each shape, or a line for each, in the order given."""
    for index, shape in enumerate(shapes):
        if is_outside(shape, scan.width, scan.height):
            place = f"outside the image of {scan.width} x {scan.height} pixels"
            raise InputError(
                f"{scan.source}: boxes[{index}], {shape.box}, is {place}", "outside", scan.number
            )
    answers = Answers(pipeline, scan, shapes)

    def box_of(run: list[int]) -> Box:
        return Shape(
            np.vstack([shapes[index].points for index in run]).clip(0, (scan.width, scan.height))
        ).box

    lines = []
    for run in [[index] for index in range(len(shapes))] if as_lines else answers.runs():
        label = voting.elect(answers.votes(run))
        if as_lines:
            words = order_words(answers.words(run[0]), label.script)
        else:
            words = tuple(Word(**vars(voting.elect(answers.votes([i]))), box=box_of([i])) for i in run)
        lines.append(Line(**vars(label), box=box_of(run), words=words))
    votes = answers.votes(range(len(shapes)))
    return Page(
        **vars(voting.elect(votes)),
        **about(scan),
        rotation=answers.rotation,
        rotation_confidence=answers.rotation_confidence,
        shares=voting.shares(votes),
        warnings=scan.warnings,
        lines=tuple(lines),
    )


def _is_upside_down(classifier: Classifier, crops: list[Grey]) -> bool:
    turns = classifier.classify(crops, "word").turns if "word" in classifier.units else None
    return turns is not None and bool(turns[:, 1].sum() > turns[:, 0].sum())
