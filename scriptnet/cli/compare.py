"""`scriptnet compare`."""

import json
from pathlib import Path

import click

from scriptnet import __version__
from scriptnet.cli import options
from scriptnet.cli.labelled import data_options, finish, progress
from scriptnet.errors import InputError, UsageError, require
from scriptnet.methods import METHODS
from scriptnet.results import Level


@click.command("compare")
@data_options
@options.output_folder("Where report.html and results.json go.")
@options.model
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
def command(
    data: Path,
    level: Level | None,
    renamed: dict[str, str],
    sets: tuple[str, ...],
    model: Path | None,
    output: Path,
    methods: tuple[str, ...],
    limit: int,
    stress: int,
) -> None:
    """Score every method on the same crops, each beside the CNN limited to its scripts.

    DATA is as for evaluate. Prints the table, and writes report.html and results.json.
    """
    options.use_one_thread()
    require("compare", "matplotlib")
    from scriptnet.evaluation import SCHEMA, comparison, crops, datasets, report, tables

    contest = comparison.Comparison(methods or list(METHODS), model, stress)
    entries = datasets.thin(datasets.load(data, level, renamed, sets, contest.labels), limit)
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {output}: {error.strerror}") from error
    cut, failed = crops.cut(progress(entries, "cutting"), limit)
    failures = [failure.to_dict() for failure in failed]
    if not cut:
        finish(failures)
        raise InputError(f"no text was found in the images of {data}", "empty")
    rows = [row for method in progress(contest.methods, "scoring") for row in contest.rows(method, cut)]
    counts = {unit: sum(crop.unit == unit for crop in cut) for unit in ("word", "line")}
    figures = [row.figures for row in rows]
    results = {
        "schema": SCHEMA,
        "scriptnet": __version__,
        "data": str(data),
        "limit": limit,
        "crops": {**counts, "inherited": sum(crop.inherited for crop in cut)},
        "methods": figures,
        "failures": failures,
    }
    (output / "results.json").write_text(json.dumps(results, indent=1) + "\n", "utf-8")
    # A file name need not be valid Unicode.
    (output / "report.html").write_text(report.render(results, rows), "utf-8", errors="replace")
    click.echo(tables.markdown(tables.comparison(figures)))
    click.echo(f"Wrote {output / 'report.html'} and {output / 'results.json'}", err=True)
    finish(failures)
