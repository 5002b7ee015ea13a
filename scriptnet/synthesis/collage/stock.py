"""All that collages are pasted from, made once."""

from dataclasses import dataclass, replace
from random import Random

from pydantic import PositiveInt
from tqdm import tqdm

from scriptnet.arrays import Grey
from scriptnet.scripts import COMMON
from scriptnet.synthesis.collage.photos import PicturePackage, gather_pictures
from scriptnet.synthesis.collage.pictures import Illustrator
from scriptnet.synthesis.collage.typecase import SQUARE_SCRIPTS, Typecase, render_case, stacked
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.settings import Config, Section

_DISPLAY_SHARE = 0.3  # of printed cases


class StockSettings(Section):
    typecases: PositiveInt = 2000
    pictures: PositiveInt = 1200
    packages: tuple[PicturePackage, ...] = ()


@dataclass(frozen=True, repr=False)
class Stock:
    cases: dict[str, list[Typecase]]  # by kind
    scenes: list[Grey]
    drawings: list[Grey]

    def case(self, kind: str, rng: Random) -> Typecase:
        return rng.choice(self.cases.get(kind) or next(iter(self.cases.values())))


def make_stock(config: Config, settings: StockSettings) -> Stock:
    library, rng = Library(config.sources, "train"), Random(config.seed)
    library.check([*config.scripts, COMMON])
    found = [p for package in settings.packages for p in gather_pictures(package, config.sources.assets)]
    illustrator = Illustrator(found, library.fonts, rng)
    pairs = [
        (illustrator.scene(), illustrator.drawing())
        for _ in tqdm(range(-(-settings.pictures // 2)), desc="drawing pictures", disable=None)
    ]
    scenes, drawings = map(list, zip(*pairs, strict=True))
    return Stock(_cases(config, library, settings.typecases), scenes, drawings)


def with_held_out_fonts(stock: Stock, config: Config, typecases: int) -> Stock:
    """The same pictures, with words in the held-out families if there are any."""
    library = Library(config.sources, "held_out")
    if not library.can_draw(COMMON) or not any(map(library.can_draw, config.scripts)):
        return stock
    return replace(stock, cases=_cases(config, library, typecases))


def _cases(config: Config, library: Library, count: int) -> dict[str, list[Typecase]]:
    rng = Random(f"{config.seed} {library.split}")
    odds = {script: weight for script, weight in config.scripts.items() if library.can_draw(script)}
    cases: dict[str, list[Typecase]] = {}
    for _ in tqdm(range(count), desc="rendering words", disable=None):
        script = rng.choices(list(odds), list(odds.values()))[0]
        kind = (
            "hand" if rng.random() < config.hand else "display" if rng.random() < _DISPLAY_SHARE else "text"
        )
        cases.setdefault(kind, []).append(case := render_case(library, script, kind, rng))
        if script in SQUARE_SCRIPTS and kind == "text":
            cases.setdefault("vertical", []).append(stacked(case, rng))
    return cases
