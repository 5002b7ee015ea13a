"""`scriptnet evaluate`."""

import json
from pathlib import Path

import click

from scriptnet import methods, outputs
from scriptnet.cli import options
from scriptnet.cli.labelled import data_options, finish, progress
from scriptnet.errors import UsageError
from scriptnet.results import Level
from scriptnet.scripts import asks_for_all


@click.command("evaluate")
@data_options
@options.classifier
@options.regions
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Score at most N images of each set and script. Default: all.",
)
@click.option("--format", "form", type=options.choice("text", "json"), default="text", show_default=True)
@click.option("--mistakes", type=Path, metavar="FILE.png", help="Also draw the crops that it got wrong.")
def command(
    data: Path,
    level: Level | None,
    renamed: dict[str, str],
    sets: tuple[str, ...],
    model: Path | None,
    method: str,
    scripts: str | None,
    context: bool,
    regions: str,
    limit: int,
    form: str,
    mistakes: Path | None,
) -> None:
    """Score one method on labelled images.

    DATA is a folder of <label>/<image>; a CSV file with the columns file and script; a manifest in JSON, or
    a folder that holds manifest.jsonl; the JSON lines or CSV of identify, perhaps corrected; or a PAGE,
    ALTO or hOCR file that states scripts, or a folder of them.
    """
    options.use_one_thread()
    from scriptnet.evaluation import SCHEMA, datasets, scoring, tables
    from scriptnet.evaluation.mistakes import MistakePicture
    from scriptnet.pipeline import Pipeline

    if mistakes and mistakes.suffix.lower() != ".png":
        raise UsageError(f"--mistakes {mistakes} must end in .png")
    pipeline = Pipeline.load(method, model, scripts, context=context, regions=regions)
    classifier = pipeline.classifier
    added = methods.load(method, model).labels if scripts else classifier.labels
    entries = datasets.load(data, level, renamed, sets, added)
    if mistakes:
        outputs.claim(mistakes, {entry.path for entry in entries}, option="--mistakes")
    picture = MistakePicture(method) if mistakes else None
    closed = scripts is not None and not asks_for_all(scripts)
    scored = progress(datasets.thin(entries, limit), "scoring")
    figures = scoring.evaluate(scored, pipeline, closed, picture.add if picture else None)
    result = {"schema": SCHEMA, "data": str(data), "method": method, "context": context, **figures}
    if mistakes and picture:
        with outputs.writing(mistakes) as part:
            picture.draw().save(part, "PNG")
    click.echo(json.dumps(result, indent=1) if form == "json" else tables.summary(result))
    finish(result["failures"])
    if not any(part["accuracy"]["total"] for part in figures["levels"].values()):
        raise UsageError(
            f"nothing in {data} is in a script that can be answered: {', '.join(classifier.labels)}"
        )
