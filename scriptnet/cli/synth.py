"""`scriptnet synth`."""

from pathlib import Path

import click

from scriptnet.cli import options
from scriptnet.cli.config import config_argument, overrides_argument
from scriptnet.cli.extras import need_synthesis


@click.command()
@config_argument
@overrides_argument
@options.output_folder("A new folder.")
def command(config: Path, overrides: tuple[str, ...], output: Path) -> None:
    """Render labelled words, lines and pages.

    CONFIG is a YAML file, or the name of an example that `scriptnet config` lists. KEY=VALUE replaces
    one of its keys, as in seed=1 or layouts.newspaper=5.
    """
    need_synthesis()
    from scriptnet.synthesis.dataset import write_dataset
    from scriptnet.synthesis.settings import SynthConfig, load, read

    if read(config, overrides).get("task") == "map":
        from scriptnet.synthesis.collage.preview import write_collages

        write_collages(config, overrides, output)
    else:
        write_dataset(load(config, SynthConfig, overrides), output)
