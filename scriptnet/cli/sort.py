"""`scriptnet sort`."""

from pathlib import Path
from typing import Any

import click

from scriptnet.cli import options


@click.command("sort")
@options.paths
@click.option("--output", "-o", type=Path, required=True, metavar="DIR", help="Where the folders are made.")
@click.option("--move", is_flag=True, help="Move the documents instead of copying them.")
@click.option("--dry-run", is_flag=True, help="Say where each would go, and change nothing.")
@click.option(
    "--min-confidence",
    type=click.FloatRange(0, 1),
    default=0.8,
    show_default=True,
    metavar="P",
    help="Documents with less go to DIR/review/.",
)
@options.classifier
@options.batch
def command(
    paths: tuple[str, ...],
    output: Path,
    move: bool,
    dry_run: bool,
    min_confidence: float,
    pages: str | None,
    **shared: Any,
) -> None:
    """Copy each document into DIR/<code>/, by the script of most of its text.

    Doubtful documents, and those with a warning of unread text, go to DIR/review/.
    Nothing is ever overwritten, and running it again finishes an interrupted run.
    A file that cannot be read is reported and left where it is.

    \b
    scriptnet sort inbox/ --output sorted/ --dry-run
    """

    def make(settings: Any) -> Any:
        from scriptnet.batch.sorting import Sorter

        return Sorter(paths, settings, output, pages, min_confidence, move, dry_run)

    options.run_batch(make, paths=paths, **shared)
