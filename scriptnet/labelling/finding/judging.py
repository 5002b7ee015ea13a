"""Shows a layout to a method: a glance that tells which way up it is, and then the verdicts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.labelling.finding.deciding import Decider
from scriptnet.labelling.finding.found import Found
from scriptnet.labelling.finding.turns import Look, best_turn
from scriptnet.methods.protocol import Classifier, Trace, Tracer, Verdicts
from scriptnet.results import Level
from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.segmentation import GENEROUS, STRICT, Layout, Proposal, Segment
from scriptnet.segmentation.ink.marks import renumber

_DOUBTED, _BELIEVED = 25.0, 0.15  # the odds against text where geometry saw dirt or a picture, and elsewhere
_TURNED = 0.25  # with less of its text upright, a sample shows that the page lies another way
# So many words name a page's script or its turn, if this share of them agrees.
_SAMPLES = ((16, 0.9), (40, 0.8), (96, 0.75))
_CLEAR_LEAD = 0.92  # the small network leans to upright, so a lesser lead is checked by the large one
_SECOND_OPINIONS = 10


@dataclass(frozen=True)
class Glance:
    """A first look at a layout. With a `trace`, its words are still only proposals."""

    layout: Layout
    words: Sequence[Segment]
    found: Found
    crops: Sequence[Grey] = ()
    trace: Trace | None = None
    whole: bool = True  # False for a sample of the words


class Judge:
    def __init__(self, classifier: Classifier, with_context: bool) -> None:
        self.classifier, self._labels = classifier, classifier.labels
        self.tracer = cast(Tracer, classifier) if getattr(classifier, "traces", False) else None
        self._decider = Decider(self.tracer, with_context) if self.tracer else None
        # Only a network that knows clutter and spaces can be given everything.
        self.methods = GENEROUS if self.tracer else STRICT
        self.is_text = np.array([code != NO_TEXT for code in self._labels])

    def text(self, found: Found) -> Floats:
        """Each word's probability of being text."""
        return found.verdicts.scores @ self.is_text

    def as_given(self, layout: Layout, by_lines: bool = False) -> Glance:
        """Every word as it stands. A method made for lines gives each word its line's verdict."""
        words, lines = _words(layout)
        if not words:
            verdicts = Verdicts(np.zeros((0, len(self._labels))))
        elif by_lines or "word" not in self.classifier.units:
            verdicts = self.classifier.classify([line.crop() for line in layout.lines], "line").take(lines)
        else:
            verdicts = self.classifier.classify([word.crop() for word in words], "word")
        return Glance(layout, words, Found.of(layout, words, lines, verdicts))

    def sampled(self, layout: Layout) -> Glance | None:
        """A few words that are enough to name the page's script; None if it takes more."""
        words, lines = _words(layout)
        believed = np.flatnonzero(~is_doubted(words))
        for count, share in _SAMPLES:
            if len(believed) < 1.1 * count:
                break
            picked = believed[_spread(count, len(believed))]
            sample = [words[index] for index in picked]
            verdicts = self.classifier.classify([word.crop() for word in sample], "word")
            found = Found.of(layout, sample, lines[picked], verdicts)
            amounts = (found.sizes @ verdicts.scores)[
                [code not in (COMMON, NO_TEXT) for code in self._labels]
            ]
            sure = amounts.max(initial=0) > share * max(amounts.sum(), 0.7 * found.sizes.sum())
            if sure or self._look(layout, found).upright < _TURNED:
                return Glance(layout, sample, found, whole=False)
        return None

    def upright(
        self, glance: Callable[[int | None], Glance], usual: int | None = None
    ) -> tuple[Glance, float | None]:
        """The glance at the quarter-turn that looks best, and how sure that is. `usual` is preferred."""
        glances = {}

        def look(rotation: int | None) -> Look:
            seen = glance(rotation)
            glances[seen.layout.rotation] = seen
            return replace(self.look(seen), usual=usual or 0)

        first = look(usual)
        # Many patches of a page are no text at all, and are not worth turning.
        if glances[first.rotation].found.verdicts.turns is None or (usual is not None and first.amount < 1):
            return glances[first.rotation], None
        best = best_turn(first, look)
        return glances[best.rotation], best.confidence

    def glance(self, layout: Layout, detail: Level = "word") -> Glance:
        if detail == "page" and self.classifier.calibrated and (sample := self.sampled(layout)):
            return sample
        words, lines = _words(layout)
        if not (words and self.tracer):
            # A handcrafted line model serves when no word is asked about.
            by_lines = detail == "line" and "line" in self.classifier.units and not self.classifier.calibrated
            return self.as_given(layout, by_lines)
        crops = [word.crop() for word in words]
        trace = self.tracer.trace(crops)
        return Glance(layout, words, Found.of(layout, words, lines, trace.glance), crops, trace)

    def look(self, glance: Glance) -> Look:
        """Which way up the text seems. The small network's word is taken only where it is clear."""
        found = replace(
            glance.found, verdicts=self._with_doubt(glance.found.verdicts, is_doubted(glance.words))
        )
        look = self._look(glance.layout, found)
        if look.lead > _CLEAR_LEAD or look.amount < _TURNED or not (glance.trace and self.tracer):
            return look
        weights = np.cumsum(found.sizes * (self.text(found) + 0.01))
        steps = (np.arange(_SECOND_OPINIONS) + 0.5) / _SECOND_OPINIONS * weights[-1]
        picked = renumber(np.searchsorted(weights, steps))[1]
        verdicts = self.tracer.trace(
            [_start(glance.crops[index]) for index in picked.tolist()], closely=True
        ).glance
        turns = found.verdicts.turns.copy()  # type: ignore[union-attr]
        sizes = found.sizes[picked] * (verdicts.scores @ self.is_text + 1e-6)
        turns[:] = np.log(sizes @ np.exp(verdicts.turns) / sizes.sum() + 1e-9)  # type: ignore[arg-type]
        return self._look(glance.layout, replace(found, verdicts=replace(found.verdicts, turns=turns)))

    def _look(self, layout: Layout, found: Found) -> Look:
        verdicts = found.verdicts
        turns = np.zeros((len(found), 3)) if verdicts.turns is None else verdicts.turns
        return Look.of(layout.rotation, turns, found.sizes * self.text(found))

    def conclude(self, glance: Glance) -> Found:
        """The words that the proposals hold, and the last verdict on each."""
        words, lines, verdicts = glance.words, glance.found.lines, glance.found.verdicts
        if glance.trace and self._decider:
            proposals = cast(Sequence[Proposal], words)
            words, origins, verdicts = self._decider.decide(proposals, glance.crops, glance.trace)
            lines = lines[origins]
        return Found.of(glance.layout, words, lines, self._with_doubt(verdicts, is_doubted(words)))

    def _with_doubt(self, verdicts: Verdicts, doubted: Mask) -> Verdicts:
        if not self.tracer:
            return verdicts
        return verdicts.weighted(np.where(self.is_text, 1, np.where(doubted, _DOUBTED, _BELIEVED)[:, None]))


def _words(layout: Layout) -> tuple[list[Segment], Ints]:
    lines = np.repeat(np.arange(len(layout.lines)), [len(line.words) for line in layout.lines])
    return [word for line in layout.lines for word in line.words], lines


def _start(crop: Grey) -> Grey:
    """A word's length of what may be a whole line."""
    return crop[:, : 5 * len(crop)]


def is_doubted(words: Sequence[Segment]) -> Mask:
    return np.array([isinstance(word, Proposal) and word.doubted for word in words], bool)


def _spread(count: int, total: int) -> Ints:
    """Steps of the golden ratio spread over a page without falling in step with its lines."""
    return renumber((np.arange(count) * 0.618034 % 1 * total).astype(np.intp))[1]
