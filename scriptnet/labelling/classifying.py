"""Shows a layout to a method: a first pass that tells which way up it is, and then the last verdicts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints
from scriptnet.labelling.found import FoundWords
from scriptnet.labelling.initials import with_initials
from scriptnet.labelling.overlaps import is_read_twice
from scriptnet.labelling.splitting import WordSplitter
from scriptnet.labelling.turns import TurnScore
from scriptnet.methods.protocol import Classifier, Trace, Verdicts
from scriptnet.records import record
from scriptnet.results import Level
from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.segmentation import Layout, Proposal, Segment
from scriptnet.segmentation.ink.marks import renumber

# The odds against text, for a proposal with so much support from the map or from its shape.
_SUPPORTS, _LOG_ODDS = (0, 0.25, 0.8, 1), np.log((25, 8, 0.15, 0.05))
_MIN_TEXT = 0.1  # the probability of text from which the context may still save a word
_SLIVER, _MIN_SLIVER_TEXT = 0.4, 0.6  # a word shorter than the first, in heights, needs the second
_TURNED = 0.25  # with less of its text upright, a sample shows that the page lies another way
# So many words name a page's script or its turn, if this share of them agrees.
_SAMPLES = ((16, 0.9), (40, 0.8), (96, 0.75))
_CLEAR_LEAD = 0.92  # the small network leans to upright, so a lesser lead is checked by the large one
_SECOND_OPINIONS = 10  # words
_MIN_WORD, _MIN_CLEAR = 1.8, 0.7  # a word is so many heights long, and its label so probable
_MIN_PICTURE_SHARE = 0.05  # a letter that fills so much of an image is what the image is of
_HAN_AND_KIN = ("Hani", "Jpan", "Kore")


@record
class FirstPass:
    """With a `trace`, its words are still only proposals."""

    layout: Layout
    words: Sequence[Segment]
    found: FoundWords
    crops: Sequence[Grey] = ()
    trace: Trace | None = None
    whole: bool = True  # False for a sample of the words


class WordClassifier:
    def __init__(self, classifier: Classifier, with_context: bool) -> None:
        self._classifier, self._labels, self._tracer = classifier, classifier.labels, classifier.tracer
        self._splitter = WordSplitter(self._tracer, self._labels, with_context) if self._tracer else None
        self._is_text = np.array([code != NO_TEXT for code in self._labels])

    def text(self, found: FoundWords) -> Floats:
        """Each word's probability of being text."""
        return found.verdicts.scores @ self._is_text

    def clear_amount(self, found: FoundWords) -> float:
        """The length of text whose script is clear, in pixels."""
        scripts = [code not in (COMMON, NO_TEXT) for code in self._labels]
        lengths = (found.boxes[:, 2:] - found.boxes[:, :2]).max(axis=1)
        return float(lengths @ (found.verdicts.scores * scripts).max(axis=1))

    def as_given(self, layout: Layout, by_lines: bool = False) -> FirstPass:
        """Every word as it stands. A method made for lines gives each word its line's verdict."""
        words, lines = _words(layout)
        if not words:
            verdicts = Verdicts(np.zeros((0, len(self._labels))))
        elif by_lines or "word" not in self._classifier.units:
            verdicts = self._classifier.classify([line.crop() for line in layout.lines], "line").take(lines)
        else:
            verdicts = self._classifier.classify([word.crop() for word in words], "word")
        return FirstPass(layout, words, FoundWords.of(layout, words, lines, verdicts))

    def sampled(self, layout: Layout) -> FirstPass | None:
        """A few words that are enough to name the page's script; None if it takes more."""
        words, lines = _words(layout)
        supported = np.flatnonzero(_support(words) > 0.5)
        scripts = [code not in (COMMON, NO_TEXT) for code in self._labels]
        for count, share in _SAMPLES:
            if len(supported) < 1.1 * count:
                break
            picked = supported[_spread(count, len(supported))]
            sample = [words[index] for index in picked]
            verdicts = self._classifier.classify([word.crop() for word in sample], "word")
            found = FoundWords.of(layout, sample, lines[picked], verdicts)
            amounts = (found.sizes @ verdicts.scores)[scripts]
            sure = amounts.max(initial=0) > share * max(amounts.sum(), 0.7 * found.sizes.sum())
            if sure or self._turn_score(layout, found).upright < _TURNED:
                return FirstPass(layout, sample, found, whole=False)
        return None

    def first_pass(self, layout: Layout, detail: Level = "word") -> FirstPass:
        calibrated = self._classifier.calibrated
        if detail == "page" and calibrated and (sample := self.sampled(layout)):
            return sample
        words, lines = _words(layout)
        if not (words and self._tracer):
            # A handcrafted line model serves when no word is asked about.
            return self.as_given(
                layout, detail == "line" and "line" in self._classifier.units and not calibrated
            )
        crops = [word.crop() for word in words]
        trace = self._tracer.trace(crops)
        return FirstPass(layout, words, FoundWords.of(layout, words, lines, trace.first), crops, trace)

    def turn_score(self, first: FirstPass) -> TurnScore:
        """Which way up the text seems. The small network's word is taken only where it is clear."""
        found = replace(first.found, verdicts=self._with_support(first.found.verdicts, first.words))
        score = self._turn_score(first.layout, found)
        if score.lead > _CLEAR_LEAD or score.amount < _TURNED or not (first.trace and self._tracer):
            return score
        weights = np.cumsum(found.sizes * (self.text(found) + 0.01))
        steps = (np.arange(_SECOND_OPINIONS) + 0.5) / _SECOND_OPINIONS * weights[-1]
        picked = renumber(np.searchsorted(weights, steps))[1]
        verdicts = self._tracer.trace([_start(first.crops[index]) for index in picked.tolist()], True).first
        assert verdicts.turns is not None
        sizes = found.sizes[picked] * (verdicts.scores @ self._is_text + 1e-6)
        turns = np.tile(np.log(sizes @ np.exp(verdicts.turns) / sizes.sum() + 1e-9), (len(found), 1))
        return self._turn_score(first.layout, replace(found, verdicts=replace(found.verdicts, turns=turns)))

    def _turn_score(self, layout: Layout, found: FoundWords) -> TurnScore:
        verdicts = found.verdicts
        turns = np.zeros((len(found), 3)) if verdicts.turns is None else verdicts.turns
        return TurnScore.of(layout.rotation, turns, found.sizes * self.text(found))

    def upright_han(self, crops: Sequence[Grey]) -> float:
        """The share of these crops that is upright Han, Japanese or Korean."""
        if not (crops and self._tracer):
            return 0.0
        verdicts = self._tracer.trace([_start(crop) for crop in crops], True).first
        assert verdicts.turns is not None
        han = verdicts.scores @ np.isin(self._labels, _HAN_AND_KIN)
        if verdicts.others is not None:
            han += verdicts.others @ np.isin(self._classifier.others, _HAN_AND_KIN)
        return float(np.mean(han * np.exp(verdicts.turns[:, 0])))

    def finish(self, first: FirstPass) -> FoundWords:
        """The words that the proposals hold, and the last verdict on each."""
        words, lines, verdicts = first.words, first.found.lines, first.found.verdicts
        if first.trace and self._splitter:
            proposals = [word for word in words if isinstance(word, Proposal)]
            words, origins, verdicts = self._splitter.split(proposals, first.crops, first.trace)
            lines = lines[origins]
        return FoundWords.of(first.layout, words, lines, self._with_support(verdicts, words))

    def of_page(self, first: FirstPass) -> FoundWords:
        """As `finish`, where nobody vouched for the words: what is not text is dropped."""
        found = with_initials(self.finish(first), first.layout) if first.whole else self.finish(first)
        found = found.where(self.text(found) > np.where(found.sizes < _SLIVER, _MIN_SLIVER_TEXT, _MIN_TEXT))
        return found.where(~is_read_twice(found.boxes))

    def _with_support(self, verdicts: Verdicts, words: Sequence[Segment]) -> Verdicts:
        if not self._tracer:
            return verdicts
        odds = np.exp(np.interp(_support(words), _SUPPORTS, _LOG_ODDS))
        return verdicts.weighted(np.where(self._is_text, 1, odds[:, None]))


def without_chance_marks(found: FoundWords, shape: tuple[int, ...]) -> FoundWords:
    """In a picture with no word, a small shape or two like a letter are chance."""
    areas = (found.boxes[:, 2:] - found.boxes[:, :2]).prod(axis=1)
    meant = ((found.sizes > _MIN_WORD) & (found.verdicts.scores.max(axis=1) > _MIN_CLEAR)) | (
        areas > _MIN_PICTURE_SHARE * shape[0] * shape[1]
    )
    return found.where(np.full(len(found), meant.any()))


def _words(layout: Layout) -> tuple[list[Segment], Ints]:
    lines = np.repeat(np.arange(len(layout.lines)), [len(line.words) for line in layout.lines])
    return [word for line in layout.lines for word in line.words], lines


def _support(words: Sequence[Segment]) -> Floats:
    return np.array([word.support if isinstance(word, Proposal) else 1.0 for word in words])


def _start(crop: Grey) -> Grey:
    """A word's length of what may be a whole line."""
    return crop[:, : 5 * len(crop)]


def _spread(count: int, total: int) -> Ints:
    """Steps of the golden ratio spread over a page without falling in step with its lines."""
    return renumber((np.arange(count) * 0.618034 % 1 * total).astype(np.intp))[1]
