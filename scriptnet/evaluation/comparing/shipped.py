"""Runs every method of a model folder, and the CNN limited to that method's scripts, on the same crops."""

import math
import shutil
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from scriptnet import methods
from scriptnet.arrays import Grey
from scriptnet.description import Description, shipped_folder
from scriptnet.evaluation import TAUGHT_OTHERS, metrics
from scriptnet.evaluation.comparing import about
from scriptnet.evaluation.comparing.damage import DAMAGES, harm
from scriptnet.evaluation.crops import Crop
from scriptnet.evaluation.metrics import Outcome
from scriptnet.evaluation.timing import timed_labels
from scriptnet.methods.protocol import Classifier, Tracer, Unit, Verdicts
from scriptnet.pipeline import Pipeline
from scriptnet.results import Label
from scriptnet.scripts import NO_TEXT, UNKNOWN

# A line holds several words, so a smaller sample of lines takes as long and is as telling.
_WORDS_A_STRESSED_LINE = 3
_LENGTHS = {"1-2": 2, "3-4": 4, "5-6": 6, "7+": float("inf")}


@dataclass(frozen=True)
class MethodScore:
    """One method on one unit. `figures` is its part of results.json, and the lists are in step."""

    figures: dict[str, Any]
    crops: Sequence[Crop]
    outcomes: Sequence[Outcome]
    cnn: Sequence[Outcome] | None  # with the same choice of scripts
    cnn_without_priors: Sequence[Outcome] | None


class _Limited:
    """A classifier that must choose among some of its labels, as a method with only those must."""

    others: tuple[str, ...] = ()
    tracer: Tracer | None = None

    def __init__(self, classifier: Classifier, only: Collection[str]) -> None:
        self._classifier, self.units, self.calibrated = classifier, classifier.units, classifier.calibrated
        self._columns = [column for column, code in enumerate(classifier.labels) if code in only]
        self.labels = tuple(classifier.labels[column] for column in self._columns)

    def classify(self, crops: Sequence[Grey], unit: Unit) -> Verdicts:
        scores = self._classifier.classify(crops, unit).scores[:, self._columns]
        scores = np.maximum(scores, np.finfo(np.float32).tiny)
        return Verdicts(scores / scores.sum(axis=1, keepdims=True))


def folder_of(method: str, model: Path | None) -> Path | None:
    """A model folder that has no parameters for a baseline borrows the shipped ones."""
    own = model is not None and (method == "cnn" or (model / "baselines" / f"{method}.json").exists())
    return model if own else None


def _without_priors(model: Path | None, scripts: Sequence[str] | None) -> Classifier | None:
    """The folder's CNN with the odds of all labels equal, or None if they are so already."""
    description = Description.load(folder := model or shipped_folder())
    if not (description.prior or description.hand_prior):
        return None
    with TemporaryDirectory() as copy:
        for network in folder.glob("*.onnx"):
            shutil.copy(network, copy)
        replace(description, prior={}, hand_prior={}).save(Path(copy))
        return methods.load("cnn", copy, scripts)


class Comparison:
    """`stress` is the number of words that each method is given at each amount of each damage."""

    def __init__(self, names: Sequence[str], model: Path | None = None, stress: int = 120) -> None:
        self._model, self._stress = model, stress
        self.methods = tuple(dict.fromkeys(["cnn", *names]))
        self._classifiers = {name: methods.load(name, folder_of(name, model)) for name in self.methods}
        self.labels = self._classifiers["cnn"].labels
        self._harmed: dict[tuple[Crop, str, float], Grey] = {}
        self._rivals: dict[tuple[object, ...], tuple[dict[str, Any], list[Outcome]]] = {}

    def rows(self, method: str, crops: Sequence[Crop]) -> Iterator[MethodScore]:
        """A row for each unit that the method was made for; failing those, for the unit that there is."""
        classifier = self._classifiers[method]
        scripts = set(classifier.labels) & set(self.labels) - {NO_TEXT}
        known = tuple(metrics.in_order(scripts - (set() if method in TAUGHT_OTHERS else {UNKNOWN})))
        fitting = [crop for crop in crops if metrics.expected(crop.script, crop.other, known) in known]
        present = sorted({crop.unit for crop in fitting}, reverse=True)
        for unit in [unit for unit in present if unit in classifier.units] or present or classifier.units[:1]:
            chosen = [crop for crop in fitting if crop.unit == unit]
            own, outcomes = self._score(classifier, chosen, unit, known)
            rival, theirs = (
                (None, None) if method == "cnn" or not chosen else self._rival(known, chosen, unit)
            )
            plain = self._plain_cnn(None if method == "cnn" else known, chosen, unit, known)
            figures = {
                "method": method,
                "unit": unit,
                "made_for_unit": unit in classifier.units,
                "knows": known,
                "about": about.method(method, folder_of(method, self._model)),
                "left_out": sum(crop.unit == unit for crop in crops) - len(chosen),
                **own,
                "cnn": rival and theirs and rival | _lead(theirs, outcomes, chosen),
                "cnn_without_priors": plain and _accuracies(plain, chosen) | _lead(plain, outcomes, chosen),
            }
            yield MethodScore(figures, chosen, outcomes, theirs, plain)

    def _rival(
        self, scripts: tuple[str, ...], crops: Sequence[Crop], unit: Unit
    ) -> tuple[dict[str, Any], list[Outcome]]:
        if (key := (unit, scripts, *crops)) not in self._rivals:
            limited = _Limited(methods.load("cnn", self._model, scripts), scripts)
            self._rivals[key] = self._score(limited, crops, unit, scripts)
        return self._rivals[key]

    def _plain_cnn(
        self, only: Sequence[str] | None, crops: Sequence[Crop], unit: Unit, known: Sequence[str]
    ) -> list[Outcome] | None:
        if not crops or (cnn := _without_priors(self._model, only)) is None:
            return None
        pipeline = Pipeline(_Limited(cnn, only) if only else cnn, context=False)
        return _outcomes(crops, pipeline.label_crops([crop.grey for crop in crops], unit), known)

    def _score(
        self, classifier: Classifier, crops: Sequence[Crop], unit: Unit, known: Sequence[str]
    ) -> tuple[dict[str, Any], list[Outcome]]:
        pipeline = Pipeline(classifier, context=False)
        labels, milliseconds = timed_labels(pipeline, [crop.grey for crop in crops], unit)
        outcomes = _outcomes(crops, labels, known)
        transcribed = all(crop.letters is not None for crop in crops)
        lengths = (_length(crop, transcribed) if unit == "word" else "" for crop in crops)
        figures = {
            **metrics.summarise(outcomes),
            **_accuracies(outcomes, crops),
            "milliseconds_a_crop": milliseconds,
            "length": {
                "measure": "letters" if transcribed else "width over height",
                "accuracy": metrics.accuracies(outcomes, lengths),
            },
            "damage": self._stressed(pipeline, crops, unit, known),
        }
        return figures, outcomes

    def _stressed(
        self, pipeline: Pipeline, crops: Sequence[Crop], unit: Unit, known: Sequence[str]
    ) -> dict[str, Any]:
        size = self._stress if unit == "word" else math.ceil(self._stress / _WORDS_A_STRESSED_LINE)
        if not (sample := in_turn(crops, lambda crop: crop.script)[:size]):
            return {}

        def score(greys: Sequence[Grey]) -> dict[str, Any]:
            return metrics.accuracy(_outcomes(sample, pipeline.label_crops(greys, unit), known))

        unharmed, curves = score([crop.grey for crop in sample]), {}
        for name, damage in DAMAGES.items():
            none, *amounts = damage.amounts
            points = {str(by): score([self._harm(crop, name, by) for crop in sample]) for by in amounts}
            curves[name] = {"measure": damage.measure, "accuracy": {str(none): unharmed} | points}
        return curves

    def _harm(self, crop: Crop, name: str, amount: float) -> Grey:
        if (key := (crop, name, amount)) not in self._harmed:
            self._harmed[key] = harm(crop.grey, crop.unit, DAMAGES[name], amount)
        return self._harmed[key]


def in_turn(items: Sequence[Any], kind: Callable[[Any], object]) -> list[Any]:
    """One item of each kind, then a second of each, and so on."""
    kinds = defaultdict(list)
    for item in items:
        kinds[kind(item)].append(item)
    return [item for item in chain(*zip_longest(*kinds.values())) if item is not None]


def _outcomes(crops: Sequence[Crop], labels: Sequence[Label], known: Sequence[str]) -> list[Outcome]:
    pairs = zip(crops, labels, strict=True)
    return [metrics.outcome(crop.script, crop.other, label, known, crop.place) for crop, label in pairs]


def _accuracies(outcomes: Sequence[Outcome], crops: Sequence[Crop]) -> dict[str, Any]:
    return {
        "accuracy": metrics.accuracy(outcomes),
        "styles": metrics.accuracies(outcomes, (crop.entry.style for crop in crops)),
        "sets": metrics.accuracies(outcomes, (crop.entry.set for crop in crops)),
    }


def _lead(cnn: Sequence[Outcome], method: Sequence[Outcome], crops: Sequence[Crop]) -> dict[str, Any]:
    """The CNN's accuracy less the method's, in all and for each style."""
    theirs, ours = (metrics.grouped(side, (crop.entry.style for crop in crops)) for side in (cnn, method))
    styles = {style: metrics.difference(theirs[style], ours[style]) for style in theirs}
    return {"lead": metrics.difference(cnn, method) | {"styles": styles}}


def _length(crop: Crop, transcribed: bool) -> str:
    length = crop.letters if transcribed else round(crop.grey.shape[1] / crop.grey.shape[0])
    return next(name for name, longest in _LENGTHS.items() if (length or 0) <= longest)
