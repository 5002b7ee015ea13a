"""A data set of words that are rendered from fonts."""

from collections.abc import Iterable
from itertools import cycle, islice
from typing import Any

from scriptnet.errors import UsageError
from scriptnet.synthesis import settings
from scriptnet.synthesis.renderer import Renderer
from scriptnet.synthesis.settings import Split
from scriptnet.training.data.crops import UPRIGHT, CropMaker, Example
from scriptnet.training.data.shards import crop_maker
from scriptnet.training.data.words import Words
from scriptnet.training.settings import TrainConfig


class RenderedWords(Words):
    """`count` worn words, of each script in turn. `hand` is the share that a simulated pen writes.

    The `held_out` split uses other font families. `sources` is that section of a config.
    """

    def __init__(
        self,
        scripts: str | Iterable[str],
        count: int = 1000,
        seed: int = 0,
        *,
        hand: float = 0.25,
        split: Split = "train",
        sources: dict[str, Any] | None = None,
    ) -> None:
        if split not in ("train", "held_out"):
            raise UsageError(f"split must be train or held_out, not {split!r}")
        if not isinstance(count, int) or count < 1:
            raise UsageError(f"count must be 1 or more, not {count!r}")
        names = scripts.split(",") if isinstance(scripts, str) else scripts
        values = {"scripts": dict.fromkeys(names, 1), "seed": seed, "hand": hand, "sources": sources or {}}
        config = settings.check(values, TrainConfig, "RenderedWords")
        renderer = Renderer(split, sources=config.sources)
        renderer.library.check(config.scripts)
        renderer.reseed(f"{seed} {split}")
        maker, codes = crop_maker(renderer, config), list(islice(cycle(config.scripts), count))
        super().__init__([_single_word(maker, code).strip for code in codes], codes)


def _single_word(maker: CropMaker, script: str) -> Example:
    """The maker also gives phrases and turned words, of which a script's code alone would say too little."""
    while True:
        example = maker.make(script)
        if example.turn == UPRIGHT and not example.spans and example.label == script:
            return example
