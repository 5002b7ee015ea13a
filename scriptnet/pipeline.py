"""The stages in order. Only here is a stage run again, for another turn of the same text."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from scriptnet import methods
from scriptnet.arrays import Colour, Grey
from scriptnet.assembly import page_of
from scriptnet.errors import InputError
from scriptnet.labelling.classifying import FirstPass, WordClassifier, without_chance_marks
from scriptnet.labelling.found import FoundWords, PageText
from scriptnet.labelling.single import verdicts_on
from scriptnet.labelling.turns import TurnScore, best_turn, page_rotation
from scriptnet.labelling.unread import unread_boxes
from scriptnet.labelling.voter import Voter
from scriptnet.labelling.voting import Vote
from scriptnet.methods.protocol import Classifier, Unit
from scriptnet.pyramid import Pyramid
from scriptnet.reading.colour import no_colour
from scriptnet.reading.scan import Scan
from scriptnet.regions import load as load_map
from scriptnet.regions.excerpt import excerpt
from scriptnet.regions.grouping import by_direction, find_regions
from scriptnet.regions.mapping import TextMap, first_step, map_page
from scriptnet.regions.texture import is_noise, is_plain
from scriptnet.results import Label, Level, Page
from scriptnet.segmentation import GENEROUS, STRICT, Layout, Steps, segment, segment_regions
from scriptnet.segmentation.vertical import as_vertical, side_by_side

if TYPE_CHECKING:
    from scriptnet.regions.network import MapNetwork

# Lays out some text at a quarter-turn, or from None at the one that the direction of its lines suggests.
Segmenter = Callable[[int | None], Layout]

_FEW_WORDS = 4
_EXCERPT_LEAD = 0.8  # of upright over the other turns, for a few bands to speak for their page


class Pipeline:
    def __init__(
        self, classifier: Classifier, context: bool = True, text_map: "MapNetwork | None" = None
    ) -> None:
        """Without a `text_map`, a page is one region."""
        self.classifier, self.text_map = classifier, text_map
        self._words, self._voter = WordClassifier(classifier, context), Voter(classifier, context)
        # Only a network that knows clutter and spaces can be given everything.
        self._steps = GENEROUS if classifier.tracer else STRICT

    @classmethod
    def load(
        cls,
        method: str = "cnn",
        model: str | Path | None = None,
        scripts: str | Iterable[str] | None = None,
        *,
        context: bool = True,
        regions: str = "learned",
        threads: int = 1,
    ) -> "Pipeline":
        return cls(methods.load(method, model, scripts, threads), context, load_map(regions, model, threads))

    def label(self, scan: Scan, level: Level = "page", detail: Level = "word") -> Page:
        text = self._read(scan, level, detail)
        return page_of(scan, text, self._voter.on_page(text.found, trusted=level != "page"), detail)

    def _read_page(self, scan: Scan, detail: Level, network: "MapNetwork | None") -> PageText:
        text_map, parts = _segmenters(scan.grey, scan.colour, network, self._steps)  # regions
        passes = [self._upright(part, detail, part is not parts[0]) for part in parts]
        words = [self._words.of_page(first) for first, _ in passes]
        turns = [0 if first.layout.vertical else first.layout.rotation for first, _ in passes]
        rotation = page_rotation(turns, [part.sizes @ self._words.text(part) for part in words])
        first, sureness = passes[turns.index(rotation) if rotation in turns else 0]
        text = PageText(found := FoundWords.join(words), rotation, first.layout.skew, sureness)
        if text_map is None or not all(first.whole for first, _ in passes):
            return text
        unread = unread_boxes(text_map.cores, found.boxes[self._words.text(found) > 0.5], scan.grey.shape)
        rules = tuple(map(tuple, text_map.rules.tolist()))
        return replace(text, unread=tuple(map(tuple, unread.tolist())), rules=rules)

    def _read(self, scan: Scan, level: Level, detail: Level) -> PageText:
        try:
            if level != "page":
                return self._read_single(scan.grey, level, detail)
            if detail == "page" and (text := self._read_excerpt(scan.grey)):
                return text
            text = self._read_page(scan, detail, self.text_map)
            return self._read_sparse(scan, detail, text) if len(text.found) <= _FEW_WORDS else text
        except InputError as error:
            raise InputError(
                f"{scan.source}, page {scan.number}: {error}", error.code, scan.number
            ) from error

    def _read_sparse(self, scan: Scan, detail: Level, text: PageText) -> PageText:
        """A page that gave a few words at most is a picture, or bare paper."""
        if not is_plain(scan.grey):
            return replace(text, found=without_chance_marks(text.found, scan.grey.shape))
        # A large word in a thin pen fades from the map, and bare paper needs none.
        whole = self._read_page(scan, detail, None) if self.text_map else text
        return max(text, whole, key=lambda text: self._words.clear_amount(text.found))

    def _read_excerpt(self, grey: Grey) -> PageText | None:
        """None unless a few bands show one script, upright. The boxes are not those of the page."""
        if not self.classifier.tracer or (bands := excerpt(grey)) is None:
            return None
        layout = _segmenters(bands, no_colour, self.text_map, self._steps, first_step(grey.size))[1][0](None)
        sample = None if layout.rotation else self._words.sampled(layout)
        if sample is None or (score := self._words.turn_score(sample)).lead < _EXCERPT_LEAD:
            return None
        return PageText(self._words.finish(sample), 0, layout.skew, score.confidence)

    def _read_single(self, grey: Grey, unit: Unit, detail: Level) -> PageText:
        layout = segment(grey, unit, 0, self._steps)
        if unit == "word" and self.classifier.tracer and layout.lines:
            word = layout.lines[0].words[0]
            verdicts = verdicts_on(self.classifier, [word.crop()], unit, [grey])
            return PageText(FoundWords.of(layout, [word], np.zeros(1, np.intp), verdicts), 0, layout.skew)
        # Of a line, the page's answer is the line's.
        first = self._words.first_pass(layout, "line" if (unit, detail) == ("line", "page") else detail)
        return PageText(self._words.finish(first), 0, layout.skew)

    def _upright(
        self, lay_out: Segmenter, detail: Level | None, against_page: bool = False
    ) -> tuple[FirstPass, float | None]:
        """The first pass at the turn that looks best, and how sure that is. No `detail` splits no word."""
        passes: dict[int, FirstPass] = {}

        def score(rotation: int | None) -> TurnScore:
            layout = lay_out(rotation)
            first = self._words.first_pass(layout, detail) if detail else self._words.as_given(layout)
            passes[layout.rotation] = first
            return self._words.turn_score(first)

        guess = score(None)
        first = passes[guess.rotation]
        if first.found.verdicts.turns is None:
            return first, None
        if detail and guess.rotation == 90:
            columns = [side_by_side(np.rot90(line.crop(), 2)) for line in first.layout.lines[:5]]
            if (han := self._words.upright_han(columns)) > max(guess.upright, guess.upside_down, 0.4):
                return self._words.as_given(as_vertical(lay_out(270)), by_lines=True), round(han, 4)
        best = best_turn(guess, score, against_page)
        return passes[best.rotation], best.confidence

    def words(self, scan: Scan, level: Level) -> tuple[FoundWords, list[Vote]]:
        """Every word with its crop, and its vote."""
        found = self._read(scan, level, "word").found
        return found, self._voter.on_page(found, trusted=level != "page")

    def label_crops(
        self, crops: Sequence[Grey], unit: Unit = "word", images: Sequence[Grey] = ()
    ) -> list[Label]:
        """Each crop by its own pixels. `images` are those that the crops were cleaned from."""
        votes = self._voter.alone(verdicts_on(self.classifier, crops, unit, images)) if crops else []
        return [vote.label() for vote in votes]

    def label_layout(self, lay_out: Segmenter) -> tuple[Layout, list[Vote], float | None]:
        """For words that someone else found: their upright layout, their votes, and the turn's sureness."""
        first, sureness = self._upright(lay_out, None)
        return first.layout, self._voter.on_page(first.found, trusted=True), sureness


def cut(scan: Scan, level: Level, rotation: int | None, text_map: "MapNetwork | None") -> Layout:
    """The lines and words that geometry alone finds: the same crops for every method."""
    if level != "page" or text_map is None:
        return segment(scan.grey, level, rotation)
    main, *others = _segmenters(scan.grey, scan.colour, text_map, STRICT)[1]
    layout = main(rotation)
    return replace(layout, lines=layout.lines + tuple(line for part in others for line in part(None).lines))


def _segmenters(
    grey: Grey,
    colour: Callable[[], Colour | None],
    network: "MapNetwork | None",
    steps: Steps,
    step: float | None = None,
) -> tuple[TextMap | None, list[Segmenter]]:
    """The page's map, and a segmenter for each part that has a turn of its own; the main part comes first."""
    if is_noise(grey):
        return None, [lambda rotation: Layout(rotation or 0, 0.0, ())]
    if network is None:
        return None, [partial(segment, grey, "page", steps=steps)]
    page = Pyramid(grey)
    text_map = map_page(page, network, step)
    parts, colour = by_direction(find_regions(text_map.cores)), cache(colour)
    return text_map, [partial(segment_regions, page, part, steps=steps, colour=colour) for part in parts]
