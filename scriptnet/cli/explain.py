"""`scriptnet explain`."""

import sys
from pathlib import Path

import click

from scriptnet import outputs
from scriptnet.cli import options
from scriptnet.errors import InputError, UsageError
from scriptnet.results import Level


def _point(text: str) -> tuple[int, int]:
    try:
        x, y = map(int, text.split(","))
    except ValueError:
        raise UsageError(f"--at takes a place in pixels, such as 320,115, not {text!r}") from None
    return x, y


@click.command()
@click.argument("image")
@options.classifier
@options.level
@options.regions
@click.option("--page", type=click.IntRange(1), default=1, metavar="N", help="The page of a PDF or TIFF.")
@click.option("--at", multiple=True, metavar="X,Y", help="Explain the word or line here; may be repeated.")
@click.option(
    "--limit",
    type=click.IntRange(1, 100),
    default=4,
    show_default=True,
    metavar="N",
    help="Without --at, explain the first N words or lines.",
)
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.png",
    help="The picture.  [default: NAME.METHOD.png in the current folder]",
)
@options.max_pixels
def command(
    image: str,
    method: str,
    model: Path | None,
    scripts: str | None,
    context: bool,
    level: Level,
    regions: str,
    page: int,
    at: tuple[str, ...],
    limit: int,
    output: Path | None,
    max_pixels: int,
) -> None:
    """Draw why a method gives words or lines their script, and print its reasons.

    The words are those of identify. Each is labelled by its own pixels, and a note says where the page's
    context makes identify answer otherwise.
    """
    from scriptnet import reading
    from scriptnet.batch.inputs import STDIN
    from scriptnet.evaluation import explaining
    from scriptnet.methods.panels import draw, is_cards
    from scriptnet.pipeline import Pipeline

    points = [_point(text) for text in at]
    output = output or Path(f"{'stdin' if image == STDIN else Path(image).stem}.{method}.png")
    if output.suffix.lower() != ".png":
        raise UsageError(f"--output {output} must end in .png")
    outputs.claim(output, [image], ours=is_cards)
    pipeline = Pipeline.load(method, model, scripts, context=context, regions=regions)
    source: reading.Source = sys.stdin.buffer.read() if image == STDIN else image
    # Within the loop the file is open, as a second look in colour needs.
    for scan in reading.read(source, pages=page, max_pixels=max_pixels, name=image):
        if isinstance(scan, InputError):
            raise scan
        cards = explaining.explain(scan, method, pipeline, level, points, limit)
    with outputs.writing(output, ours=is_cards) as part:
        draw(cards).save(part, "PNG")
    for card in cards:
        click.echo("\n  ".join([f"{card.title}: {card.place}", *card.notes]))
    click.echo(f"Wrote {output}", err=True)
