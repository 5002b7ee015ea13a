"""Writes a model folder's card from what its run used and measured."""

from pathlib import Path

from scriptnet.arrays import Ints
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN
from scriptnet.synthesis.fonts.library import Library
from scriptnet.training.network import Network
from scriptnet.training.settings import TrainConfig


def write_card(
    path: Path,
    config: TrainConfig,
    answers: Ints,
    targets: Ints,
    network: Network,
    quantised: bool,
    seconds: float,
) -> None:
    trained, held_out = Library(config.sources, "train"), Library(config.sources, "held_out")
    scripts = [code for code in config.labels if code not in (COMMON, UNKNOWN, NO_TEXT)]
    parent = config.start_from.name if isinstance(config.start_from, Path) else config.start_from
    start = f"the model `{parent}`" if parent else "nothing"
    own = f", mixed with the images of `{config.data.folder.name}`" if config.data.folder else ""
    parameters, small = _size(network), _size(network.quick) if network.quick else 0
    lines = [
        "# Model card",
        "",
        f"A `{config.network.name}` network of {parameters:,} parameters, "
        f"in {'int8' if quantised else 'float'}. "
        "It labels a word's script, whether it is handwritten, and which way up it lies."
        + (" It also marks the spaces between words." if network.spaces else "")
        + (f" A second network of {small:,} parameters settles clear print." if small else ""),
        "",
        f"Trained from {start} for {config.epochs} epochs on {config.data.crops:,} rendered words "
        f"({config.hand:.0%} by pen){own}, with seed {config.seed}. "
        f"Rendering and training took {seconds / 60:.0f} minutes."
        + (f" It keeps {config.keep:.0%} of the change in the weights." if config.keep < 1 else ""),
        "",
        "## Accuracy",
        "",
        "Single rendered words with no context, worn up to the limit of legibility, fragments and single "
        "letters included. Their font families were held out, unless the table of fonts says none.",
        "",
        "| Label | Print | Hand |",
        "|---|---|---|",
    ]
    for number, code in enumerate(config.labels):
        rights = (
            answers[(targets[:, 0] == number) & ((targets[:, 1] == 1) == hand)] == number for hand in (0, 1)
        )
        cells = (f"{right.mean():.1%} of {len(right)}" if len(right) else "" for right in rights)
        lines.append(f"| `{code}` | {' | '.join(cells)} |")
    lines += ["", "![Confusions](confusion.png) ![Reliability](reliability.png)", "", "## Limits", ""]
    lines += [
        "- Confidence is calibrated on those rendered words"
        + (f", and the logits of handwriting then scaled by {config.caution}" if config.caution < 1 else "")
        + ". Scans unlike them can get too sure an answer.",
        "- Letters that scripts share cannot be told apart in a word that has no others.",
    ]
    if config.rare:
        lines.append(
            "- The table is before the priors in `model.json`, which make rare scripts need more evidence."
        )
    if UNKNOWN in config.labels:
        lines.append(
            f"- `Zzzz` was taught with {', '.join(config.sources.others)}; other scripts fare worse."
        )
    lines += [
        "",
        "## Fonts",
        "",
        "scriptnet's `synthesis/fonts/assets.csv` gives the licence of every gathered package.",
        "",
    ]
    lines += ["| Script | Trained on | Held out |", "|---|---|---|"]
    for code in scripts:
        cells = (", ".join(sorted(library.families(code))) or "none" for library in (trained, held_out))
        lines.append(f"| `{code}` | {' | '.join(cells)} |")
    path.write_text("\n".join(lines) + "\n", "utf-8")


def short_card(network: Network, calibrated_on: int | None) -> str:
    """For a network that the user's own program trained, of whose data nothing is known."""
    start = f"the model `{network.origin.name}`" if network.origin else "nothing"
    if calibrated_on:
        confidence = f"is calibrated on {calibrated_on:,} held-out words"
    else:
        confidence = "keeps that model's calibration" if network.origin else "is not calibrated"
    return (
        f"# Model card\n\nA `{network.settings.name}` network of {_size(network):,} parameters, trained from "
        f"{start} by a program that called `scriptnet.training.export`. Its confidence {confidence}.\n\n"
        f"Labels: {', '.join(network.labels)}.\n"
    )


def own_data_card(config: TrainConfig, network: Network, answers: Ints, truths: Ints) -> str:
    """For a run on the user's words alone. `answers` and `truths` are those of the held-out words."""
    start = f"the model `{network.origin.name}`" if network.origin else "nothing"
    source = config.data.folder.name if config.data.folder else ""
    lines = [
        "# Model card",
        "",
        f"A `{config.network.name}` network of {_size(network):,} parameters, trained from {start} for "
        f"{config.epochs} epochs on the words of `{source}` alone, with seed {config.seed}.",
        "",
        "Confidence is calibrated on the held-out words below. They are a fifth of each script's files, or "
        "of its words where it has fewer than three files.",
        "",
        "| Label | Held-out words | Right |",
        "|---|---|---|",
    ]
    for number, code in enumerate(config.labels):
        if len(right := answers[truths == number] == number):
            lines.append(f"| `{code}` | {len(right):,} | {right.mean():.1%} |")
    return "\n".join((*lines, "", "![Confusions](confusion.png) ![Reliability](reliability.png)", ""))


def _size(network: Network) -> int:
    return sum(weight.numel() for name, weight in network.named_parameters() if not name.startswith("quick."))
