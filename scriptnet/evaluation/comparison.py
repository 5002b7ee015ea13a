"""Runs every method, and the CNN limited to that method's scripts, on the same crops."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

from scriptnet import methods
from scriptnet.arrays import Grey
from scriptnet.evaluation.crops import Crop
from scriptnet.evaluation.damage import DAMAGES, harm
from scriptnet.evaluation.metered import Metered
from scriptnet.evaluation.metrics import Outcome, accuracy, expected, in_order, judge, summarise
from scriptnet.methods.protocol import Classifier, Unit
from scriptnet.pipeline import Pipeline
from scriptnet.scripts import FURTHER, NO_TEXT, UNKNOWN

# A line holds several words, so a smaller sample of lines takes as long and is as telling.
_WORDS_A_STRESSED_LINE = 3
# These methods were taught to answer Zzzz for other scripts. For the rest, Zzzz is a refusal to answer.
_TAUGHT_OTHERS = ("cnn", "ensemble")
_LENGTHS = {"1-2": 2, "3-4": 4, "5-6": 6, "7+": float("inf")}


@dataclass(frozen=True)
class Row:
    """One method on one unit. `figures` is its part of results.json."""

    figures: dict[str, Any]
    mistakes: list[tuple[Crop, str]]


def _load(method: str, model: Path | None) -> Classifier:
    """A model folder that has no parameters for a baseline borrows the shipped ones."""
    own = model is not None and (method == "cnn" or (model / "baselines" / f"{method}.json").exists())
    return methods.load(method, model if own else None)


class Comparison:
    """`stress` is the number of words that each method is given at each amount of each damage."""

    def __init__(self, methods: Sequence[str], model: Path | None = None, stress: int = 120) -> None:
        self._model, self._stress = model, stress
        self._classifiers = {method: _load(method, model) for method in dict.fromkeys(["cnn", *methods])}
        self.methods = tuple(self._classifiers)
        self.labels = self._classifiers["cnn"].labels
        self._harmed: dict[tuple[Crop, str, float], Grey] = {}
        self._rivals: dict[tuple[object, ...], dict[str, Any]] = {}

    def rows(self, method: str, crops: Sequence[Crop]) -> Iterator[Row]:
        """A row for each unit that the method was made for; failing those, for the unit that there is."""
        classifier = self._classifiers[method]
        scripts = set(classifier.labels) & set(self.labels)
        known = tuple(in_order(scripts - {NO_TEXT} - (set() if method in _TAUGHT_OTHERS else {UNKNOWN})))
        crops = [crop for crop in crops if expected(crop.script, crop.other, known) in known]
        present = sorted({crop.unit for crop in crops}, reverse=True)
        for unit in [unit for unit in present if unit in classifier.units] or present or classifier.units[:1]:
            chosen = [crop for crop in crops if crop.unit == unit]
            figures, outcomes = self._score(classifier, chosen, unit, known)
            head = {"method": method, "unit": unit, "made_for_unit": unit in classifier.units, "knows": known}
            rival = None if method == "cnn" or not chosen else self._rival(known, chosen, unit)
            mistakes = [(c, o.answer) for c, o in zip(chosen, outcomes, strict=True) if not o.right]
            yield Row({**head, **figures, "cnn": rival}, mistakes)

    def _rival(self, scripts: tuple[str, ...], crops: Sequence[Crop], unit: Unit) -> dict[str, Any]:
        if (key := (unit, scripts, *crops)) not in self._rivals:
            # The further scripts are part of Zzzz, so the CNN keeps them wherever it keeps that.
            only = (*scripts, *FURTHER) if UNKNOWN in scripts else scripts
            limited = Metered(methods.load("cnn", self._model, scripts), only)
            self._rivals[key] = self._score(limited, crops, unit, scripts)[0]
        return self._rivals[key]

    def _score(
        self, classifier: Classifier, crops: Sequence[Crop], unit: Unit, known: Sequence[str]
    ) -> tuple[dict[str, Any], list[Outcome]]:
        greys = [crop.grey for crop in crops]
        Pipeline(classifier).label_crops(greys[:1], unit)  # start-up is not timed
        metered = Metered(classifier)
        outcomes = _judge(metered, crops, greys, unit, known)

        def split(key: Callable[[Crop], str]) -> dict[str, Any]:
            groups = defaultdict(list)
            for crop, outcome in zip(crops, outcomes, strict=True):
                groups[key(crop)].append(outcome)
            return {name: accuracy(members) for name, members in sorted(groups.items()) if name}

        transcribed = all(crop.letters is not None for crop in crops)
        lengths = split(lambda crop: _length(crop, transcribed)) if unit == "word" else {}
        figures = {
            **summarise(outcomes),
            "milliseconds_a_crop": metered.milliseconds_a_crop,
            "styles": split(lambda crop: crop.entry.style),
            "sets": split(lambda crop: crop.entry.set),
            "length": {"measure": "letters" if transcribed else "width over height", "accuracy": lengths},
            "damage": self._stressed(classifier, crops, unit, known),
        }
        return figures, outcomes

    def _stressed(
        self, classifier: Classifier, crops: Sequence[Crop], unit: Unit, known: Sequence[str]
    ) -> dict[str, Any]:
        size = self._stress if unit == "word" else math.ceil(self._stress / _WORDS_A_STRESSED_LINE)
        if not (sample := in_turn(crops, lambda crop: crop.script)[:size]):
            return {}

        def score(greys: Sequence[Grey]) -> dict[str, Any]:
            return accuracy(_judge(classifier, sample, greys, unit, known))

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


def _judge(
    classifier: Classifier, crops: Sequence[Crop], greys: Sequence[Grey], unit: Unit, known: Sequence[str]
) -> list[Outcome]:
    labels = Pipeline(classifier, context=False).label_crops(greys, unit)
    return [judge(crop.script, crop.other, label, known) for crop, label in zip(crops, labels, strict=True)]


def _length(crop: Crop, transcribed: bool) -> str:
    length = crop.letters if transcribed else round(crop.grey.shape[1] / crop.grey.shape[0])
    return next(name for name, longest in _LENGTHS.items() if (length or 0) <= longest)
