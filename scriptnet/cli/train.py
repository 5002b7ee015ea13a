"""`scriptnet train`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path

import click

from scriptnet.cli import options
from scriptnet.cli.config import config_argument, overrides_argument
from scriptnet.cli.extras import need_training


@click.command()
@config_argument
@overrides_argument
@options.output_folder("The model folder.")
@click.option("--resume", is_flag=True, help="Go on from the last checkpoint in the output folder.")
def command(config: Path, overrides: tuple[str, ...], output: Path, resume: bool) -> None:
    """Train, calibrate and export a model.

    CONFIG is a YAML file, or the name of an example that `scriptnet config` lists. KEY=VALUE replaces
    one of its keys, as in seed=1 or data.crops=5000.
    """
    need_training()
    from scriptnet.training.tasks import train

    with redirect_stdout(sys.stderr):  # Lightning prints its progress to standard output
        train(config, overrides, output, resume)
