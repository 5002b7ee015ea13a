"""`scriptnet ocr`."""

from typing import Any

import click

from scriptnet import writers
from scriptnet.cli import options

_FORMATS = ("text", "jsonl", "hocr", "alto", "page")


@click.command("ocr")
@options.paths_or_results
@click.option(
    "--lang", multiple=True, metavar="Deva=mar", help="The Tesseract language for a script; may be repeated."
)
@options.output_format(_FORMATS)
@click.option(
    "--output", "-o", metavar="PATH", help="A file, or DIR/ for a file a page.  [default: standard output]"
)
@click.option("--resume", is_flag=True, help="Keep what --output already holds and do the rest.")
@options.classifier
@options.regions
@options.pages
@options.max_pixels
@options.jobs
@options.timeout(300)
@options.quiet
def command(
    paths: tuple[str, ...],
    results: str | None,
    lang: tuple[str, ...],
    form: str | None,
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
    scriptnet ocr book.pdf --lang Deva=mar --output book.hocr
    scriptnet ocr --from corrected.jsonl --format page --output page/
    """
    if results is not None:
        options.refuse_model_options()
    options.use_one_thread()
    from scriptnet.batch import worklist
    from scriptnet.batch.runners.pool import usable_cores
    from scriptnet.ocr import job
    from scriptnet.ocr.languages import Languages, parse_overrides
    from scriptnet.ocr.tesseract import installed_languages

    overrides = parse_overrides(lang)
    with worklist.choose(paths, results, pages, timeout) as work:
        languages = Languages(installed_languages(), overrides)
        status = job.run(
            work,
            job.OcrSettings(languages=languages, saved=results is not None, **settings),
            form=writers.choose(form, output, _FORMATS),
            destination=output,
            resume=resume,
            jobs=jobs or usable_cores(),
            timeout=timeout,
            quiet=quiet,
        )
    click.get_current_context().exit(status)
