"""What `evaluate` and `compare` share: the options that describe a labelled data set."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from scriptnet.cli import options


def _pairs(_context: click.Context, _option: click.Parameter, values: Sequence[str]) -> dict[str, str]:
    pairs = [pair.rpartition("=") for value in values for pair in value.split(",") if pair.strip()]
    if wrong := ["".join(pair) for pair in pairs if not (pair[0].strip() and pair[2].strip())]:
        raise click.BadParameter(f"{wrong[0]!r} is not LABEL=SCRIPT, as in rom=latin")
    return {label: script for label, _, script in pairs}


data_options = options.together(
    click.argument("data", type=click.Path(exists=True, path_type=Path)),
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


def progress(items: Iterable[Any], doing: str) -> Iterable[Any]:
    from tqdm import tqdm

    return tqdm(items, desc=doing, leave=False, disable=None)


def finish(failures: Sequence[Mapping[str, Any]]) -> None:
    """Name the files that could not be used, and end with status 1 if there are any."""
    for failure in failures:
        click.echo(f"scriptnet: {failure['error']['message']}", err=True)
    if failures:
        click.echo(f"scriptnet: the figures leave out {len(failures)} of the files", err=True)
        click.get_current_context().exit(1)
