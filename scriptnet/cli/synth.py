"""`scriptnet synth`."""

from pathlib import Path

import click

from scriptnet.cli import options
from scriptnet.cli.config import config_argument
from scriptnet.cli.extras import need_synthesis


@click.command()
@config_argument
@options.output_folder("A new folder.")
def command(config: Path, output: Path) -> None:
    """Render labelled words, lines and pages.

    CONFIG is a YAML file, or the name of an example that `scriptnet config` lists.
    """
    need_synthesis()
    from scriptnet.synthesis.dataset import write_dataset
    from scriptnet.synthesis.settings import SynthConfig, load

    write_dataset(load(config, SynthConfig), output)
