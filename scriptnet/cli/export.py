"""`scriptnet export`."""

from pathlib import Path

import click

from scriptnet.cli import options
from scriptnet.cli.extras import need_training


@click.command()
@click.argument("checkpoint", type=click.Path(path_type=Path))
@options.output_folder("The model folder.")
def command(checkpoint: Path, output: Path) -> None:
    """Make a model folder from a checkpoint of `scriptnet train`."""
    need_training()
    from scriptnet.training.tasks import export

    export(checkpoint, output)
