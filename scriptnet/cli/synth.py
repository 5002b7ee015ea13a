"""`scriptnet synth`."""

from pathlib import Path

import click

from scriptnet.cli.extras import need_synthesis


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
@click.option(
    "--output", required=True, type=click.Path(file_okay=False, path_type=Path), help="A new folder."
)
def command(config: Path, output: Path) -> None:
    """Render labelled words, lines and pages from a YAML config."""
    need_synthesis()
    from scriptnet.synthesis.dataset import write_dataset
    from scriptnet.synthesis.settings import SynthConfig, load

    write_dataset(load(config, SynthConfig), output)
