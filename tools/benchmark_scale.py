"""Show that memory stays flat as a run grows, and that time grows in line with a page's pixels.

    python tools/benchmark_scale.py SCANS/mixed-pages

Linux only: memory is read from /proc.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

import click
import numpy as np
import pypdfium2 as pdfium
from PIL import Image

from scriptnet.batch.inputs import Finder, Input
from scriptnet.reading import Scan, read

_TILINGS = ((1, 1), (1, 2), (2, 2), (2, 5))  # rows and columns of pages on one sheet


@dataclass(frozen=True)
class Cost:
    seconds: float  # of processor time, in all processes
    parent_mb: float
    worker_mb: float


def measure(paths: list[Path], options: tuple[str, ...]) -> Cost:
    command = [sys.executable, "-m", "scriptnet", "identify", "--format", "jsonl", "--jobs", "1", "--quiet"]
    before = os.times()
    peaks: dict[int, float] = {}
    with subprocess.Popen([*command, *options, *paths], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(OSError, IndexError):  # a process has just ended
                children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
                for pid in (process.pid, *map(int, children)):
                    peaks[pid] = (
                        int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
                    )
            time.sleep(0.05)
    if process.returncode:
        raise click.ClickException(f"scriptnet exited with status {process.returncode}")
    after = os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(seconds, peaks.pop(process.pid), max(peaks.values(), default=0))


def as_folder(files: list[Path], count: int, scratch: Path) -> Path:
    folder = scratch / f"folder-{count}"
    folder.mkdir()
    for number, file in enumerate(islice(cycle(files), count)):
        (folder / f"{number:06d}{file.suffix}").symlink_to(file)
    return folder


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
) -> None:
    print("| Input | Pages | Peak MB, main process | Peak MB, worker | ms a page |\n|---|---|---|---|---|")
    for count in counts:
        for name, path in (
            ("folder", as_folder(files, count, scratch)),
            ("one PDF", as_pdf(pages, count, scratch)),
        ):
            cost = measure([path], options)
            each = 1000 * cost.seconds / count
            print(
                f"| {name} | {count:,} | {cost.parent_mb:.0f} | {cost.worker_mb:.0f} | {each:.0f} |",
                flush=True,
            )


def time_table(page: np.ndarray, repeats: int, scratch: Path, options: tuple[str, ...]) -> None:
    print(
        "| Pages on the sheet | Megapixels | ms | ms a megapixel | Peak MB, worker |\n|---|---|---|---|---|"
    )
    for rows, columns in _TILINGS:
        path = scratch / f"sheet-{rows}x{columns}.jpg"
        Image.fromarray(np.tile(page, (rows, columns))).save(path, quality=85)
        # The difference between two runs leaves out the start-up.
        extra = max(1, repeats // (rows * columns))
        once, more = measure([path], options), measure([path] * (1 + extra), options)
        each, size = 1000 * (more.seconds - once.seconds) / extra, rows * columns * page.size / 1e6
        print(
            f"| {rows * columns} | {size:.1f} | {each:.0f} | {each / size:.1f} | {more.worker_mb:.0f} |",
            flush=True,
        )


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
    with tempfile.TemporaryDirectory() as scratch:
        memory_table(files, pages, counts, Path(scratch), options)
        print()
        time_table(pages[0], repeats, Path(scratch), options)


if __name__ == "__main__":
    main()
