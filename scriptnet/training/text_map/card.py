"""The model card of a text map's run, from what it used and measured."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from scriptnet.sessions import open_session
from scriptnet.training.text_map.batches import MapBatches
from scriptnet.training.text_map.network import TextMap
from scriptnet.training.text_map.settings import MapConfig


def measure(path: Path, held_out: MapBatches) -> dict[str, float]:
    """Shares of cells on which the ONNX file is right."""
    session, rights = open_session(path, 1, {"lines", "traits"}), defaultdict(list)
    for number in range(len(held_out)):
        for page, true_lines, _, truth, weights in zip(*(p.numpy() for p in held_out[number]), strict=True):
            lines, traits = (output[0] for output in session.run(None, {"pages": page[None]}))
            for name, found, true in zip(("core", "rule"), lines > 0, true_lines, strict=True):
                rights[f"True {name} that is found"].append(found[true > 0.5])
                rights[f"Found {name} that is true"].append(true[found] > 0)
            on_core = (true_lines[0, ::2, ::2] > 0.5) & (weights > 0)
            height, light, cosine, sine = traits[:, on_core]
            true_height, true_light, true_cosine, true_sine = truth[:, on_core]
            turn = np.angle((cosine + 1j * sine) * (true_cosine - 1j * true_sine), deg=True) / 2
            rights["Letter height within 25%"].append(abs(height - true_height) < np.log(1.25))
            rights["Polarity right"].append((light > 0) == (true_light > 0.5))
            rights["Direction within 5 degrees"].append(abs(turn) < 5)
    cells = {name: np.concatenate(parts) for name, parts in rights.items()}
    return {name: float(right.mean()) for name, right in cells.items() if right.size}


def map_card(config: MapConfig, network: TextMap, quantised: bool, shares: dict[str, float]) -> str:
    parent = config.start_from.name if isinstance(config.start_from, Path) else config.start_from
    packages = ", ".join(f"`{source.package}`" for source in config.stock.packages)
    lines = [
        "# Model card",
        "",
        f"A `unet` network of {sum(p.numel() for p in network.parameters()):,} parameters, in "
        f"{'int8' if quantised else 'float'}. It is the text map: "
        "it marks the middle of each line of writing, with its letter "
        "height, polarity and direction, and the rules between columns and cells. "
        "The strip networks beside it are the shipped ones.",
        "",
        f"Trained from {f'the map of `{parent}`' if parent else 'nothing'} for {config.epochs} epochs on "
        f"{config.collages:,} collages of rendered words, with seed {config.seed}. Its pictures without text "
        + (f"are generated, or made from those of Debian's {packages}." if packages else "are generated."),
        "",
        "| Cells of fresh collages, in held-out fonts where there are any | Share |",
        "|---|---|",
        *(f"| {name} | {share:.1%} |" for name, share in shares.items()),
    ]
    return "\n".join(lines) + "\n"
