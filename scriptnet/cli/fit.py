"""`scriptnet fit`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import click

from scriptnet import outputs
from scriptnet.cli import options
from scriptnet.cli.extras import need_synthesis
from scriptnet.cli.labelled import check_cutting, data_path, finish, label_options, progress
from scriptnet.errors import UsageError, require
from scriptnet.methods import METHODS
from scriptnet.results import Level
from scriptnet.scripts import resolve_or_new

if TYPE_CHECKING:
    from scriptnet.evaluation.teaching import Source

_FITTED = tuple(method for method in METHODS if method != "cnn")
_MOST_CROPS = 5000  # of each set and script in the user's data, at a scale of 1


@click.command()
@click.argument("methods", nargs=-1, required=True, metavar="METHOD...")
@options.output_folder("A model folder, new or not; the parameters go in its baselines/.")
@click.option(
    "--scripts", metavar="Knda,Latn", help="The scripts to teach.  [default: the paper's, or those of --data]"
)
@click.option("--data", type=data_path, metavar="DATA", help="Labelled images, in place of rendered text.")
@label_options
@options.regions
@click.option(
    "--config",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A synth config whose `sources` name the fonts and words.  [default: the gathered ones]",
)
@click.option("--scale", type=float, default=1.0, show_default=True, help="Multiplies the number of samples.")
@click.option("--seed", type=int, default=0, show_default=True, help="The same seed renders the same text.")
def command(
    methods: tuple[str, ...],
    output: Path,
    scripts: str | None,
    data: Path | None,
    level: Level | None,
    renamed: dict[str, str],
    sets: tuple[str, ...],
    regions: str,
    config: Path | None,
    scale: float,
    seed: int,
) -> None:
    """Fit handcrafted methods on rendered text or on your own, for use with --model DIR.

    METHOD is `all`, or any that `identify --method` takes but cnn. Methods of one paper, such as the two
    LBP methods, are always fitted together. DATA is as for evaluate.
    """
    named = _named(methods)
    if not 0 < scale < math.inf:
        raise UsageError(f"--scale must be a number above 0, not {scale}")
    if data and config:
        raise UsageError("--config names the fonts to render with, and with --data nothing is rendered")
    if not data and (level or renamed or sets):
        raise UsageError("--as, --map and --set describe labelled images; give those with --data")
    codes = None if scripts is None else [resolve_or_new(s.strip()) for s in scripts.split(",") if s.strip()]
    require("compare", "sklearn")
    from scriptnet.evaluation import crops, datasets, teaching
    from scriptnet.methods.fitting import TooFewExamplesError
    from scriptnet.regions import load as load_map

    papers = {METHODS[method]: method for method in (_FITTED if "all" in named else named)}
    files = [f"baselines/{m}.{end}" for m in _FITTED if METHODS[m] in papers for end in ("json", "npz")]
    outputs.claim_folder(output, files)
    source: Source
    cutting = crops.Cutting()
    if data:
        entries = datasets.load(data, level, renamed, sets, codes or ())
        cutting = crops.cut(entries, math.ceil(_MOST_CROPS * scale), load_map(regions), progress=progress)
        check_cutting(cutting, data)
        source = teaching.OwnCrops(cutting.crops, data, codes)
    else:
        source = _rendered(config, codes, scale, seed)
    fitted = 0
    for paper, method in papers.items():
        click.echo(f"Fitting {paper}...", err=True)
        try:
            click.echo(f"  {teaching.fit(method, source, output)}", err=True)
            fitted += 1
        except TooFewExamplesError as error:
            if any(METHODS.get(name) == paper for name in named):
                raise UsageError(f"cannot fit {paper}: {error}") from error
            click.echo(f"  Left out: {error}.", err=True)
    if not fitted:
        raise UsageError("no method could be fitted")
    click.echo(f"Wrote {output / 'baselines'}", err=True)
    finish([failure.to_dict() for failure in cutting.failures])


def _named(methods: tuple[str, ...]) -> list[str]:
    if strange := [method for method in methods if method.lower() not in (*_FITTED, "all")]:
        hint = f"choose from {', '.join(_FITTED)}"
        if strange[0].lower() == "cnn":
            hint = "the CNN is made by `scriptnet train`"
        elif Path(strange[0]).exists():
            hint = f"give labelled images as --data {strange[0]}"
        raise UsageError(f"cannot fit {', '.join(strange)}; {hint}")
    return [method.lower() for method in methods]


def _rendered(config: Path | None, codes: list[str] | None, scale: float, seed: int) -> "Source":
    need_synthesis()
    from scriptnet.evaluation.teaching import Rendered
    from scriptnet.synthesis.renderer import Renderer
    from scriptnet.synthesis.settings import SynthConfig, load

    renderer = Renderer("train", seed, load(config, SynthConfig).sources if config else None)
    renderer.library.check(codes or ())
    return Rendered(renderer, codes, scale, seed)
