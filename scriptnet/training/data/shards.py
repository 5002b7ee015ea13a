"""Renders training crops into shards, which a resumed run reuses."""

import hashlib
import zlib
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path

import cv2
from tqdm import tqdm

from scriptnet import __version__
from scriptnet.scripts import NO_TEXT
from scriptnet.synthesis.fonts.finding import find_fonts
from scriptnet.synthesis.renderer import Renderer
from scriptnet.synthesis.settings import Split
from scriptnet.training.data.crops import CropMaker
from scriptnet.training.data.strips import Strips
from scriptnet.training.settings import TrainConfig

SHARD_SIZE = 5_000
_PACKAGE = Path(__file__).parents[2]
# What makes a strip: the renderer with its alphabets and word lists, and the code that cuts and scales.
_RENDERER = (
    "synthesis/**/*",
    "segmentation/**/*",
    "methods/cnn/preparation.py",
    *(
        f"training/data/{name}.py"
        for name in ("crops", "cutting", "phrases", "scanning", "shards", "strips", "tokens")
    ),
)

_renderers: dict[tuple[str, Split], Renderer] = {}


class Shards:
    """`count` strips of one split. Each shard has its own seed, so the data does not depend on the cores."""

    def __init__(self, config: TrainConfig, split: Split, count: int, place: Path, cores: int) -> None:
        self._work, self._split = partial(_render_shard, config, split), split
        folder = place / _fingerprint(config)
        folder.mkdir(parents=True, exist_ok=True)
        sizes = [min(SHARD_SIZE, count - start) for start in range(0, count, SHARD_SIZE)]
        self._paths = [folder / f"{split}-{number}-{size}.npz" for number, size in enumerate(sizes)]
        self._step = -(-config.data.at_once // SHARD_SIZE) if split == "train" else len(sizes)
        self.rounds = [sum(sizes[start : start + self._step]) for start in range(0, len(sizes), self._step)]
        # The workers last for the whole run, since they hold every glyph drawn and traced so far.
        self._pool = (
            ProcessPoolExecutor(cores, get_context("spawn")) if cores > 1 and len(sizes) > 1 else None
        )

    def load(self, number: int = 0) -> Strips:
        """The strips of one round. The disk keeps only this round and the one before."""
        paths = self._paths[number * self._step :][: self._step]
        missing = [path for path in paths if not path.exists()]
        done = self._pool.map(self._work, missing) if self._pool else map(self._work, missing)
        list(tqdm(done, f"rendering {self._split}", len(missing), False, unit="shard", disable=not missing))
        for path in self._paths[: max(number - 1, 0) * self._step]:
            path.unlink(missing_ok=True)
        return Strips.join([Strips.load(path) for path in paths])

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def render(config: TrainConfig, split: Split, count: int, place: Path, cores: int) -> Strips:
    with closing(Shards(config, split, count, place, cores)) as shards:
        return shards.load()


def _fingerprint(config: TrainConfig) -> str:
    """Of all that decides the strips: the config, the fonts, the words, and the code that draws them."""
    recipe = config.model_dump_json(include={"seed", "scripts", "hand", "rare", "sources"})
    recipe += config.data.model_dump_json(
        exclude={"crops", "at_once", "validation", "folder", "folder_share"}
    )
    fonts = sorted((font.path.name, font.path.stat().st_size) for font in find_fonts(config.sources))
    lists = sorted((*(config.sources.assets / "words").glob("*.txt"), *config.sources.word_lists.values()))
    words = [(path.name, zlib.crc32(path.read_bytes())) for path in lists]
    return hashlib.sha256(f"{__version__}{recipe}{fonts}{words}{_renderer_hash()}".encode()).hexdigest()[:12]


@cache
def _renderer_hash() -> str:
    """Taken once, since the code that runs is that of the process's start."""
    digest = hashlib.sha256()
    for path in sorted({path for pattern in _RENDERER for path in _PACKAGE.glob(pattern)}):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _render_shard(config: TrainConfig, split: Split, path: Path) -> None:
    cv2.setNumThreads(1)
    shares = {NO_TEXT: config.data.not_text} | config.scripts
    renderer, spare = _renderer(config, split, path), _renderer(config, "train", path)
    # A script with no held-out family is validated on its training fonts, and the card says so.
    own, lent = crop_maker(renderer, config), crop_maker(spare, config)
    makers = {
        label: own if label == NO_TEXT or renderer.library.can_draw(label) else lent for label in shares
    }
    labels = renderer.rng.choices(list(shares), list(shares.values()), k=int(path.stem.rpartition("-")[2]))
    Strips.of([makers[label].make(label) for label in labels], config.labels).save(path)


def crop_maker(renderer: Renderer, config: TrainConfig) -> CropMaker:
    return CropMaker(renderer, config.scripts, config.hand, config.data.photo, config.rare)


def _renderer(config: TrainConfig, split: Split, shard: Path) -> Renderer:
    # Kept between shards, for it holds every glyph drawn and traced so far.
    if (key := (shard.parent.name, split)) not in _renderers:
        _renderers[key] = Renderer(split, sources=config.sources)
    _renderers[key].reseed(f"{config.seed} {shard.stem}")
    return _renderers[key]
