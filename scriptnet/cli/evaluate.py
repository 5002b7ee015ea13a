"""`scriptnet evaluate`."""

import json
from pathlib import Path

import click

from scriptnet import methods
from scriptnet.cli import options
from scriptnet.cli.labelled import data_options, finish, progress
from scriptnet.errors import UsageError
from scriptnet.results import Level
from scriptnet.scripts import asks_for_all


@click.command("evaluate")
@data_options
@options.classifier
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Score at most N images of each set and script. Default: all.",
)
@click.option("--format", "form", type=options.choice("text", "json"), default="text", show_default=True)
def command(
    data: Path,
    level: Level | None,
    renamed: dict[str, str],
    sets: tuple[str, ...],
    model: Path | None,
    method: str,
    scripts: str | None,
    context: bool,
    limit: int,
    form: str,
) -> None:
    """Score one method on labelled images.

    DATA is a folder of <label>/<image>, a CSV or TSV file with the columns file and script, a manifest
    in JSON, or a folder that holds manifest.jsonl (as synth writes).
    """
    options.use_one_thread()
    from scriptnet.evaluation import SCHEMA, datasets, scoring, tables

    classifier = methods.load(method, model, scripts)
    added = methods.load(method, model).labels if scripts else classifier.labels
    entries = datasets.thin(datasets.load(data, level, renamed, sets, added), limit)
    closed = scripts is not None and not asks_for_all(scripts)
    figures = scoring.evaluate(progress(entries, "scoring"), classifier, context, closed)
    result = {"schema": SCHEMA, "data": str(data), "method": method, **figures}
    click.echo(json.dumps(result, indent=1) if form == "json" else tables.summary(result))
    finish(result["failures"])
    if not any(part["accuracy"]["total"] for part in figures["levels"].values()):
        raise UsageError(
            f"nothing in {data} is in a script that can be answered: {', '.join(classifier.labels)}"
        )
