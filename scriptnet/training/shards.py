"""Renders training crops once, into shards that later runs with the same recipe reuse."""

import hashlib
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import cv2
import numpy as np
from tqdm import tqdm

from scriptnet import __version__
from scriptnet.arrays import Grey, Ints
from scriptnet.scripts import NO_TEXT
from scriptnet.synthesis import Renderer
from scriptnet.synthesis.fonts.finding import find_fonts
from scriptnet.synthesis.settings import Split
from scriptnet.training.crops import CropMaker, Example
from scriptnet.training.settings import TrainConfig

SHARD_SIZE = 5_000
IGNORED = -100  # a target that the loss leaves out

_renderers: dict[tuple[str, Split], Renderer] = {}


@dataclass(frozen=True)
class Strips:
    """`targets` has a row for each strip: its label's number, handwriting, turn."""

    strips: list[Grey]
    targets: Ints

    @classmethod
    def of(cls, examples: Sequence[Example], labels: Sequence[str]) -> "Strips":
        rows = [(labels.index(e.label), IGNORED if e.hand is None else e.hand, e.turn) for e in examples]
        return cls([example.strip for example in examples], np.array(rows, np.int64))

    @classmethod
    def join(cls, parts: Sequence["Strips"]) -> "Strips":
        return cls(
            [s for part in parts for s in part.strips], np.concatenate([part.targets for part in parts])
        )

    def save(self, path: Path) -> None:
        partial_path = path.with_suffix(f".{os.getpid()}.partial")
        with partial_path.open("wb") as file:
            widths = [strip.shape[1] for strip in self.strips]
            np.savez(
                file, columns=np.concatenate([s.T for s in self.strips]), widths=widths, targets=self.targets
            )
        partial_path.replace(path)

    @classmethod
    def load(cls, path: Path) -> "Strips":
        with np.load(path) as shard:
            pieces = np.split(shard["columns"], np.cumsum(shard["widths"])[:-1])
            return cls([piece.T for piece in pieces], shard["targets"])


def render(config: TrainConfig, split: Split, count: int, cache: Path, cores: int) -> Strips:
    """Each shard has its own seed, so the data does not depend on the number of cores."""
    folder = cache / _fingerprint(config)
    folder.mkdir(parents=True, exist_ok=True)
    sizes = [min(SHARD_SIZE, count - start) for start in range(0, count, SHARD_SIZE)]
    paths = [folder / f"{split}-{number}-{size}.npz" for number, size in enumerate(sizes)]
    missing = [path for path in paths if not path.exists()]
    progress = partial(tqdm, total=len(missing), desc=f"rendering {split}", unit="shard", disable=not missing)
    work = partial(_render_shard, config, split)
    if cores == 1 or len(missing) <= 1:
        list(progress(map(work, missing)))
    else:
        with ProcessPoolExecutor(cores, get_context("spawn")) as pool:
            list(progress(pool.map(work, missing)))
    return Strips.join([Strips.load(path) for path in paths])


def _fingerprint(config: TrainConfig) -> str:
    recipe = config.model_dump_json(include={"seed": True, "scripts": True, "hand": True, "sources": True})
    lists = (*(config.sources.assets / "words").glob("*.txt"), *config.sources.word_lists.values())
    files = sorted((*lists, *(font.path for font in find_fonts(config.sources))))
    stock = [(path.name, path.stat().st_size) for path in files]
    return hashlib.sha256(f"{__version__}{recipe}{config.data.not_text}{stock}".encode()).hexdigest()[:12]


def _render_shard(config: TrainConfig, split: Split, path: Path) -> None:
    cv2.setNumThreads(1)
    shares = {NO_TEXT: config.data.not_text} | config.scripts
    renderer, spare = _renderer(config, split, path), _renderer(config, "train", path)
    # A script with no held-out family is validated on its training fonts, and the card says so.
    makers = {
        label: CropMaker(
            renderer if label == NO_TEXT or renderer.library.can_draw(label) else spare, config.hand
        )
        for label in shares
    }
    labels = renderer.rng.choices(list(shares), list(shares.values()), k=int(path.stem.rpartition("-")[2]))
    Strips.of([makers[label].make(label) for label in labels], config.labels).save(path)


def _renderer(config: TrainConfig, split: Split, shard: Path) -> Renderer:
    # Kept between shards, for it holds every glyph drawn and traced so far.
    if (key := (shard.parent.name, split)) not in _renderers:
        _renderers[key] = Renderer(split, sources=config.sources)
    _renderers[key].reseed(f"{config.seed} {shard.stem}")
    return _renderers[key]
