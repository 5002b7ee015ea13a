"""Show that memory stays flat as a run grows, and that time grows in line with a page's pixels.

    python tools/benchmark_scale.py SCANS/mixed-pages

Linux only: memory is read from /proc.
"""

import tempfile
from itertools import islice
from pathlib import Path

import click
import numpy as np
import pypdfium2 as pdfium
from measuring import identify, processor, repeated, run
from PIL import Image

from scriptnet.batch.inputs import Finder, Input
from scriptnet.evaluation.tables import Table, markdown
from scriptnet.reading import Scan, read

_TILINGS = ((1, 1), (1, 2), (2, 2), (2, 5))  # rows and columns of pages on one sheet


def as_pdf(pages: list[np.ndarray], count: int, scratch: Path) -> Path:
    first, *rest = map(Image.fromarray, pages)
    first.save(scratch / "once.pdf", save_all=True, append_images=rest, resolution=300)
    path = scratch / f"{count}.pdf"
    with pdfium.PdfDocument(scratch / "once.pdf") as once, pdfium.PdfDocument.new() as whole:
        while len(whole) < count:  # each import copies the images, so no page is served from a cache
            whole.import_pages(once, list(range(min(len(once), count - len(whole)))))
        whole.save(path)
    return path


def memory_table(
    files: list[Path],
    pages: list[np.ndarray],
    counts: tuple[int, ...],
    scratch: Path,
    options: tuple[str, ...],
) -> Table:
    table = [["Input", "Pages", "Peak MB, main process", "Peak MB, worker", "ms a page"]]
    for count in counts:
        inputs = {"folder": repeated(files, count, scratch), "one PDF": as_pdf(pages, count, scratch)}
        for name, path in inputs.items():
            done = run(identify(*options, path), watch=True)
            main, *workers = done.peaks_mb
            figures = main, max(workers, default=0), 1000 * done.cpu_seconds / count
            table.append([name, f"{count:,}", *(f"{figure:.0f}" for figure in figures)])
    return table


def time_table(page: np.ndarray, repeats: int, scratch: Path, options: tuple[str, ...]) -> Table:
    table = [["Pages on the sheet", "Megapixels", "ms", "ms a megapixel", "Peak MB, largest process"]]
    for rows, columns in _TILINGS:
        path, tiles = scratch / f"sheet-{rows}x{columns}.jpg", rows * columns
        Image.fromarray(np.tile(page, (rows, columns))).save(path, quality=85)
        # The difference between two runs leaves out the start-up.
        extra = max(1, repeats // tiles)
        once, more = (run(identify(*options, *[path] * count), watch=True) for count in (1, 1 + extra))
        each, size = 1000 * (more.cpu_seconds - once.cpu_seconds) / extra, tiles * page.size / 1e6
        table.append(
            [str(tiles), f"{size:.1f}", f"{each:.0f}", f"{each / size:.1f}", f"{max(more.peaks_mb):.0f}"]
        )
    return table


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False))
@click.argument("options", nargs=-1, metavar="[-- OPTIONS OF IDENTIFY]")
@click.option(
    "--pages", "counts", type=int, multiple=True, default=(100, 1000), help="A run's length; repeatable."
)
@click.option("--repeats", default=40, help="Pages' worth of pixels to time at each size.")
def main(folder: str, options: tuple[str, ...], counts: tuple[int, ...], repeats: int) -> None:
    images = (item.path for item in Finder([folder]) if isinstance(item, Input) and not item.paged)
    files = list(islice(images, min(*counts, 30)))
    pages = [scan.grey for file in files for scan in read(file) if isinstance(scan, Scan)]
    if not pages:
        raise click.UsageError(f"{folder} has no images of one page")
    click.echo(f"{processor()}\n")
    with tempfile.TemporaryDirectory() as scratch:
        click.echo(markdown(memory_table(files, pages, counts, Path(scratch), options)) + "\n")
        click.echo(markdown(time_table(pages[0], repeats, Path(scratch), options)))


if __name__ == "__main__":
    main()
