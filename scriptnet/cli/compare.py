"""`scriptnet compare`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from scriptnet import outputs
from scriptnet.cli import options
from scriptnet.cli.config import examples, overrides_argument
from scriptnet.cli.extras import need_training
from scriptnet.cli.labelled import check_cutting, data_options, embedder, finish, progress
from scriptnet.errors import UsageError, require
from scriptnet.methods import METHODS
from scriptnet.results import Level

if TYPE_CHECKING:
    from scriptnet.evaluation.comparing.run import Matching


@click.command("compare")
@data_options
@overrides_argument
@options.output_folder("Where report.html, results.json, predictions.csv, charts/ and tables/ go.")
@options.model
@options.regions
@click.option(
    "--method",
    "methods",
    multiple=True,
    type=options.choice(*METHODS),
    help="Only this method, beside the CNN; repeatable. Default: all.",
)
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=200,
    show_default=True,
    metavar="N",
    help="At most N words and N lines of each set and script; 0 for all.",
)
@click.option(
    "--stress",
    type=click.IntRange(min=0),
    default=120,
    show_default=True,
    metavar="N",
    help="Words for each point of the charts of noise, blur, slant and resolution; 0 for no such charts.",
)
@click.option(
    "--matched",
    type=Path,
    metavar="CONFIG",
    help="Also teach the CNN, tree and ensemble on the same rendered words, and draw their learning curves. "
    "The example is named matched. Run again with the same --output, it goes on where it stopped.",
)
@options.jobs
@click.option("--resume", is_flag=True, hidden=True, expose_value=False)  # as for train; here it is always so
def command(
    data: Path,
    level: Level | None,
    renamed: dict[str, str],
    sets: tuple[str, ...],
    overrides: tuple[str, ...],
    output: Path,
    model: Path | None,
    regions: str,
    methods: tuple[str, ...],
    limit: int,
    stress: int,
    matched: Path | None,
    jobs: int | None,
) -> None:
    """Score every method on the same crops, each beside the CNN limited to its scripts.

    DATA is as for evaluate. KEY=VALUE replaces a key of the config of --matched, as in seeds=[0,1].
    """
    options.use_one_thread()
    require("compare", "matplotlib", "scipy", "sklearn")
    from scriptnet.evaluation import crops, datasets
    from scriptnet.evaluation.comparing import run, shipped, tables
    from scriptnet.evaluation.tables import markdown
    from scriptnet.regions import load as load_map

    if overrides and not matched:
        raise UsageError(
            f"{overrides[0]} is one argument too many; give one DATA, and KEY=VALUE only with --matched"
        )
    names = [run.REPORT, run.RESULTS, run.PREDICTIONS, *[run.MATCHED_PREDICTIONS] * bool(matched)]
    outputs.claim_folder(output, names, [data])
    matching = _matching(matched, overrides, jobs) if matched else None
    comparison = shipped.Comparison(methods or list(METHODS), model, stress)
    entries = datasets.load(data, level, renamed, sets, comparison.labels)
    cutting = crops.cut(entries, limit, load_map(regions, model), progress=progress)
    check_cutting(cutting, data)
    # The ensemble stands for all the handcrafted features, so their study goes with it.
    embed = embedder(model) if "ensemble" in comparison.methods and not matching else None
    head = {"data": str(data), "limit": limit, "regions": regions}
    results = run.compare(head, cutting, comparison, output, progress, embed, matching)

    shown = [tables.matched(results)] if matching else []
    shown += [tables.comparison(results["methods"]), tables.left_out(results)]
    click.echo("\n\n".join(markdown(table) for table in shown if table[1:]))
    click.echo(f"Wrote {output / run.REPORT}, with its figures beside it", err=True)
    finish(results["failures"])


def _matching(path: Path, overrides: tuple[str, ...], jobs: int | None) -> "Matching":
    need_training()
    from scriptnet.batch.runners.pool import usable_cores
    from scriptnet.evaluation.comparing.matched.settings import MatchedConfig
    from scriptnet.evaluation.comparing.run import Matching
    from scriptnet.synthesis.fonts.library import Library
    from scriptnet.synthesis.settings import load

    example = examples().get(path.as_posix().removeprefix("configs/").removesuffix(".yaml"))
    config = load(path if path.is_file() else example or path, MatchedConfig, overrides)
    Library(config.sources, "train").check(config.scripts)
    from scriptnet.training.from_crops import teach

    return Matching(config, teach, jobs or usable_cores())
