"""`scriptnet annotate`."""

from pathlib import Path
from typing import Any

import click

from scriptnet.cli import options


@click.command("annotate")
@click.argument("paths", nargs=-1, required=True, metavar="LAYOUT...")
@click.option(
    "--output", "-o", metavar="PATH", help="A file, or a folder for several.  [default: standard output]"
)
@click.option(
    "--image",
    "images",
    type=Path,
    multiple=True,
    metavar="PATH",
    help="The image, or a folder to find it in; repeat it for an image a page.  [default: the one named]",
)
@click.option(
    "--pages",
    metavar="1-3,7",
    help="The pages of the PDF or TIFF that the layout describes, if it does not say.",
)
@click.option("--keep-scripts", is_flag=True, help="Leave the scripts that a layout already names.")
@options.classifier
@options.regions
@options.max_pixels
@options.jobs
@options.timeout(600)
@options.quiet
def command(
    paths: tuple[str, ...],
    output: str | None,
    pages: str | None,
    jobs: int | None,
    timeout: float,
    quiet: bool,
    **settings: Any,
) -> None:
    """Add scripts to another tool's PAGE, ALTO or hOCR, and keep all else.

    Its own regions, lines and words are labelled from the image. A LAYOUT is a file or a folder.

    \b
    scriptnet annotate scan.hocr --output scan.scripts.hocr
    scriptnet annotate page/ --image scans/ --output annotated/
    """
    options.use_one_thread()
    from scriptnet.annotating import job
    from scriptnet.batch.runners.pool import usable_cores
    from scriptnet.reading import Selection

    chosen = job.AnnotateSettings(pages=Selection.parse(pages) if pages else None, **settings)
    status = job.run(paths, chosen, output, jobs or usable_cores(), timeout, quiet)
    click.get_current_context().exit(status)
