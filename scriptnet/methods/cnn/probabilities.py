"""The one step from a network's logits to probabilities: calibration, priors, and the scripts asked for."""

from collections.abc import Sequence

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints
from scriptnet.description import USUAL_WIDTH, Calibration, Description
from scriptnet.methods import Request
from scriptnet.methods.cnn.network import EXTRA_OUTPUTS
from scriptnet.methods.protocol import Verdicts, folded
from scriptnet.scripts import NO_TEXT, UNKNOWN

_VERSION_1_ODDS = 5  # a folder of version 1 states no prior; its answers favour Latin over Zzzz by this


class Scorer:
    """`labels` may be answered; `others` are told apart too, but are answered as Zzzz."""

    def __init__(self, description: Description, request: Request) -> None:
        self._description = description
        known = [code for code in description.labels if code != NO_TEXT]
        wanted = set(request.narrow(known, description.names))
        if request.scripts is None:
            wanted -= set(description.further)
        self.labels = tuple(code for code in description.labels if code in (*wanted, NO_TEXT))
        self.others = tuple(code for code in description.further if code not in wanted and UNKNOWN in wanted)
        codes = (*self.labels, *self.others)
        self._count = len(codes)
        if description.version > 1 and NO_TEXT in codes:
            # Whether a crop is text does not depend on the scripts asked for, so the rest have a say in it.
            codes += tuple(code for code in known if code not in codes)
        self._kept = [description.labels.index(code) for code in codes]
        self._prior, self._hand_prior = (
            np.log([odds.get(code, 1.0) for code in codes], dtype=np.float32)
            for odds in (description.prior, description.hand_prior)
        )

    def of_words(self, logits: Floats, strips: Sequence[Grey], quick: bool = False) -> Floats:
        """A column for each of `labels` and then of `others`."""
        return self.of_widths(logits, np.array([strip.shape[1] for strip in strips]), quick)

    def of_widths(self, logits: Floats, widths: Ints, quick: bool) -> Floats:
        """The same, for words that fill so many columns of pixels."""
        calibration = (quick and self._description.quick) or self._description.calibration
        return self._probabilities(logits, calibration, widths)

    def of_columns(self, logits: Floats) -> Floats:
        """A column for each of `labels`."""
        scores = self._probabilities(logits, self._description.calibration, np.array(USUAL_WIDTH), np.float32)
        return folded(scores, self.labels)

    def verdicts(self, scores: Floats, logits: Floats) -> Verdicts:
        others = scores[:, len(self.labels) :] if self.others else None
        return Verdicts(folded(scores, self.labels), handwriting(logits), log_softmax(logits[:, -3:]), others)

    def _probabilities(
        self, logits: Floats, calibration: Calibration, widths: Floats, kind: type = np.float64
    ) -> Floats:
        hand = handwriting(logits)
        scores = logits[:, self._kept] * calibration.factor(widths, hand).astype(kind)[:, None]
        scores += self._prior + hand.astype(kind)[:, None] * self._hand_prior
        if len(self._kept) > self._count:
            at = self.labels.index(NO_TEXT)
            text = np.logaddexp.accumulate(np.delete(scores, at, axis=1), axis=1)
            scores[:, at] -= text[:, -1] - text[:, self._count - 2]
            scores = scores[:, : self._count]
        scores = np.exp(scores - scores.max(axis=1, keepdims=True))
        scores /= scores.sum(axis=1, keepdims=True)
        if self._description.version == 1 and {"Latn", UNKNOWN} <= set(self.labels):
            pair = [self.labels.index("Latn"), self.labels.index(UNKNOWN)]
            odds = scores[:, pair] * (_VERSION_1_ODDS, 1) + 1e-300
            scores[:, pair] = odds * (scores[:, pair].sum(axis=1) / odds.sum(axis=1))[:, None]
        return scores


def handwriting(logits: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(logits[:, -EXTRA_OUTPUTS].astype(np.float64) / 2)


def log_softmax(logits: Floats) -> Floats:
    shifted = logits - logits.max(axis=-1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True))
