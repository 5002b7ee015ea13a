"""`scriptnet identify`."""

from pathlib import Path
from typing import Any

import click

from scriptnet import writers
from scriptnet.cli import options


@click.command("identify")
@options.paths_or_results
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
@options.contains
@options.output_format(writers.FORMATS)
@click.option(
    "--output", "-o", metavar="PATH", help="A file, or DIR/ for a file a page.  [default: standard output]"
)
@click.option("--overlay", type=Path, metavar="DIR", help="Also draw each page with its words coloured.")
@click.option("--resume", is_flag=True, help="Keep what --output already holds and do the rest.")
@options.batch
def command(
    contains: str | None,
    form: str | None,
    output: str | None,
    overlay: Path | None,
    resume: bool,
    **shared: Any,
) -> None:
    """Label the script of pages, lines and words.

    A PATH is an image, a PDF, a folder (searched recursively) or - for standard input.

    \b
    scriptnet identify scan.png
    scriptnet identify archive/ --output labels.jsonl --resume
    scriptnet identify --from labels.jsonl --contains kannada --output kannada.html
    """

    def make(worklist: Any, settings: Any) -> Any:
        from scriptnet.batch.identifying import Job

        return Job(worklist, settings, writers.choose(form, output), output, overlay, resume, contains)

    options.run_batch(make, **shared)
