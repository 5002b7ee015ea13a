"""`scriptnet sort`."""

from pathlib import Path
from typing import Any

import click

from scriptnet.cli import options


@click.command("sort")
@options.paths_or_results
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
@options.contains
@click.option("--keep-folders", is_flag=True, help="Keep each document's folders below its script's.")
@click.option("--report", type=Path, metavar="FILE", help="A CSV of where each went, and why.")
@options.classifier
@options.regions
@options.batch
def command(
    output: Path,
    move: bool,
    dry_run: bool,
    min_confidence: float,
    contains: str | None,
    keep_folders: bool,
    report: Path | None,
    **shared: Any,
) -> None:
    """Copy each document into DIR/<code>/, by the script of most of its text.

    Doubtful documents, and those with a warning of unread text, go to DIR/review/.
    Nothing is ever overwritten, and running it again finishes an interrupted run.
    A file that cannot be read is reported and left where it is.

    \b
    scriptnet sort inbox/ --output sorted/ --dry-run
    scriptnet sort --from labels.jsonl --output sorted/ --keep-folders --report sorted.csv
    """

    def make(worklist: Any, settings: Any) -> Any:
        from scriptnet.batch.sorting import Sorter, SortOptions

        chosen = SortOptions(
            output=output,
            min_confidence=min_confidence,
            move=move,
            dry_run=dry_run,
            keep_folders=keep_folders,
            contains=contains,
            report=report,
        )
        return Sorter(worklist, settings, chosen)

    options.run_batch(make, **shared)
