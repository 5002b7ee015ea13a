"""`scriptnet train`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path

import click

from scriptnet.cli import options
from scriptnet.cli.config import config_argument
from scriptnet.cli.extras import need_training


@click.command()
@config_argument
@options.output_folder("The model folder.")
@click.option("--resume", is_flag=True, help="Go on from the last checkpoint in the output folder.")
def command(config: Path, output: Path, resume: bool) -> None:
    """Train, calibrate and export a model.

    CONFIG is a YAML file, or the name of an example that `scriptnet config` lists.
    """
    need_training()
    from scriptnet.synthesis.settings import load
    from scriptnet.training.settings import TrainConfig

    settings = load(config, TrainConfig)
    from scriptnet.training.run import train

    with redirect_stdout(sys.stderr):  # Lightning prints its progress to standard output
        train(settings, output, resume)
