"""`scriptnet fit`."""

import math
from pathlib import Path
from tempfile import TemporaryFile

import click

from scriptnet.cli import options
from scriptnet.cli.extras import need_synthesis
from scriptnet.errors import UsageError, require
from scriptnet.methods import METHODS, part
from scriptnet.methods.fitting import FITTED


@click.command()
@click.argument("methods", nargs=-1, required=True, metavar="METHOD...")
@options.output_folder("A model folder, new or not; the parameters go in its baselines/.")
@click.option(
    "--config",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A synth config whose `sources` name the fonts and words.  [default: the gathered ones]",
)
@click.option("--scale", type=float, default=1.0, show_default=True, help="Multiplies the number of samples.")
@click.option("--seed", type=int, default=0, show_default=True, help="The same seed renders the same text.")
def command(methods: tuple[str, ...], output: Path, config: Path | None, scale: float, seed: int) -> None:
    """Fit handcrafted methods on rendered text, for use with --model DIR.

    METHOD is `all`, or any that `identify --method` takes but cnn. Methods of one paper, such as the two
    LBP methods, are always fitted together.
    """
    wanted = [method.lower() for method in methods]
    if strange := [method for method in wanted if method not in (*FITTED, "all")]:
        hint = (
            "the CNN is made by `scriptnet train`" if "cnn" in strange else f"choose from {', '.join(FITTED)}"
        )
        raise UsageError(f"cannot fit {', '.join(strange)}; {hint}")
    if not 0 < scale < math.inf:
        raise UsageError(f"--scale must be a number above 0, not {scale}")
    need_synthesis()
    require("compare", "sklearn")
    from scriptnet.synthesis.renderer import Renderer
    from scriptnet.synthesis.settings import SynthConfig, load

    renderer = Renderer("train", seed, load(config, SynthConfig).sources if config else None)
    _check_writable(output / "baselines")
    for name, method in {METHODS[m]: m for m in (FITTED if "all" in wanted else wanted)}.items():
        click.echo(f"Fitting {name}...", err=True)
        # A method's samples must not depend on which others are fitted with it.
        renderer.reseed(seed)
        part(method, "fit").fit(renderer, output, scale)
    click.echo(f"Wrote {output / 'baselines'}", err=True)


def _check_writable(folder: Path) -> None:
    """Fail now, not after minutes of rendering."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise UsageError(f"cannot write in {folder}: {error.strerror}") from error
