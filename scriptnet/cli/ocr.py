"""`scriptnet ocr`."""

from typing import Any

import click

from scriptnet.cli import options


@click.command("ocr")
@options.paths
@click.option(
    "--lang", multiple=True, metavar="Deva=mar", help="The Tesseract language for a script; may be repeated."
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "jsonl", "json"], case_sensitive=False),
    default="text",
    show_default=True,
    help="jsonl (or json) gives a record a page, with boxes.",
)
@click.option(
    "--output", "-o", metavar="PATH", help="A file, or DIR/ for a file a page.  [default: standard output]"
)
@click.option("--resume", is_flag=True, help="Keep what --output already holds and do the rest.")
@options.classifier
@options.pages
@options.max_pixels
@options.jobs
@options.timeout(300)
@options.quiet
def command(
    paths: tuple[str, ...],
    lang: tuple[str, ...],
    form: str,
    output: str | None,
    resume: bool,
    pages: str | None,
    jobs: int | None,
    timeout: float,
    quiet: bool,
    **settings: Any,
) -> None:
    """Read each run of words with the Tesseract model for its script.

    Pages are turned upright first, and the text comes in reading order.

    \b
    scriptnet ocr scan.png
    scriptnet ocr book.pdf --lang Deva=mar --format jsonl --output book.jsonl
    """
    options.use_one_thread()
    from scriptnet.batch.runners.pool import usable_cores
    from scriptnet.ocr import job
    from scriptnet.ocr.languages import Languages, parse_overrides
    from scriptnet.ocr.tesseract import installed_languages

    overrides = parse_overrides(lang)
    status = job.run(
        paths,
        job.OcrSettings(languages=Languages(installed_languages(), overrides), **settings),
        form=form,
        destination=output,
        resume=resume,
        pages=pages,
        jobs=jobs or usable_cores(),
        timeout=timeout,
        quiet=quiet,
    )
    click.get_current_context().exit(status)
