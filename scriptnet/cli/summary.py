"""`scriptnet summary`."""

import json
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from scriptnet import outputs, saved
from scriptnet.cli import options
from scriptnet.errors import UsageError
from scriptnet.saved.summary import page, text
from scriptnet.saved.summary.counting import Summary

_ENDINGS = {".json": "json", ".html": "html", ".htm": "html"}
_OTHER_ENDINGS = (".jsonl", ".csv", ".tsv", ".xlsx", ".xml", ".pdf", ".png")  # these promise something else


@click.command("summary")
@click.argument("results")
@click.option(
    "--format",
    "form",
    type=options.choice("text", "json", "html"),
    help="[default: what the ending of --output says, else text]",
)
@click.option("--output", "-o", metavar="FILE", help="[default: standard output]")
@click.option(
    "--min-confidence",
    type=click.FloatRange(0, 1),
    default=0.9,
    show_default=True,
    metavar="P",
    help="A page or word that is less sure than this is doubtful.",
)
def command(results: str, form: str | None, output: str | None, min_confidence: float) -> None:
    """Say what an archive holds, from saved results.

    RESULTS is the JSON lines that identify wrote, or - for standard input. No image is opened.

    \b
    scriptnet summary labels.jsonl
    scriptnet summary labels.jsonl --output summary.html
    """
    path = None if output in (None, outputs.STANDARD_STREAM) else Path(str(output))
    ending = path.suffix.lower() if path else ""
    if form is None and ending in _OTHER_ENDINGS:
        raise UsageError(f"summary writes text, .json or .html, not {ending}; or say which with --format")
    form = form or _ENDINGS.get(ending, "text")
    if output and outputs.names_folder(output):
        raise UsageError(f"{output} is a folder, and a file is needed")
    if results == outputs.STANDARD_STREAM and sys.stdin.isatty():
        raise UsageError("- stands for results on standard input, but that is a terminal")
    if path:
        outputs.claim(path, [results], ours=_is_summary)
        if path.is_file() and saved.is_results(path):
            raise UsageError(f"will not overwrite the results in {path} with a summary")

    summary = Summary(saved.read(results), min_confidence)
    pieces: Iterable[str]
    if form == "html":
        pieces = page.pieces(summary, "the results" if results == outputs.STANDARD_STREAM else results)
    elif form == "json":
        pieces = [json.dumps(summary.to_dict(), indent=1), "\n"]
    else:
        pieces = [text.text(summary.to_dict())]
    if path:
        with outputs.writing(path, ours=_is_summary) as part, part.open("wb") as file:
            file.writelines(piece.encode() for piece in pieces)
    else:
        sys.stdout.buffer.writelines(piece.encode() for piece in pieces)
        sys.stdout.buffer.flush()


def _is_summary(path: Path) -> bool:
    """For file systems on which `outputs` can keep no note of what it wrote."""
    with path.open("rb") as file:
        return (
            re.match(rb'Documents: [\d,]+   Pages: |\{\n "schema": \d+,\n "documents": ', file.read(80))
            is not None
        )
