"""Teaches every method on one sample of words, at each size and seed, and keeps its answers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Protocol

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.evaluation import features
from scriptnet.evaluation.comparing import probes
from scriptnet.evaluation.comparing.matched import cache, words
from scriptnet.evaluation.comparing.matched.settings import MatchedConfig
from scriptnet.evaluation.comparing.matched.words import MeasuredWords
from scriptnet.evaluation.crops import Crop
from scriptnet.methods.ensemble import fit as ensemble
from scriptnet.methods.ensemble.features import NAMES
from scriptnet.methods.tree import fit as tree
from scriptnet.methods.tree.classifier import Tree
from scriptnet.methods.tree.features import NAMES as TREE_NAMES

METHODS = ("cnn", "tree", "ensemble")
_TREE_COLUMNS = [NAMES.index(f"tree: {name}") for name in TREE_NAMES]


class CnnTeacher(Protocol):
    """Trains a network from nothing. What it returns gives each crop's script and embedding."""

    def __call__(
        self,
        crops: Sequence[Grey],
        scripts: Sequence[str],
        *,
        seed: int,
        epochs: int,
        channels: Sequence[int],
        batch_size: int,
        augment: bool,
    ) -> Callable[[Sequence[Grey]], tuple[list[str], Floats]]: ...


@dataclass(frozen=True)
class MatchedRun:
    size: int
    seed: int
    digest: str  # of the words that were taught
    answers: dict[str, probes.Codes]  # by method, for each of the scored crops
    probes: dict[str, probes.Codes]  # by set of features
    embeddings: Floats


def teach_all(
    config: MatchedConfig,
    crops: Sequence[Crop],
    teach_cnn: CnnTeacher,
    folder: Path,
    jobs: int,
    progress: cache.Progress,
) -> tuple[list[MatchedRun], Floats]:
    """A run for each size and seed, and the crops' handcrafted features. `folder` keeps what is done."""
    greys, truths = [crop.grey for crop in crops], np.array([crop.other or crop.script for crop in crops])
    scored = cache.path_for(folder, "scored", MeasuredWords(greys, np.zeros(0), truths).digest())
    rendering = {
        path: partial(words.render, config, seed, numbers)
        for seed in config.seeds
        for path, numbers in words.pieces(config, seed, config.sizes[-1], folder).items()
    }
    cache.fill({scored: partial(_measure, greys, truths)} | rendering, jobs, progress, "rendering")

    runs, teaching = {}, {}
    for size, seed in product(config.sizes[::-1], config.seeds):  # the longest first, to fill the cores
        taught = list(words.pieces(config, seed, size, folder))
        recipe = [config.model_dump(include={"cnn", "boosting_rounds"}), size, size == config.sizes[-1]]
        runs[size, seed] = path = cache.path_for(folder, "run", recipe, [p.name for p in (scored, *taught)])
        teaching[path] = partial(_teach, config, size, seed, taught, scored, teach_cnn)
    cache.fill(teaching, jobs, progress, "teaching")
    return [_run(*key, cache.load(path)) for key, path in sorted(runs.items())], cache.load(scored)[
        "measures"
    ]


def _measure(crops: Sequence[Grey], scripts: probes.Codes) -> cache.Arrays:
    return MeasuredWords(crops, features.handcrafted(crops), scripts).to_arrays()


def _teach(
    config: MatchedConfig, size: int, seed: int, pieces: Sequence[Path], scored: Path, teach_cnn: CnnTeacher
) -> cache.Arrays:
    taught, asked, cnn = MeasuredWords.load(pieces, size), MeasuredWords.load([scored]), config.cnn
    network = teach_cnn(
        taught.crops,
        taught.scripts.tolist(),
        seed=seed,
        epochs=max(cnn.epochs, math.ceil(cnn.least_steps / max(1, size // cnn.batch_size))),
        channels=cnn.channels,
        batch_size=cnn.batch_size,
        augment=cnn.augment,
    )
    by_cnn, embeddings = network(asked.crops)
    grown = Tree({"root": tree.grow(taught.measures[:, _TREE_COLUMNS], taught.scripts)})
    boosted = ensemble.train(taught.measures, taught.scripts.tolist(), config.boosting_rounds, seed)[0]
    arrays = {
        "digest": np.array(taught.digest()),
        "embeddings": embeddings.astype(np.float32),
        "method cnn": np.array(by_cnn),
        "method tree": np.array([grown.answer(row) for row in asked.measures[:, _TREE_COLUMNS]]),
        "method ensemble": boosted.predict(asked.measures),
    }
    by_paper = size == config.sizes[-1]
    asked_sets = probes.feature_sets(asked.measures, embeddings, by_paper)
    for name, values in probes.feature_sets(taught.measures, network(taught.crops)[1], by_paper).items():
        arrays[f"probe {name}"] = probes.answers(values, taught.scripts, asked_sets[name])
    return arrays


def _run(size: int, seed: int, arrays: cache.Arrays) -> MatchedRun:
    answers, probed = (
        {name.removeprefix(kind): values for name, values in arrays.items() if name.startswith(kind)}
        for kind in ("method ", "probe ")
    )
    return MatchedRun(size, seed, str(arrays["digest"]), answers, probed, arrays["embeddings"])
