"""From the user's files and a model folder to a model folder that knows them."""

import random
from collections import Counter
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path

import lightning
import numpy as np
from torch.utils.data import WeightedRandomSampler
from tqdm import tqdm

from scriptnet.batch.runners.pool import usable_cores
from scriptnet.description import CARD_FILE, DESCRIPTION_FILE, SAMPLE_FILE, Description
from scriptnet.errors import UsageError
from scriptnet.evaluation.datasets import Entry
from scriptnet.pipeline import Pipeline
from scriptnet.training.adapting import collection, scoring
from scriptnet.training.adapting.report import Report, tally
from scriptnet.training.adapting.variation import VariedWords
from scriptnet.training.data import own_data, sample
from scriptnet.training.data.strips import Strips
from scriptnet.training.data.words import Words, loader
from scriptnet.training.exporting import output_folder
from scriptnet.training.exporting.export import typical, write_model
from scriptnet.training.fitting import fit_in_memory
from scriptnet.training.hardware import use_threads
from scriptnet.training.loading import pretrained
from scriptnet.training.network import Network
from scriptnet.training.script_module import ScriptModule

_BATCH = 32  # of the user's words; as many rendered ones are rehearsed
_STEPS = (150, 600)  # the least and the most
_PASSES = 16  # over the user's words, within those limits
_LEARNING_RATE = 0.001
# How much of the change in the weights is kept, since less of it forgets less. The first of these that does
# the held-out words no harm is taken. Without labels there is no telling, so the first stands.
_KEPT_SHARES = (0.7, 0.45, 0.2, 0.0)
_FEWEST_TO_CALIBRATE = 100  # held-out words


def adapt(entries: Sequence[Entry], parent: Path, output: Path, seed: int, cores: int | None) -> Report:
    output_folder.claim(output)
    if (output / DESCRIPTION_FILE).is_file() and (output / DESCRIPTION_FILE).stat().st_size:
        raise UsageError(f"{output} already holds a model; choose another folder")
    rng, cores = random.Random(seed), cores or usable_cores()
    use_threads(cores)
    first, old = pretrained(parent), Description.load(parent)
    pipeline = Pipeline.load("cnn", parent, "all", threads=cores)
    shuffled = rng.sample(list(entries), len(entries))
    found = collection.gather(
        tqdm(shuffled, "reading", leave=False, disable=None, unit="file"), pipeline, rng
    )
    if not found.scripts:
        raise UsageError("\n".join((*found.unreadable, *found.useless, "there are no words to learn from")))
    words, labelled = found.words(), any(entry.script for entry in entries)
    is_spared = own_data.held_out(found.files, found.scripts, rng)
    learnt, spared = words.take(~is_spared), words.take(is_spared)
    added = tuple(sorted(set(words.scripts) - set(old.labels)))

    lightning.seed_everything(seed, verbose=False)
    start = pretrained(parent, add=added)
    module = ScriptModule(deepcopy(start), learning_rate=_LEARNING_RATE)
    rendered = sample.load(parent, start.labels)
    new_crops = [crop for crop, code in zip(found.crops, found.scripts, strict=True) if code in added]
    module.rehearsal = sample.against(rendered, new_crops, pipeline.classifier, start.labels)
    steps = int(np.clip(_PASSES * len(words) / _BATCH, *_STEPS))
    _fit(module, learnt, steps, seed, cores)

    before = scoring.rights(first, old, spared)
    adapted = scoring.with_priors_of(words, first, old, labelled)
    for kept in _KEPT_SHARES if labelled else _KEPT_SHARES[:1]:
        network, description = _between(start, module.network, kept), adapted if kept else old
        after = scoring.rights(network, description, spared)
        if added or after.sum() >= before.sum():
            break
    # The model's own answers cannot tell it how sure to be.
    if labelled and kept and len(spared) >= _FEWEST_TO_CALIBRATE:
        judged = Strips.join((spared.numbered(start.labels), sample.words(rendered)))
        description = scoring.calibrated(network, description, judged)
    # The held-out files may be the only ones of their writers, so they are learnt too.
    if labelled and kept and len(spared):
        _fit(module, words, steps // 2, seed + 1, cores)
        network = _best_on(words, description, _between(start, module.network, kept), network)

    learnt_files = {file for file, is_held in zip(found.files, is_spared, strict=True) if not is_held}
    report = Report(
        files=len(learnt_files),
        taught=Counter(learnt.scripts),
        spared=len(set(found.files) - learnt_files),
        rights=tally(spared.scripts, before, after),
        added=added,
        labelled=labelled,
        unreadable=found.unreadable,
        useless=found.useless,
        unchanged=not kept,
    )
    own = words.numbered(start.labels)
    with output_folder.staged(output) as stage:
        write_model(network, description, typical((rendered, own)), True, stage)[0].save(stage)
        new_labels = [start.labels.index(code) for code in added]
        sample.with_added(rendered, own, new_labels).save(stage / SAMPLE_FILE, True)
        (stage / CARD_FILE).write_text(report.card(parent, seed), "utf-8")
    return report


def _fit(module: ScriptModule, words: Words, steps: int, seed: int, cores: int) -> None:
    # A script with few words is repeated more, though not until it equals the rest.
    counts = Counter(words.scripts)
    sampler = WeightedRandomSampler([counts[script] ** -0.75 for script in words.scripts], steps * _BATCH)
    batches = loader(VariedWords(words.strips, words.scripts, seed), _BATCH, sampler=sampler)
    fit_in_memory(module, batches, steps, cores, progress=True)


def _best_on(words: Words, description: Description, *networks: Network) -> Network:
    """The one that gets most words right; of equals, the first."""
    return max(networks, key=lambda network: scoring.rights(network, description, words).sum())


def _between(start: Network, trained: Network, share: float) -> Network:
    network = deepcopy(start)
    for weight, last in zip(network.parameters(), trained.parameters(), strict=True):
        weight.data.lerp_(last.data.cpu(), share)
    return network
