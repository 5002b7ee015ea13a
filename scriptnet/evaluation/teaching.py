"""Fits a handcrafted method on rendered text or on labelled crops, and stores it with what it was taught."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from scriptnet import methods
from scriptnet.errors import UsageError
from scriptnet.evaluation.crops import Crop
from scriptnet.evaluation.metrics import expected, in_order
from scriptnet.methods import parameters
from scriptnet.methods.fitting import Example, TooFewExamplesError
from scriptnet.methods.protocol import Unit

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer


@dataclass(frozen=True)
class Rendered:
    """Without `scripts`, each method has those of its paper."""

    renderer: "Renderer"
    scripts: Sequence[str] | None
    scale: float
    seed: int
    origin = "rendered"

    def examples(self, paper: ModuleType, scripts: Sequence[str], unit: Unit) -> Iterable[Example]:
        self.renderer.reseed(self.seed)  # a method's samples must not depend on which were fitted before
        return paper.render(self.renderer, scripts, unit, self.scale)


class OwnCrops:
    """Without `scripts`, every script of the crops is taught."""

    def __init__(self, crops: Sequence[Crop], data: Path, scripts: Sequence[str] | None) -> None:
        self._crops, self.origin = crops, f"from {data.resolve().name}"
        self.scripts = scripts or in_order({crop.other or crop.script for crop in crops})
        present = {expected(crop.script, crop.other, self.scripts) for crop in crops}
        if missing := [script for script in self.scripts if script not in present]:
            raise UsageError(f"{data} has no text in {', '.join(missing)}")

    def examples(self, paper: ModuleType, scripts: Sequence[str], unit: Unit) -> Iterable[Example]:
        labelled = ((c.grey, expected(c.script, c.other, scripts)) for c in self._crops if c.unit == unit)
        return (example for example in labelled if example[1] in scripts)


Source = Rendered | OwnCrops


def fit(method: str, source: Source, folder: Path) -> str:
    """Store the parameters of every method of this one's paper, and say what they were taught."""
    paper = methods.part(method, "fit")
    scripts = paper.usable(list(dict.fromkeys(paper.SCRIPTS if source.scripts is None else source.scripts)))
    if len(scripts) < 2:
        raise TooFewExamplesError(
            f"it needs two scripts, and of these it can learn {', '.join(scripts) or 'none'}"
        )
    units: Counter[str] = Counter()
    seen = set()

    def examples(unit: Unit) -> Iterator[Example]:
        for crop, script in source.examples(paper, scripts, unit):
            units[unit] += 1
            seen.add(script)
            yield crop, script

    fitted = paper.fit(examples, scripts)
    counts = " and ".join(f"{count:,} {unit}s" for unit, count in units.items())
    taught = f"{counts} in {', '.join(in_order(seen))}, {source.origin}."
    for name, values in fitted.items():
        parameters.save(folder, name, methods.part(name, "classifier").VERSION, values, taught)
    return taught
