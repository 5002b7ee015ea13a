"""From the user's files and a model folder to a model folder that knows them."""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import lightning
import numpy as np
from torch.utils.data import WeightedRandomSampler
from tqdm import tqdm

from scriptnet import methods
from scriptnet.batch.runners.pool import usable_cores
from scriptnet.description import CARD_FILE, DESCRIPTION_FILE, SAMPLE_FILE, Description
from scriptnet.errors import UsageError
from scriptnet.evaluation.datasets import Entry
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.pipeline import Pipeline
from scriptnet.training.adapting import lessons
from scriptnet.training.adapting.lessons import Lesson
from scriptnet.training.adapting.report import Report, rights
from scriptnet.training.data import sample
from scriptnet.training.data.crops import MAX_WIDTH
from scriptnet.training.data.strips import Strips
from scriptnet.training.data.words import Words, loader
from scriptnet.training.exporting.calibration import calibrated
from scriptnet.training.exporting.export import typical, write_model
from scriptnet.training.fitting import fit_in_memory
from scriptnet.training.loading import pretrained
from scriptnet.training.script_module import ScriptModule

_BATCH = 32  # of the user's words; as many rendered ones are rehearsed
_STEPS = (150, 600)  # the least and the most
_PASSES = 16  # over the user's words, within those limits
_LEARNING_RATE = 0.001
# Taught its own answers, a model drifts to the scripts at hand. Going this far back halves that.
_BACK = 0.4
_FEWEST_TO_CALIBRATE = 100


def adapt(entries: Sequence[Entry], parent: Path, output: Path, seed: int, cores: int | None) -> Report:
    if (output / DESCRIPTION_FILE).exists():
        raise UsageError(f"{output} already holds a model; choose another folder")
    output.mkdir(parents=True, exist_ok=True)
    rng, cores = random.Random(seed), cores or usable_cores()
    before = Pipeline(methods.load("cnn", parent, "all", cores))
    shuffled = tqdm(
        rng.sample(list(entries), len(entries)), "reading", leave=False, disable=None, unit="file"
    )
    found, unreadable, useless = lessons.gather(shuffled, before, rng)
    if not found:
        raise UsageError("\n".join((*unreadable, *useless, "there are no words to learn from")))
    learnt, spared = lessons.hold_out(found, rng)

    old = Description.load(parent)
    taught = Counter(label for lesson in learnt for label in lesson.labels)
    added = tuple(sorted({label for lesson in found for label in lesson.labels} - set(old.labels)))
    lightning.seed_everything(seed, verbose=False)
    module = ScriptModule(pretrained(parent, add=added), learning_rate=_LEARNING_RATE)
    labels = module.network.labels
    words, rendered = _words(learnt), sample.load(parent, labels)
    own = words.numbered(labels)
    labelled = any(entry.script for entry in entries)
    start = None if labelled else [weight.detach().clone() for weight in module.parameters()]
    new_crops = [c for one in learnt for c, code in zip(one.crops, one.labels, strict=True) if code in added]
    module.rehearsal = sample.against(rendered, new_crops, before.classifier, labels)
    _fit(module, words, cores)
    if start is not None:
        for weight, first in zip(module.parameters(), start, strict=True):
            weight.data.lerp_(first, _BACK)

    new = write_model(module.network, typical((rendered, own)), True, output)[0]
    sample.with_added(rendered, own, [labels.index(code) for code in added]).save(output / SAMPLE_FILE, True)
    # A script of the collection is not rare there.
    prior, hand_prior = (
        {c: odds[c] for c in odds if taught[c] < _FEWEST_TO_CALIBRATE} for odds in (old.prior, old.hand_prior)
    )
    new = replace(new, prior=prior, hand_prior=hand_prior)
    # The model's own answers cannot tell it how sure to be.
    if labelled and sum(len(lesson.crops) for lesson in spared) >= _FEWEST_TO_CALIBRATE:
        new = calibrated(new, output, Strips.join((_words(spared).numbered(labels), sample.words(rendered))))[
            0
        ]
    new.save(output)

    after = Pipeline(methods.load("cnn", output, "all", cores))
    report = Report(
        len(learnt), taught, len(spared), rights(spared, before, after), added, labelled, unreadable, useless
    )
    (output / CARD_FILE).write_text(report.card(parent, seed), "utf-8")
    return report


def _words(files: Sequence[Lesson]) -> Words:
    strips = [prepare(crop)[:, : 4 * MAX_WIDTH] for lesson in files for crop in lesson.crops]
    return Words(strips, [label for lesson in files for label in lesson.labels])


def _fit(module: ScriptModule, words: Words, cores: int) -> None:
    steps = int(np.clip(_PASSES * len(words) / _BATCH, *_STEPS))
    # A script with few words is repeated more, though not until it equals the rest.
    counts = Counter(words.scripts)
    sampler = WeightedRandomSampler([counts[script] ** -0.5 for script in words.scripts], steps * _BATCH)
    fit_in_memory(module, loader(words, _BATCH, sampler=sampler), steps, cores, progress=True)
