"""`scriptnet adapt`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

import click

from scriptnet.cli import options
from scriptnet.cli.extras import need_training
from scriptnet.cli.labelled import data_options

if TYPE_CHECKING:
    from scriptnet.results import Level


@click.command()
@data_options
@options.output_folder("The new model folder.")
@click.option(
    "--model", type=Path, metavar="DIR", help="The model to start from.  [default: the shipped one]"
)
@click.option(
    "--seed",
    type=click.IntRange(0, 2**32 - 1),
    metavar="N",
    default=0,
    help="Chooses the held-out files and the batches.",
)
@options.jobs
def command(
    data: Path,
    level: "Level | None",
    renamed: dict[str, str],
    sets: tuple[str, ...],
    output: Path,
    model: Path | None,
    seed: int,
    jobs: int | None,
) -> None:
    """Fit the model to your own scans, and say whether that helped.

    DATA is a folder of <label>/<image>, a CSV file with `file` and `script` columns, a manifest, corrected
    results, PAGE, ALTO or hOCR files, or a folder of pages with no labels.
    A label that the model lacks, as an ISO 15924 code, becomes a new script.
    """
    need_training()
    from scriptnet.description import Description, shipped_folder
    from scriptnet.training.adapting import collection
    from scriptnet.training.adapting.run import adapt

    parent = model or shipped_folder()
    entries = collection.load(data, level, renamed, sets, Description.load(parent).labels)
    with redirect_stdout(sys.stderr):  # Lightning prints its progress to standard output
        report = adapt(entries, parent, output, seed, jobs)
    for problem in (*report.unreadable, *report.useless):
        click.echo(f"scriptnet: left out {problem}", err=True)
    click.echo(report.text())
    click.get_current_context().exit(1 if report.unreadable else 0)
