"""`scriptnet identify`."""

from pathlib import Path
from typing import Any

import click

from scriptnet import writers
from scriptnet.cli import options


@click.command("identify")
@options.paths
@options.level
@click.option(
    "--detail",
    type=options.choice("word", "line", "page"),
    default="word",
    show_default=True,
    help="How deep the answer goes; page stops once it is sure.",
)
@options.classifier
@options.regions
@click.option(
    "--contains", metavar="SCRIPT", help="Keep only pages that have this script, or one of several."
)
@click.option(
    "--format",
    "form",
    type=options.choice(*writers.FORMATS),
    default="text",
    metavar="NAME",
    help=f"One of {', '.join(writers.FORMATS)}.  [default: text]",
)
@click.option(
    "--output", "-o", metavar="PATH", help="A file, or DIR/ for a file a page.  [default: standard output]"
)
@click.option("--overlay", type=Path, metavar="DIR", help="Also draw each page with its words coloured.")
@click.option("--resume", is_flag=True, help="Keep what --output already holds and do the rest.")
@options.batch
def command(
    paths: tuple[str, ...],
    contains: str | None,
    form: str,
    output: str | None,
    overlay: Path | None,
    resume: bool,
    pages: str | None,
    **shared: Any,
) -> None:
    """Label the script of pages, lines and words.

    A PATH is an image, a PDF, a folder (searched recursively) or - for standard input.

    \b
    scriptnet identify scan.png
    scriptnet identify archive/ --format jsonl --output labels.jsonl --resume
    """

    def make(settings: Any) -> Any:
        from scriptnet.batch.identifying import Job

        return Job(paths, settings, form, output, overlay, resume, pages, contains)

    options.run_batch(make, paths=paths, **shared)
