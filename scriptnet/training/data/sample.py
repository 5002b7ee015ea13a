"""The rendered words that a model folder carries, so that adapting forgets nothing."""

from collections.abc import Sequence
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.description import SAMPLE_FILE, Description, shipped_folder
from scriptnet.errors import ModelError
from scriptnet.methods.protocol import Classifier
from scriptnet.scripts import UNKNOWN
from scriptnet.training.data.crops import UPRIGHT
from scriptnet.training.data.strips import IGNORED, Strips

KEPT = 200  # words of a new script, which no font can render again
_WORDS = 300


def load(folder: Path, labels: Sequence[str]) -> Strips:
    """The folder's sample, or the shipped one. A script that `labels` lacks is Zzzz, or left out."""
    folder = folder if (folder / SAMPLE_FILE).exists() else shipped_folder()
    try:
        strips = Strips.load(folder / SAMPLE_FILE)
    except (OSError, ValueError, KeyError, BadZipFile) as error:
        raise ModelError(f"{folder / SAMPLE_FILE} cannot be read: {error}") from error
    unknown = labels.index(UNKNOWN) if UNKNOWN in labels else IGNORED
    numbers = np.array([labels.index(c) if c in labels else unknown for c in Description.load(folder).labels])
    targets = np.column_stack((numbers[strips.targets[:, 0]], strips.targets[:, 1:]))
    cells = [np.where(own >= 0, numbers[own.clip(min=0)], own).astype(own.dtype) for own in strips.cells]
    return Strips(strips.strips, targets, cells).take(np.flatnonzero(targets[:, 0] >= 0))


def against(sample: Strips, crops: Sequence[Grey], parent: Classifier, labels: Sequence[str]) -> Strips:
    """The sample with more of the scripts that a new one's words pass for, lest it take their place."""
    if not crops:
        return sample
    verdicts = parent.classify(crops[:: -(-len(crops) // _WORDS)], "word")
    taken_for = np.zeros(len(labels))
    taken_for[[labels.index(code) for code in parent.labels]] = verdicts.scores.mean(axis=0)
    by_hand = verdicts.hand is not None and verdicts.hand.mean() > 0.5
    label, alike = sample.targets[:, 0], (sample.targets[:, 1] == 1) == by_hand
    odds = alike * taken_for[label] / np.bincount(label, alike)[label].clip(min=1)
    further = np.repeat(np.arange(len(label)), (odds * len(label)).astype(np.intp))
    return sample.take(np.random.default_rng(0).permutation(np.append(np.arange(len(label)), further)))


def words(sample: Strips) -> Strips:
    """Some single, upright words: they keep a calibration on one collection from losing sight of print."""
    return sample.take(np.flatnonzero(sample.single & (sample.targets[:, 2] == UPRIGHT))[:_WORDS])


def with_added(sample: Strips, own: Strips, added: Sequence[int]) -> Strips:
    rows = (np.flatnonzero(own.targets[:, 0] == number) for number in added)
    return Strips.join(
        [sample, *(own.take(own_rows[:: -(-len(own_rows) // KEPT) or 1]) for own_rows in rows)]
    )
