"""From a grey page to its labels: segment, classify, turn upright, apply context, vote."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints
from scriptnet.errors import InputError
from scriptnet.labelling import context, voting
from scriptnet.labelling.order import order_blocks, order_words
from scriptnet.labelling.turns import Look, best_turn
from scriptnet.labelling.voting import Vote
from scriptnet.methods.protocol import Classifier, Unit, Verdicts
from scriptnet.reading.scan import Scan
from scriptnet.results import Box, Label, Level, Line, Page, Word
from scriptnet.scripts import COMMON, NO_TEXT, describe
from scriptnet.segmentation import Layout, Region, segment

_FIRST_SAMPLE = 16  # words that `detail="page"` looks at before it asks whether it is sure
_SURE_SHARE = 0.9


@dataclass(frozen=True)
class _Reading:
    """A layout with the verdicts on its words, or on a sample of them."""

    layout: Layout
    words: list[Region]
    lines: Ints
    sizes: Floats
    verdicts: Verdicts


class Pipeline:
    def __init__(self, classifier: Classifier, context: bool = True) -> None:
        self.classifier = classifier
        self._context = context
        self._labels = classifier.labels
        self._is_text = np.array([code != NO_TEXT for code in self._labels])

    def label(self, scan: Scan, level: Level = "page", detail: Level = "word") -> Page:
        try:
            reading, sureness = self._read_upright(partial(segment, scan.grey, level), level, detail)
        except InputError as error:
            raise InputError(
                f"{scan.source}, page {scan.number}: {error}", error.code, scan.number
            ) from error
        votes = self._votes(reading, level)
        cast = [vote for vote in votes if vote.script != NO_TEXT]
        label = voting.elect(cast)
        lines = () if detail == "page" else _lines(reading, votes, scan, detail)
        return Page(
            **vars(label),
            source=scan.source,
            page=scan.number,
            width=scan.width,
            height=scan.height,
            dpi=scan.dpi,
            exif_orientation=scan.exif_orientation,
            rotation=reading.layout.rotation if cast else 0,
            rotation_confidence=sureness if cast else None,
            skew=round(reading.layout.skew, 2) + 0.0 if cast else 0.0,
            shares=voting.shares(cast),
            warnings=scan.warnings,
            lines=order_blocks(lines, reading.layout.rotation)
            if describe(label.script).right_to_left
            else lines,
        )

    def label_crops(self, crops: Sequence[Grey], unit: Unit = "word") -> list[Label]:
        """Each crop by its own pixels."""
        if not crops:
            return []
        verdicts = self.classifier.classify(crops, unit)
        scores = self._trust_as_text(verdicts.scores)
        return [vote.label() for vote in self._cast(scores, scores, np.ones(len(crops)), verdicts.hand)]

    def label_layout(
        self, lay_out: Callable[[int | None], Layout]
    ) -> tuple[Layout, list[Vote], float | None]:
        """For words that someone else found: the upright layout, one vote for each of its words in order,
        and how sure the turn is. `lay_out` makes the layout for a rotation, or guesses one from None.
        """
        reading, sureness = self._read_upright(lay_out, "page", "word")
        return reading.layout, self._votes(reading, "word"), sureness

    def _read_upright(
        self, lay_out: Callable[[int | None], Layout], level: Level, detail: Level
    ) -> tuple[_Reading, float | None]:
        readings = {}

        def look(rotation: int | None) -> Look:
            reading = self._read(lay_out(rotation), level, detail)
            readings[reading.layout.rotation] = reading
            verdicts = reading.verdicts
            turns = np.zeros((len(reading.words), 3)) if verdicts.turns is None else verdicts.turns
            return Look.of(reading.layout.rotation, turns, reading.sizes * (verdicts.scores @ self._is_text))

        first = look(None if level == "page" else 0)
        if level != "page" or readings[first.rotation].verdicts.turns is None:
            return readings[first.rotation], None
        best = best_turn(first, look)
        return readings[best.rotation], best.confidence

    def _read(self, layout: Layout, level: Level, detail: Level) -> _Reading:
        words = [word for line in layout.lines for word in line.words]
        lines = np.repeat(np.arange(len(layout.lines)), [len(line.words) for line in layout.lines])
        sizes = _sizes(words, layout.rotation)
        units = self.classifier.units
        if not words:
            return _Reading(layout, words, lines, sizes, Verdicts(np.zeros((0, len(self._labels)))))
        # A handcrafted line model serves when no word is asked about; the CNN always lets words vote.
        lines_suffice = detail == "line" or (level, detail) == ("line", "page")
        if "word" not in units or ("line" in units and lines_suffice and not self.classifier.calibrated):
            of_lines = self.classifier.classify([line.crop() for line in layout.lines], "line")
            spread = (None if rows is None else rows[lines] for rows in (of_lines.hand, of_lines.turns))
            return _Reading(layout, words, lines, sizes, Verdicts(of_lines.scores[lines], *spread))
        count = _FIRST_SAMPLE if detail == "page" and self.classifier.calibrated else len(words)
        while True:
            # Steps of the golden ratio spread over the page without falling in step with its lines.
            spots = np.arange(count) * 0.618034 % 1 * len(words) if count < len(words) else range(len(words))
            picked = np.unique(np.array(spots, int))
            sample = [words[index] for index in picked]
            verdicts = self.classifier.classify([word.crop() for word in sample], "word")
            if count >= len(words) or self._is_sure(verdicts, sizes[picked]):
                return _Reading(layout, sample, lines[picked], sizes[picked], verdicts)
            count *= 4

    def _is_sure(self, verdicts: Verdicts, sizes: Floats) -> bool:
        amounts = (sizes @ verdicts.scores)[[code not in (COMMON, NO_TEXT) for code in self._labels]]
        return amounts.max(initial=0) > _SURE_SHARE * max(amounts.sum(), 0.7 * sizes.sum())

    def _votes(self, reading: _Reading, level: Level) -> list[Vote]:
        alone, sizes = reading.verdicts.scores, reading.sizes
        if level != "page":
            alone = self._trust_as_text(alone)
        settled = alone
        if self._context and len(alone):
            calibrated = self.classifier.calibrated
            settled = context.settle(alone, self._labels, sizes, reading.lines) if calibrated else alone
        return self._cast(settled, alone, sizes, reading.verdicts.hand)

    def _trust_as_text(self, scores: Floats) -> Floats:
        """The user said that the image is a word or a line, so only strong evidence says it is not."""
        scores = scores * np.where(self._is_text, 1, 0.05)
        return scores / scores.sum(axis=1, keepdims=True)

    def _cast(self, settled: Floats, alone: Floats, sizes: Floats, hand: Floats | None) -> list[Vote]:
        rows, best = np.arange(len(settled)), settled.argmax(axis=1)
        nothing = [None] * len(rows)
        calibrated = self.classifier.calibrated
        return list(
            map(
                Vote,
                [self._labels[index] for index in best],
                sizes.tolist(),
                settled[rows, best].tolist() if calibrated else nothing,
                alone[rows, best].tolist() if calibrated else nothing,
                nothing if hand is None else hand.tolist(),
            )
        )


def _sizes(words: Sequence[Region], rotation: int) -> Floats:
    """The amount of text in each word: its length in word heights, so that a headline counts no more."""
    boxes = np.array([word.box for word in words], float).reshape(-1, 4)
    length, height = (boxes[:, 2:] - boxes[:, :2]).clip(min=1).T[:: -1 if rotation % 180 else 1]
    return length / np.maximum(height, np.median(height)) if len(words) else length


def _lines(reading: _Reading, votes: list[Vote], scan: Scan, detail: Level) -> tuple[Line, ...]:
    x, y = scan.width / scan.grey.shape[1], scan.height / scan.grey.shape[0]

    def shown(box: Box) -> Box:
        left, top = int(box[0] * x), int(box[1] * y)
        return left, top, max(left + 1, round(box[2] * x)), max(top + 1, round(box[3] * y))

    lines = []
    rows = zip(reading.lines.tolist(), reading.words, votes, strict=True)
    for number, row in groupby((item for item in rows if item[2].script != NO_TEXT), lambda item: item[0]):
        _, regions, cast = zip(*row, strict=True)
        label = voting.elect(cast)
        words = [Word(**vars(v.label()), box=shown(r.box)) for r, v in zip(regions, cast, strict=True)]
        left, top, right, bottom = zip(*(word.box for word in words), strict=True)
        line = Line(
            **vars(label),
            box=(min(left), min(top), max(right), max(bottom)),
            block=reading.layout.lines[number].block,
        )
        lines.append(replace(line, words=order_words(words, label.script)) if detail == "word" else line)
    return tuple(lines)
