"""`scriptnet gather`."""

from pathlib import Path

import click

from scriptnet.cli.extras import need_synthesis


@click.command()
@click.option(
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder.  [default: $SCRIPTNET_ASSETS, or ~/.cache/scriptnet]",
)
def command(output: Path | None) -> None:
    """Download the open fonts and word lists that `synth` and `train` render from.

    It takes what apt, npm and Tesseract's programs can bring, and says what is left out without them.
    """
    need_synthesis()
    from scriptnet.synthesis.assets import default_folder
    from scriptnet.synthesis.fonts.gathering import gather

    folder = output or default_folder()
    for note in gather(folder):
        click.echo(note, err=True)
    click.echo(f"The fonts and word lists are in {folder}", err=True)
