"""The stages in order. Only here is a stage run again, for another turn of the same text."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from scriptnet import methods
from scriptnet.arrays import Grey
from scriptnet.assembly import page_of
from scriptnet.errors import InputError
from scriptnet.labelling.classifying import WordClassifier, without_chance_marks
from scriptnet.labelling.found import FoundWords, PageText
from scriptnet.labelling.single import verdicts_on
from scriptnet.labelling.turns import page_rotation
from scriptnet.labelling.unread import unread_boxes
from scriptnet.labelling.voter import Voter
from scriptnet.labelling.voting import Vote
from scriptnet.methods.protocol import Classifier, Unit
from scriptnet.pipeline.parts import Segmenter, cut, segmenters
from scriptnet.pipeline.turning import upright
from scriptnet.reading.colour import no_colour
from scriptnet.reading.scan import Scan
from scriptnet.regions import load as load_map
from scriptnet.regions.excerpt import excerpt
from scriptnet.regions.mapping import first_step
from scriptnet.regions.texture import is_plain
from scriptnet.results import Label, Level, Page
from scriptnet.segmentation import GENEROUS, STRICT, Layout, segment

if TYPE_CHECKING:
    from scriptnet.regions.network import MapNetwork

__all__ = ["Pipeline", "cut"]

_FEW_WORDS = 4  # a page with no more may be a picture, or one large word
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
        """Map and group; segment, with a first pass for the turn; split and label; warn."""
        text_map, parts = segmenters(scan.grey, scan.colour, network, self._steps)
        passes = [upright(self._words, part, detail) for part in parts]
        words = [self._words.of_page(first) for first, _ in passes]
        turns = [0 if first.layout.vertical else first.layout.rotation for first, _ in passes]
        rotation = page_rotation(turns, [float(part.sizes @ self._words.text(part)) for part in words])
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
            few = np.count_nonzero(self._words.text(text.found) > 0.5) <= _FEW_WORDS
            return self._read_sparse(scan, detail, text) if few else text
        except InputError as error:
            raise InputError(
                f"{scan.source}, page {scan.number}: {error}", error.code, scan.number
            ) from error

    def _read_sparse(self, scan: Scan, detail: Level, text: PageText) -> PageText:
        """A page that gave a few words at most is a picture, or bare paper."""
        if not is_plain(scan.grey):
            found = text.found.where(self._words.text(text.found) > 0.5)
            return replace(text, found=without_chance_marks(found, scan.grey.shape))
        # A large word in a thin pen fades from the map, and bare paper needs none.
        whole = self._read_page(scan, detail, None) if self.text_map else text
        return max(text, whole, key=lambda text: self._words.clear_amount(text.found))

    def _read_excerpt(self, grey: Grey) -> PageText | None:
        """None unless a few bands show one script, upright. The boxes are not those of the page."""
        if not self.classifier.tracer or (bands := excerpt(grey)) is None:
            return None
        steps = replace(self._steps, pixels=0)
        layout = segmenters(bands, no_colour, self.text_map, steps, first_step(grey.size))[1][0](None)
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
        first, sureness = upright(self._words, lay_out, None)
        return first.layout, self._voter.on_page(first.found, trusted=True), sureness
