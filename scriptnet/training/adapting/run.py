"""From the user's files and a model folder to a model folder that knows them."""

import logging
import random
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import lightning
import numpy as np
from lightning.pytorch.callbacks import TQDMProgressBar
from torch.utils.data import DataLoader
from tqdm import tqdm

from scriptnet import methods
from scriptnet.batch.runners.pool import usable_cores
from scriptnet.description import CARD_FILE, DESCRIPTION_FILE, SAMPLE_FILE, VERSION, Description
from scriptnet.errors import UsageError
from scriptnet.evaluation.datasets import Entry
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.pipeline import Pipeline
from scriptnet.training.adapting import lessons, sample
from scriptnet.training.adapting.lessons import Lesson
from scriptnet.training.adapting.report import Report, rights
from scriptnet.training.data.batches import Batches
from scriptnet.training.data.crops import MAX_WIDTH, Example
from scriptnet.training.data.strips import Strips
from scriptnet.training.exporting.calibration import calibrated
from scriptnet.training.exporting.folder import read_weights, write_networks
from scriptnet.training.learner import Learner
from scriptnet.training.run import precision_for, use_threads
from scriptnet.training.settings import NetworkSettings, TrainConfig

_BATCH = 64
_STEPS = (150, 600)  # the least and the most
_PASSES = 16  # over the user's words, within those limits
_OWN_SHARE = 0.5  # of each batch; the rest is rendered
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
    learner = _learner(old, added, parent, seed)
    labels = learner.config.labels
    own, rendered = _strips(learnt, labels), sample.load(parent, labels)
    labelled = any(entry.script for entry in entries)
    start = None if labelled else [weight.detach().clone() for weight in learner.parameters()]
    new_crops = [c for one in learnt for c, code in zip(one.crops, one.labels, strict=True) if code in added]
    _fit(learner, own, sample.against(rendered, new_crops, before.classifier, labels), cores)
    if start is not None:
        for weight, first in zip(learner.parameters(), start, strict=True):
            weight.data.lerp_(first, _BACK)

    mixed = Strips.join((rendered, own))
    write_networks(
        learner.network,
        mixed.take(np.random.default_rng(seed).permutation(len(mixed.strips))[:600]).strips,
        True,
        output,
    )
    sample.with_added(rendered, own, [labels.index(code) for code in added]).save(output / SAMPLE_FILE, True)
    # A script of the collection is not rare there.
    prior, hand_prior = (
        {c: odds[c] for c in odds if taught[c] < _FEWEST_TO_CALIBRATE} for odds in (old.prior, old.hand_prior)
    )
    new = replace(
        old,
        labels=labels,
        network=learner.config.network.model_dump(),
        prior=prior,
        hand_prior=hand_prior,
        version=VERSION,
    )
    # The model's own answers cannot tell it how sure to be.
    if labelled and sum(len(lesson.crops) for lesson in spared) >= _FEWEST_TO_CALIBRATE:
        new = calibrated(new, output, Strips.join((_strips(spared, labels), sample.words(rendered))))[0]
    new.save(output)

    after = Pipeline(methods.load("cnn", output, "all", cores))
    report = Report(
        len(learnt), taught, len(spared), rights(spared, before, after), added, labelled, unreadable, useless
    )
    (output / CARD_FILE).write_text(report.card(parent, seed), "utf-8")
    return report


def _learner(old: Description, added: tuple[str, ...], parent: Path, seed: int) -> Learner:
    lightning.seed_everything(seed, verbose=False)
    config = TrainConfig(
        seed=seed,
        scripts=dict.fromkeys((*old.labels, *added), 1.0),
        network=NetworkSettings.model_validate({"spaces": False} | old.network),
        learning_rate=_LEARNING_RATE,
        weight_decay=0,
        settle=1,  # a few writers must not shift the statistics that all others rely on
    )
    learner = Learner(config)
    read_weights(learner.network, config.labels, parent)
    return learner


def _strips(files: Sequence[Lesson], labels: Sequence[str]) -> Strips:
    pairs = (pair for lesson in files for pair in zip(lesson.crops, lesson.labels, strict=True))
    return Strips.of(
        [Example(prepare(crop)[:, : 4 * MAX_WIDTH], label, None) for crop, label in pairs], labels
    )


def _fit(learner: Learner, own: Strips, rendered: Strips, cores: int) -> None:
    steps = int(np.clip(_PASSES * len(own.strips) / (_OWN_SHARE * _BATCH), *_STEPS))
    rng, count = np.random.default_rng(learner.config.seed), round(_OWN_SHARE * steps * _BATCH)
    # A script with few words is repeated more, though not until it equals the rest.
    odds = np.bincount(own.targets[:, 0])[own.targets[:, 0]] ** -0.5
    picked = rng.choice(len(odds), count, p=odds / odds.sum())
    data = Strips.join(
        (own.take(picked), rendered.take(np.arange(steps * _BATCH - count) % len(rendered.strips)))
    )
    batches = Batches.of(data, _BATCH, 1, learner.config.seed, augment=True)
    use_threads(cores)
    for name in ("lightning.pytorch", "lightning.fabric"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore"):  # Lightning's advice is for those who write its set-up
        trainer = lightning.Trainer(
            devices=1,
            precision=precision_for(learner.config),
            max_steps=len(batches),
            limit_val_batches=0,
            logger=False,
            enable_checkpointing=False,
            enable_model_summary=False,
            callbacks=[TQDMProgressBar(refresh_rate=10)],
        )
        trainer.fit(learner, DataLoader(batches, batch_size=None))
