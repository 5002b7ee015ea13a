"""The learned method: a small network settles clear print, and a larger one reads the rest."""

from collections.abc import Sequence

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, Mask, ranges
from scriptnet.description import ONNX_FILE, QUICK_FILE, Description
from scriptnet.errors import ModelError
from scriptnet.methods import Request
from scriptnet.methods.cnn.network import EXTRA_OUTPUTS, StripSession
from scriptnet.methods.cnn.preparation import CELL, HEIGHT, WIDTH_STEP, place, prepare
from scriptnet.methods.cnn.probabilities import Scorer, handwriting
from scriptnet.methods.protocol import Trace, Tracer, Unit, Verdicts

_MIN_POOLED = 24  # columns of pixels
_MIDDLE = 64  # a first look at a lone word takes this many columns of its middle
# Further looks at handwriting, as width, height and slant: narrower, smaller, and more slanted.
_FIRST_HAND_LOOKS = ((1.3, 1.0, 0.0), (1.12, 1.12, 0.0), (1.0, 1.0, 0.2))  # those of a folder of version 1
_HAND_LOOKS = ((0.8, 1.0, 0.0), (0.88, 0.86, 0.0), (1.0, 1.0, -0.2))


class Cnn:
    units: tuple[Unit, ...] = ("word", "line")
    calibrated = True

    def __init__(self, request: Request) -> None:
        self._description = description = Description.load(request.folder)
        self._thresholds = description.thresholds
        self._scorer = Scorer(description, request)
        self.labels, self.others = self._scorer.labels, self._scorer.others
        self._large = self._load(request, ONNX_FILE, 768)
        has_quick = description.quick and (request.folder / QUICK_FILE).exists()
        self._quick = self._load(request, QUICK_FILE, 3072) if has_quick else None
        self._looks = _FIRST_HAND_LOOKS if description.version == 1 else _HAND_LOOKS
        self.tracer: Tracer | None = self if self._large.marks_spaces else None

    def _load(self, request: Request, name: str, columns: int) -> StripSession:
        network = StripSession(request.folder / name, request.threads, columns)
        if network.size != len(self._description.labels) + EXTRA_OUTPUTS:
            raise ModelError(f"{request.folder} is broken: its network and its description differ in labels")
        return network

    def classify(self, crops: Sequence[Grey], unit: Unit = "word") -> Verdicts:
        strips = [place(crop, roughly=bool(self._quick))[0] for crop in crops]
        seen = strips if unit == "line" else [_middle(strip) for strip in strips]
        logits = (self._quick or self._large).logits(seen)
        if self._quick:
            # The rest of a printed word often settles it, for far less than the large network costs.
            unsure = self._scorer.of_words(logits, seen, quick=True).max(axis=1) < self._thresholds.quick_sure
            unsure &= handwriting(logits) < 0.5
            rest = [index for index in np.flatnonzero(unsure).tolist() if seen[index] is not strips[index]]
            for index in rest:
                seen[index] = strips[index]
            logits[rest] = self._quick.logits([strips[index] for index in rest])
        return self._concluded(crops, strips, seen, logits, not self._quick)

    def trace(self, crops: Sequence[Grey], closely: bool = False) -> Trace:
        network = self._large if closely else self._quick or self._large
        strips, lefts, filled = zip(*(place(crop, network is self._quick) for crop in crops), strict=True)
        logits, columns, spaces = network.everything(strips)
        quick = network is not self._large
        starts = np.cumsum([0, *(strip.shape[1] // CELL for strip in strips)])
        origins, scales = np.array(lefts) / CELL, np.array(filled) / [CELL * crop.shape[1] for crop in crops]
        scores = self._scorer.of_words(logits, strips, quick)

        def conclude(chosen: Sequence[int], mixture: Floats | None) -> Verdicts:
            own = [strips[index] for index in chosen]
            cut = [crops[index] for index in chosen]
            return self._concluded(cut, own, own, logits[chosen], not quick, mixture)

        def pool(chosen: Ints, spans: Ints) -> tuple[Verdicts, Mask]:
            cells = origins[chosen] + scales[chosen] * spans.T
            first, end = (starts[chosen] + cells.round().astype(np.intp)) // 2
            end = np.maximum(end, first + 1)
            pooled, widths = _weighted_means(columns, first, end), (end - first) * 2 * CELL
            own = self._scorer.of_widths(pooled, widths, quick)
            # Columns hear from their neighbours, so a short part, or one unlike the whole, is not believed.
            clear = (widths >= _MIN_POOLED) & ~self._is_doubtful(own, pooled, quick)
            return self._scorer.verdicts(own, pooled), clear & (own.argmax(1) == scores[chosen].argmax(1))

        scripts, first = self._scorer.of_columns(columns[:, :-1]), self._scorer.verdicts(scores, logits)
        return Trace(scripts, spaces, starts, origins, scales, first, conclude, pool)

    def _is_doubtful(self, scores: Floats, logits: Floats, quick: bool) -> Mask:
        """A hand varies from letter to letter, so a sure look at one proves less."""
        sure = self._thresholds.quick_sure if quick else self._thresholds.sure
        return (scores.max(axis=1) < sure) | (handwriting(logits) > 0.5)

    def _concluded(
        self,
        crops: Sequence[Grey],
        strips: list[Grey],
        seen: list[Grey],
        logits: Floats,
        by_large: bool,
        mixture: Floats | None = None,
    ) -> Verdicts:
        """From a first look at each strip, or at the part of it in `seen`, to the last."""
        scores = self._scorer.of_words(logits, seen, quick=not by_large)
        doubtful = self._is_doubtful(scores, logits, not by_large)
        familiar = len(scores) and scores.max(axis=1).mean() > self._thresholds.familiar
        if mixture is not None and mixture.max() > self._thresholds.majority and familiar:
            doubtful &= scores[:, mixture.argmax()] < self._thresholds.expected
        if again := [
            i for i in np.flatnonzero(doubtful).tolist() if not by_large or seen[i] is not strips[i]
        ]:
            if not by_large:  # the small network's strips were scaled roughly
                for index in again:
                    strips[index] = prepare(crops[index])
            whole = [strips[index] for index in again]
            logits[again] = self._large.logits(whole)
            scores[again] = self._scorer.of_words(logits[again], whole)
        # Looks that disagree lower the confidence, as one look at an unfamiliar hand cannot.
        if mixture is None and (by_hand := np.flatnonzero(handwriting(logits) > 0.5).tolist()):
            looks = ([_distorted(strips[index], *look) for index in by_hand] for look in self._looks)
            further = [self._scorer.of_words(self._large.logits(look), look) for look in looks]
            scores[by_hand] = np.mean([scores[by_hand], *further], axis=0)
        return self._scorer.verdicts(scores, logits)

    def evidence(self, crop: Grey) -> tuple[Grey, Floats, Floats]:
        """The strip that the network saw, dark on light, and each column's probabilities and weight."""
        strip = prepare(crop)
        columns = self._large.columns(strip)
        return 255 - strip, self._scorer.of_columns(columns[:, :-1]), columns[:, -1]


def _weighted_means(columns: Floats, first: Ints, end: Ints) -> Floats:
    """The logits of each stretch of columns, as the network makes those of a whole strip."""
    owners, places = ranges(first, end)
    own, starts = columns.take(places, axis=0, mode="clip"), owners.searchsorted(np.arange(len(first)))
    weights = own[:, -1:] + 1e-12
    return np.add.reduceat(own[:, :-1] * weights, starts) / np.add.reduceat(weights, starts)


def _middle(strip: Grey) -> Grey:
    """A much longer strip may be several words run together, and is read whole."""
    start = (strip.shape[1] - _MIDDLE) // 2
    return strip[:, start : start + _MIDDLE] if 0 < start <= 2 * _MIDDLE else strip


def _distorted(strip: Grey, wider: float, taller: float, slant: float) -> Grey:
    width = max(round(strip.shape[1] * wider / WIDTH_STEP), 1) * WIDTH_STEP
    linear = np.array([[width / strip.shape[1], slant], [0, taller]])
    shift = np.array([width - 1, HEIGHT - 1]) / 2 - linear @ (strip.shape[1] - 1, HEIGHT - 1) / 2
    return cv2.warpAffine(strip, np.column_stack((linear, shift)), (width, HEIGHT))


def load(request: Request) -> Cnn:
    return Cnn(request)
