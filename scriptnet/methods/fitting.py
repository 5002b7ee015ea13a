"""What the handcrafted methods share when they are fitted on rendered text.

Each method's `fit.py` has `fit(renderer, folder, scale=1.0)`. That writes the method's parameters
into the model folder `folder`; `scale` multiplies the number of samples.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from scriptnet.arrays import Grey
from scriptnet.methods import METHODS

if TYPE_CHECKING:
    from scriptnet.methods.protocol import Unit
    from scriptnet.synthesis.renderer import Renderer

FITTED = tuple(method for method in METHODS if method != "cnn")


def render_crops(
    renderer: "Renderer",
    scripts: Sequence[str],
    count: float,
    unit: "Unit" = "word",
    wear: Sequence[float] = (0.0,),
    **options: Any,
) -> tuple[list[Grey], list[str]]:
    """About `count` crops of each script, cut by segmentation as real ones are, and their scripts.

    The samples take the amounts in `wear` in turn; `options` go to the renderer.
    """
    from scriptnet.segmentation import segment

    render = renderer.word if unit == "word" else renderer.line
    crops, labels = [], []
    for script in scripts:
        for index in range(max(1, round(count))):
            image = render(script, wear=wear[index % len(wear)], **options).image
            # Heavy wear can leave no ink, and so no line.
            for line in segment(image, unit, rotation=0).lines:
                crops.append((line.words[0] if unit == "word" else line).crop())
                labels.append(script)
    return crops, labels
