"""What the commands that take DATA share: its options, cutting it, and saying what was left out."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from scriptnet.cli import options
from scriptnet.errors import InputError

if TYPE_CHECKING:
    from scriptnet.evaluation.crops import Cutting
    from scriptnet.evaluation.features import Embedder

_BLANKS_NAMED = 10
_SECONDS_BETWEEN_LINES = 20  # of progress, where there is no terminal to draw a bar on


def _pairs(_context: click.Context, _option: click.Parameter, values: Sequence[str]) -> dict[str, str]:
    pairs = [pair.rpartition("=") for value in values for pair in value.split(",") if pair.strip()]
    if wrong := ["".join(pair) for pair in pairs if not (pair[0].strip() and pair[2].strip())]:
        raise click.BadParameter(f"{wrong[0]!r} is not LABEL=SCRIPT, as in rom=latin")
    return {label: script for label, _, script in pairs}


data_path = click.Path(exists=True, path_type=Path)

# These give a command the arguments level, renamed and sets.
label_options = options.together(
    click.option(
        "--as",
        "level",
        type=options.choice("page", "line", "word"),
        help="What each image is, where the data does not say. Default: judged from a few images.",
    ),
    click.option(
        "--map",
        "renamed",
        multiple=True,
        callback=_pairs,
        metavar="LABEL=SCRIPT,...",
        help="The script that a folder name or label stands for, as in rom=latin,misc=other.",
    ),
    click.option(
        "--set", "sets", multiple=True, metavar="NAME", help="Only this set of a manifest; repeatable."
    ),
)
data_options = options.together(click.argument("data", type=data_path), label_options)


def progress(items: Iterable[Any], doing: str, total: int | None = None) -> Iterable[Any]:
    from tqdm import tqdm

    bar = tqdm(items, desc=doing, total=total, leave=False, disable=None)
    return _logged(items, doing, total or len(bar)) if bar.disable else bar


def _logged(items: Iterable[Any], doing: str, total: int) -> Iterator[Any]:
    last = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() - last > _SECONDS_BETWEEN_LINES:
            click.echo(f"{doing}: {done} of {total}", err=True)
            last = time.monotonic()


def embedder(model: Path | None) -> "Embedder | None":
    """The ONNX files of older model folders do not give out the embedding, which then needs PyTorch."""
    from scriptnet.evaluation import features

    if (embed := features.embedder(model)) or not find_spec("lightning"):
        return embed
    from scriptnet.training.from_crops import logits_and_embeddings
    from scriptnet.training.loading import pretrained

    network = pretrained(model)
    return lambda crops: logits_and_embeddings(network, crops)[1]


def check_cutting(cutting: "Cutting", data: Path) -> None:
    """Name the images that gave no crop, and stop if none gave any."""
    for file, page in cutting.blank[:_BLANKS_NAMED]:
        click.echo(f"scriptnet: left out {file}, page {page}: no text was found", err=True)
    if (more := len(cutting.blank) - _BLANKS_NAMED) > 0:
        click.echo(f"scriptnet: left out {more} more in which no text was found", err=True)
    if not cutting.crops:
        finish([failure.to_dict() for failure in cutting.failures])
        raise InputError(f"no labelled text was found in the images of {data}", "empty")


def finish(failures: Sequence[Mapping[str, Any]]) -> None:
    """Name the files that could not be used, and end with status 1 if there are any."""
    for failure in failures:
        click.echo(f"scriptnet: {failure['error']['message']}", err=True)
    if failures:
        click.echo(f"scriptnet: {len(failures)} of the files or pages are left out", err=True)
        click.get_current_context().exit(1)
