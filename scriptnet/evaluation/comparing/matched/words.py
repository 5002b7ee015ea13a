"""The rendered words that every method is taught on. Each is rendered, cut and measured once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from scriptnet.arrays import Floats, Grey
from scriptnet.errors import UsageError
from scriptnet.evaluation import features
from scriptnet.evaluation.comparing.matched import cache
from scriptnet.evaluation.comparing.matched.settings import MatchedConfig
from scriptnet.methods.fitting import crop_of
from scriptnet.results import Style
from scriptnet.scripts import COMMON
from scriptnet.synthesis.renderer import Renderer
from scriptnet.synthesis.settings import Sources

_PIECE = 200  # words in one file of the cache
# Steps by these irrational numbers fill the range from 0 to 1 evenly, however few are taken. So any first
# part of the words has the config's shares of scripts and styles, and each size holds the smaller ones.
_SCRIPT_STEP, _STYLE_STEP = (5**0.5 - 1) / 2, 2**0.5 - 1
_TRIES = 20  # heavy wear can leave no ink


@dataclass(frozen=True)
class MeasuredWords:
    """The lists and rows are in step."""

    crops: Sequence[Grey]
    measures: Floats  # the handcrafted features of each crop
    scripts: NDArray[np.str_]

    def digest(self) -> str:
        summed = sha256(" ".join(self.scripts).encode())
        for crop in self.crops:
            summed.update(repr(crop.shape).encode() + crop.tobytes())
        return summed.hexdigest()

    def to_arrays(self) -> cache.Arrays:
        return {
            "pixels": np.concatenate([crop.ravel() for crop in self.crops]),
            "shapes": np.array([crop.shape for crop in self.crops]),
            "measures": self.measures,
            "scripts": self.scripts,
        }

    @classmethod
    def load(cls, paths: Sequence[Path], count: int | None = None) -> "MeasuredWords":
        """The first `count` words of these files."""
        pieces = [cache.load(path) for path in paths]
        pixels, shapes, measures, scripts = (
            np.concatenate([piece[name] for piece in pieces])
            for name in ("pixels", "shapes", "measures", "scripts")
        )
        flat = np.split(pixels, np.cumsum(shapes.prod(axis=1))[:-1])
        crops = [values.reshape(shape) for values, shape in zip(flat, shapes, strict=True)]
        return cls(crops[:count], measures[:count], scripts[:count])


def families(config: MatchedConfig) -> dict[str, list[str]]:
    """The font families that draw each script."""
    library = _renderer(config.sources.model_dump_json()).library
    return {
        script: sorted(library.families("Latn" if script == COMMON else script)) for script in config.scripts
    }


def pieces(config: MatchedConfig, seed: int, count: int, folder: Path) -> dict[Path, range]:
    """The files that hold a seed's first `count` words, and the numbers of the words in each."""
    recipe = config.model_dump(include={"scripts", "hand", "wear", "sources", "seed"})
    recipe["families"] = families(config)  # words drawn before fonts were added are not used after
    spans = (range(start, min(start + _PIECE, config.sizes[-1])) for start in range(0, count, _PIECE))
    return {cache.path_for(folder, "words", recipe, seed, span): span for span in spans}


def render(config: MatchedConfig, seed: int, numbers: range) -> cache.Arrays:
    renderer = _renderer(config.sources.model_dump_json())
    renderer.reseed(f"{config.seed} {seed} {numbers.start}")
    codes, limits = list(config.scripts), np.cumsum(list(config.scripts.values()))
    crops, scripts = [], []
    for number in numbers:
        scripts.append(codes[np.searchsorted(limits, (number + 1) * _SCRIPT_STEP % 1 * limits[-1])])
        style: Style = "hand" if (number + 1) * _STYLE_STEP % 1 < config.hand else "print"
        crops.append(_word(renderer, scripts[-1], style, config.wear))
    return MeasuredWords(crops, features.handcrafted(crops), np.array(scripts)).to_arrays()


def _word(renderer: Renderer, script: str, style: Style, wear: Sequence[float]) -> Grey:
    for _ in range(_TRIES):
        if (
            crop := crop_of(renderer.word(script, style, renderer.rng.choice(wear)).image, "word")
        ) is not None:
            return crop
    raise UsageError(f"the fonts of {script} draw no word that survives the config's wear")


@lru_cache(1)
def _renderer(sources: str) -> Renderer:
    """A process reads the fonts once."""
    return Renderer("train", sources=Sources.model_validate_json(sources))
