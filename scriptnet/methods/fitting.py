"""What the handcrafted methods share when they are fitted, on rendered text or on the user's own.

Each method's `fit.py` has:

- `SCRIPTS`, those of its paper, and `usable(scripts)`, those among others that it can be taught;
- `render(renderer, scripts, unit, scale)`, which yields its examples; `scale` multiplies their number;
- `fit(examples, scripts)`, which gives the parameters of each of the folder's methods.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from scriptnet.arrays import Floats, Grey
from scriptnet.errors import UsageError
from scriptnet.methods.protocol import Unit
from scriptnet.scripts import NO_TEXT, UNKNOWN
from scriptnet.segmentation import segment

if TYPE_CHECKING:
    from scriptnet.synthesis.renderer import Renderer

Example = tuple[Grey, str]  # a crop and its script
Examples = Callable[[Unit], Iterable[Example]]
Fitted = dict[str, dict[str, Any]]  # the values to store, by method

_FEWEST_EXAMPLES = 2  # of a script; one has no spread to learn from


class TooFewExamplesError(UsageError):
    """A method cannot be fitted on what it was given."""


def named_scripts(scripts: Sequence[str]) -> list[str]:
    """For a method whose Zzzz is a rejection, and so is not taught."""
    return [script for script in scripts if script not in (UNKNOWN, NO_TEXT)]


def crop_of(image: Grey, unit: Unit) -> Grey | None:
    """A rendered word or line, cut by segmentation as real ones are. Heavy wear can leave no ink."""
    for line in segment(image, unit, rotation=0).lines:
        return (line.words[0] if unit == "word" else line).crop()
    return None


def render_crops(
    renderer: "Renderer",
    scripts: Sequence[str],
    count: float,
    unit: Unit = "word",
    wear: Sequence[float] = (0.0,),
    **options: Any,
) -> Iterator[Example]:
    """About `count` crops of each script. They take the amounts in `wear` in turn.

    `options` go to the renderer.
    """
    render = renderer.word if unit == "word" else renderer.line
    for script in scripts:
        for index in range(max(_FEWEST_EXAMPLES, round(count))):
            if (
                crop := crop_of(render(script, wear=wear[index % len(wear)], **options).image, unit)
            ) is not None:
                yield crop, script


def measured(
    examples: Examples, unit: Unit, vector: Callable[[Grey], Floats]
) -> tuple[Floats, NDArray[np.str_]]:
    """The features of each word or line, and its script."""
    pairs = [(vector(crop), script) for crop, script in examples(unit)]
    counts = Counter(script for _, script in pairs)
    if sum(count >= _FEWEST_EXAMPLES for count in counts.values()) < 2:
        found = ", ".join(f"{count} of {script}" for script, count in counts.items()) or "none"
        raise TooFewExamplesError(f"it needs several {unit}s in each of two scripts, and there are {found}")
    rows, scripts = zip(*pairs, strict=True)
    return np.array(rows), np.array(scripts)
