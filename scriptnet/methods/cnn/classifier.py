"""The learned method: a model folder's network, run by onnxruntime."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
import onnxruntime as ort

from scriptnet.arrays import Floats, Grey
from scriptnet.errors import ModelError
from scriptnet.methods import Request
from scriptnet.methods.cnn.description import ONNX_FILE, Description
from scriptnet.methods.cnn.preparation import HEIGHT, WIDTH_STEP, prepare
from scriptnet.methods.protocol import Unit, Verdicts
from scriptnet.scripts import NO_TEXT, UNKNOWN

# A batch holds this many pixel columns, so that its activations stay in the processor's cache.
_BATCH_COLUMNS = 768
# Most printed words are settled by this many columns of their middle; only the rest are read whole.
# 48 columns and 0.95 would be a quarter faster, but misread more words with broken letters.
_GLANCE = 64
_SURE = 0.99
# Further looks at handwriting, as width, height and slant: wider, larger, and more upright.
_HAND_LOOKS = ((1.3, 1.0, 0.0), (1.12, 1.12, 0.0), (1.0, 1.0, 0.2))
# "TAXA" can as well be Greek or Cyrillic, but on real pages those are far rarer than in training.
_LATIN_ODDS = 5


class Network:
    """An ONNX file. For each strip, `logits` holds the labels, then handwriting, then three turns."""

    def __init__(self, path: Path, threads: int = 1) -> None:
        options = ort.SessionOptions()
        options.intra_op_num_threads = threads
        options.inter_op_num_threads = 1
        options.enable_mem_pattern = False  # shapes change with every batch
        options.log_severity_level = 4
        try:
            self._session = ort.InferenceSession(path.read_bytes(), options, ["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors share no base class
            raise ModelError(f"{path} cannot be loaded: {error}") from error
        outputs = {output.name: output.shape for output in self._session.get_outputs()}
        if set(outputs) != {"logits", "columns"}:
            raise ModelError(f"{path} is not a scriptnet network")
        self.size: int = outputs["logits"][-1]

    def logits(self, strips: Sequence[Grey]) -> Floats:
        """Only strips of one width share a batch, so nothing is padded and none affects another."""
        groups = defaultdict(list)
        for index, strip in enumerate(strips):
            groups[strip.shape[1]].append(index)
        logits = np.empty((len(strips), self.size), np.float32)
        for width, indices in groups.items():
            step = max(1, _BATCH_COLUMNS // width)
            for start in range(0, len(indices), step):
                batch = indices[start : start + step]
                feed = np.array([strips[index] for index in batch])[:, None]
                logits[batch] = self._session.run(["logits"], {"strips": feed})[0]
        return logits

    def columns(self, strip: Grey) -> Floats:
        """The logits of each column, and last its weight in the word."""
        return self._session.run(["columns"], {"strips": strip[None, None]})[0][0].T


class Cnn:
    units: tuple[Unit, ...] = ("word", "line")
    calibrated = True

    def __init__(self, request: Request) -> None:
        self._description = description = Description.load(request.folder)
        self._network = Network(request.folder / ONNX_FILE, request.threads)
        if self._network.size != len(description.labels) + 4:
            raise ModelError(f"{request.folder} is broken: its network and its description differ in labels")
        wanted = request.narrow((code for code in description.labels if code != NO_TEXT), description.names)
        self.labels = tuple(code for code in description.labels if code in (*wanted, NO_TEXT))
        self._kept = [description.labels.index(code) for code in self.labels]

    def classify(self, crops: Sequence[Grey], unit: Unit = "word") -> Verdicts:
        strips = [prepare(crop) for crop in crops]
        seen = [_middle(strip) for strip in strips] if unit == "word" else strips
        scores, hand, turns = self._judge(seen)
        # A hand varies from letter to letter, so a sure glance at one proves less.
        doubtful = np.flatnonzero((scores.max(axis=1) < _SURE) | (hand > 0.5))
        if again := [index for index in doubtful if seen[index] is not strips[index]]:
            scores[again], hand[again], turns[again] = self._judge([strips[index] for index in again])
        # Looks that disagree lower the confidence, as one look at an unfamiliar hand cannot.
        if by_hand := np.flatnonzero(hand > 0.5).tolist():
            looks = [self._judge([_distorted(strips[i], *look) for i in by_hand])[0] for look in _HAND_LOOKS]
            scores[by_hand] = np.mean([scores[by_hand], *looks], axis=0)
        return Verdicts(scores, hand, turns)

    def _judge(self, strips: Sequence[Grey]) -> tuple[Floats, Floats, Floats]:
        logits = self._network.logits(strips).astype(np.float64)
        hand = 0.5 + 0.5 * np.tanh(logits[:, -4] / 2)
        factor = self._description.calibration.factor(np.array([strip.shape[1] for strip in strips]), hand)
        scores = np.exp(log_softmax(logits[:, self._kept] * factor[:, None]))
        if "Latn" in self.labels and UNKNOWN in self.labels:
            pair = [self.labels.index("Latn"), self.labels.index(UNKNOWN)]
            odds = scores[:, pair] * (_LATIN_ODDS, 1) + 1e-300
            scores[:, pair] = odds * (scores[:, pair].sum(axis=1) / odds.sum(axis=1))[:, None]
        return scores, hand, log_softmax(logits[:, -3:])

    def evidence(self, crop: Grey) -> tuple[Grey, Floats, Floats]:
        """The strip that the network saw, dark on light, and each column's probabilities and weight."""
        strip = prepare(crop)
        columns = self._network.columns(strip)
        return 255 - strip, np.exp(log_softmax(columns[:, self._kept])), columns[:, -1]


def _middle(strip: Grey) -> Grey:
    """A much longer strip may be several words run together, and is read whole."""
    start = (strip.shape[1] - _GLANCE) // 2
    return strip[:, start : start + _GLANCE] if 0 < start <= 2 * _GLANCE else strip


def _distorted(strip: Grey, wider: float, taller: float, slant: float) -> Grey:
    width = round(strip.shape[1] * wider / WIDTH_STEP) * WIDTH_STEP
    linear = np.array([[width / strip.shape[1], slant], [0, taller]])
    shift = np.array([width - 1, HEIGHT - 1]) / 2 - linear @ (strip.shape[1] - 1, HEIGHT - 1) / 2
    return cv2.warpAffine(strip, np.column_stack((linear, shift)), (width, HEIGHT))


def log_softmax(logits: Floats) -> Floats:
    shifted = logits - logits.max(axis=-1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True))


def load(request: Request) -> Cnn:
    return Cnn(request)
