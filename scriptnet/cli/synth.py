"""`scriptnet synth`."""

from pathlib import Path

import click

from scriptnet.cli.config import config_argument
from scriptnet.cli.extras import need_synthesis


@click.command()
@config_argument
@click.option(
    "--output", required=True, type=click.Path(file_okay=False, path_type=Path), help="A new folder."
)
def command(config: Path, output: Path) -> None:
    """Render labelled words, lines and pages.

    CONFIG is a YAML file, or the name of an example that `scriptnet config` lists.
    """
    need_synthesis()
    from scriptnet.synthesis.dataset import write_dataset
    from scriptnet.synthesis.settings import SynthConfig, load

    write_dataset(load(config, SynthConfig), output)
