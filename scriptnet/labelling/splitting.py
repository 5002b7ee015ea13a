"""From traced proposals to words: drops clutter, splits what is several, and takes the last verdicts."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask
from scriptnet.labelling.changes import at_changes, may_change
from scriptnet.labelling.pieces import WordPiece
from scriptnet.labelling.spaces import at_spaces
from scriptnet.methods.protocol import Trace, Tracer, Verdicts
from scriptnet.records import record
from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.segmentation import Proposal

_MIN_TEXT_SHARE = 0.25  # of its length; an unsupported proposal with less text is not looked at again
_SURE_PIECE = 0.55, 0.95  # each side of a change of script must be this clear alone: in print, and by hand
_LONE_WORD = 0.95, 0.99  # between these, the only word of its script gets a closer look
_MIN_CONTEXT = 400  # cells of text, or about twenty words


@record
class _Part:
    """Some finished words. `places` orders them: a proposal's number, and a fraction for its pieces."""

    places: Floats
    words: Sequence[Proposal]
    verdicts: Verdicts


class WordSplitter:
    def __init__(self, tracer: Tracer, labels: Sequence[str], with_context: bool) -> None:
        self._tracer, self._labels, self._context = tracer, labels, with_context
        self._is_text = np.array([code != NO_TEXT for code in self._labels])
        self._is_roman = np.array([code in ("Latn", COMMON) for code in self._labels])

    def split(
        self, proposals: Sequence[Proposal], crops: Sequence[Grey], trace: Trace
    ) -> tuple[list[Proposal], Ints, Verdicts]:
        """The words in order, the number of the proposal that each came from, and the verdicts."""
        mixture, whole = self._mixture(trace), self._worth_reading(proposals, trace)
        cut = at_spaces(proposals, crops, trace, self._labels, whole)
        whole[list(cut)] = False
        changing = may_change(trace, self._labels)
        parts = [*self._finished(proposals, crops, trace, whole, changing, np.arange(len(whole)), mixture)]
        parts += self._of_pieces(cut, trace, changing, mixture) if cut else ()
        places = np.concatenate([part.places for part in parts])
        words = [w for part in parts for w in part.words]
        order = np.argsort(places, kind="stable")
        verdicts = Verdicts.join([part.verdicts for part in parts]).take(order)
        words = [words[index] for index in order.tolist()]
        return (
            words,
            places[order].astype(np.intp),
            self._confirmed(words, verdicts) if self._context else verdicts,
        )

    def _confirmed(self, words: Sequence[Proposal], verdicts: Verdicts) -> Verdicts:
        """The context drops a script that one word suggests, unless it is surer than a first look need be."""
        best, sureness = verdicts.scores.argmax(axis=1), verdicts.scores.max(axis=1, initial=0)
        lone = (np.bincount(best)[best] == 1) & (self._is_text & ~self._is_roman)[best]
        lone = np.flatnonzero(lone & (sureness > _LONE_WORD[0]) & (sureness < _LONE_WORD[1]))
        if not len(lone):
            return verdicts
        closer = self._tracer.trace([words[index].crop() for index in lone.tolist()], True).first
        rows = np.arange(len(words))
        rows[lone] = len(words) + np.arange(len(lone))
        return Verdicts.join((verdicts, closer)).take(rows)

    def _of_pieces(
        self, cut: dict[int, list[WordPiece]], trace: Trace, changing: Mask, mixture: Floats | None
    ) -> Iterator[_Part]:
        """Most pieces are clear from their proposal's columns, and are never cut out."""
        pieces = [piece for own in cut.values() for piece in own]
        origins = np.repeat(list(cut), [len(own) for own in cut.values()])
        places = origins + np.arange(len(pieces)) / len(pieces)
        verdicts, clear = trace.pool(origins, np.array([piece.columns for piece in pieces]))
        clear &= ~changing[origins] & (verdicts.scores @ self._is_text > 0.5)
        yield _Part(places[clear], list(compress(pieces, clear)), verdicts.take(np.flatnonzero(clear)))
        if rest := list(compress(pieces, ~clear)):
            trace = self._tracer.trace(crops := [piece.crop() for piece in rest])
            asked, changing = self._worth_reading(rest, trace), may_change(trace, self._labels)
            yield from self._finished(rest, crops, trace, asked, changing, places[~clear], mixture)

    def _mixture(self, trace: Trace) -> Floats | None:
        """The labels' shares of the page, if there are words enough for its context to settle doubts."""
        amounts = np.diff(trace.starts) @ trace.first.scores * self._is_text
        return amounts / amounts.sum() if self._context and amounts.sum() > _MIN_CONTEXT else None

    def _worth_reading(self, words: Sequence[Proposal], trace: Trace) -> Mask:
        text = np.add.reduceat(trace.scripts @ self._is_text > 0.5, trace.starts[:-1] // 2)
        return np.array([word.support > 0.5 for word in words]) | (
            text > _MIN_TEXT_SHARE * np.diff(trace.starts // 2)
        )

    def _finished(
        self,
        words: Sequence[Proposal],
        crops: Sequence[Grey],
        trace: Trace,
        asked: Mask,
        changing: Mask,
        places: Floats,
        mixture: Floats | None,
    ) -> Iterator[_Part]:
        """The `asked` words, split where their script changes, which it may in those `changing`."""
        whole, tracer = asked.copy(), self._tracer
        if mixed := np.flatnonzero(asked & changing).tolist():
            own = [crops[index] for index in mixed]
            closer = tracer.trace(own, True)
            cut = at_changes([words[index] for index in mixed], own, closer, self._labels)
            for at, pieces in cut.items():
                verdicts = tracer.trace([piece.crop() for piece in pieces], True).first
                if self._is_change(verdicts):
                    whole[mixed[at]] = False
                    yield _Part(np.full(len(pieces), places[mixed[at]]), pieces, verdicts)
            kept = np.flatnonzero(whole[mixed]).tolist()
            rows, whole[mixed] = [mixed[at] for at in kept], False
            yield _Part(places[rows], [words[index] for index in rows], closer.conclude(kept, mixture))
        rows = np.flatnonzero(whole).tolist()
        yield _Part(places[rows], [words[index] for index in rows], trace.conclude(rows, mixture))

    def _is_change(self, verdicts: Verdicts) -> bool:
        scores, roman = verdicts.scores, verdicts.scores @ self._is_roman
        needed = np.interp(0 if verdicts.hand is None else verdicts.hand.min(), (0.5, 1), _SURE_PIECE)
        clear = np.maximum(roman, (scores * self._is_text).max(axis=1)) > needed
        return bool(clear.all() and np.diff(roman > 0.5).all())
