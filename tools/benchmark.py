"""Time scriptnet beside Tesseract and beside an older release; then show its memory and its stages.

    python tools/benchmark.py SCANS/mixed-pages --hard SCANS/hard-pages --hard SCANS/hand-notes

Commands are timed whole, start-up included, on one thread. The two sides of a row take turns, and each
counts its best run. Use an idle machine.
"""

import io
import math
import os
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import FrameType

import click
import cv2
import numpy as np
from measuring import Command, identify, images_in, printed_words, processor, repeated, run
from PIL import Image

import scriptnet
from scriptnet.evaluation.tables import Table, markdown

FIRST_RELEASE = "920610b"
A4_AT_300_DPI = (2480, 3508)
STAGES = ("reading", "segmentation", "methods", "labelling")  # the package's folders
_COLD_STARTS = 5  # pages, each with a command of its own
_DETECTOR = "Tesseract's detector at its fastest"
# Any release can run this. It prints the seconds with the imports and the model's loading, and without.
_TIME_CLASSIFY = """
import sys, time, numpy
crops = list(numpy.load(sys.argv[1]).values())
start = time.perf_counter()
import cv2, scriptnet
cv2.setNumThreads(1)
identifier = scriptnet.Identifier()
loaded = time.perf_counter()
identifier.classify(crops)
end = time.perf_counter()
print(end - start, end - loaded)
"""

Timer = Callable[[], float]


@dataclass(frozen=True)
class Release:
    """With -c, Python imports from its working folder first, and then what is installed."""

    python: str | Path
    folder: Path

    def run(self, code: str, *arguments: Path) -> str:
        # -E ignores PYTHONPATH, which could put another release's code first.
        options = ["-E", "-X", f"pycache_prefix={os.environ['PYTHONPYCACHEPREFIX']}"]
        return run([self.python, *options, "-c", code, *arguments], folder=self.folder).output


def keep_bytecode(page: Path, scratch: Path) -> None:
    """An installed package is compiled already, so no timed command may spend its start-up on that."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(scratch / "bytecode")
    run(identify(page))


def best_in_turns(runs: int, timers: dict[str, Timer]) -> dict[str, float]:
    """Taking turns spreads a change in the machine's speed over all sides."""
    best = dict.fromkeys(timers, math.inf)
    for _ in range(runs):
        for name, timer in timers.items():
            best[name] = min(best[name], timer())
    return best


def commands(*each: Command, check: bool = True) -> Timer:
    return lambda: sum(run(command, check).seconds for command in each)


def detector(pages: Sequence[Path]) -> Timer:
    """It exits with an error on a page with too little text, which still takes its time."""
    options = ["--psm", "0", "-c", "min_characters_to_try=5"]
    return commands(*(["tesseract", str(page), "-", *options] for page in pages), check=False)


def row(figure: str, ours: float, rival: str, theirs: float, count: int, unit: str = "page") -> list[str]:
    digits = 1 if unit == "page" else 3
    our_time, their_time = (f"{1000 * seconds / count:.{digits}f} ms a {unit}" for seconds in (ours, theirs))
    return [figure, our_time, rival, their_time, f"{theirs / ours:.2f}x"]


def against_tesseract(pages: list[Path], hard: list[Path], runs: int, languages: str) -> Table:
    first = pages[:_COLD_STARTS]
    timers = {
        "words": commands(identify(*pages)),
        "detector": detector(pages),
        "page": commands(identify("--detail", "page", *pages)),
        "cold": commands(*(identify(page) for page in first)),
        "cold detector": detector(first),
    }
    if hard:
        timers |= {"hard": commands(identify(*hard)), "hard detector": detector(hard)}
    best = best_in_turns(runs, timers)
    rows = [row("every word", best["words"], _DETECTOR, best["detector"], len(pages))]
    if languages:
        # This is slow and steady, so one run is enough.
        reading = commands(*(["tesseract", str(page), "-", "-l", languages] for page in pages))()
        rows.append(row("every word", best["words"], f"tesseract -l {languages}", reading, len(pages)))
    rows.append(row("--detail page", best["page"], _DETECTOR, best["detector"], len(pages)))
    if hard:
        rows.append(
            row("every word of hard pages", best["hard"], _DETECTOR, best["hard detector"], len(hard))
        )
    rows.append(
        row("one page, from a cold start", best["cold"], _DETECTOR, best["cold detector"], len(first))
    )
    return rows


def two_jobs(pages: list[Path], count: int, runs: int, scratch: Path) -> list[str]:
    folder = repeated(pages, count, scratch)
    best = best_in_turns(runs, {str(jobs): commands(identify(folder, jobs=jobs)) for jobs in (1, 2)})
    return row(f"--jobs 2, on {count} pages", best["2"], "--jobs 1", best["1"], count)


def find_release(released: str, scratch: Path) -> Release:
    place = Path(released).absolute()
    if (place / "scriptnet" / "__init__.py").is_file():
        return Release(sys.executable, place)
    if (place / "bin" / "python").is_file():
        return Release(place / "bin" / "python", scratch)
    clone = Path(__file__).resolve().parents[1]
    command: Command = ["git", "-C", clone, "archive", "--end-of-options", released, "scriptnet", "weights"]
    done = subprocess.run(command, capture_output=True) if shutil.which("git") else None
    if done is None or done.returncode:
        kinds = "a checkout, a virtual environment, a folder of installed packages or a commit"
        raise click.BadParameter(f"{released} is not {kinds}", param_hint="--released")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        for member in archive:
            if content := archive.extractfile(member):
                (path := scratch / "released" / member.name).parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content.read())
    return Release(sys.executable, scratch / "released")


def against_release(pages: list[Path], older: Release, runs: int, scratch: Path) -> Table:
    crops = printed_words(pages)
    np.savez(scratch / "crops.npz", *crops)

    def seconds(release: Release) -> list[float]:
        return [float(figure) for figure in release.run(_TIME_CLASSIFY, scratch / "crops.npz").split()]

    this = Release(sys.executable, Path(scriptnet.__file__).parents[1])
    older.run("import scriptnet; scriptnet.Identifier()")  # compiles its modules
    ours, theirs = np.min([(seconds(this), seconds(older)) for _ in range(runs)], axis=0)
    figures = f"classify, on {len(crops)} printed words", "the same without start-up"
    return [
        row(figure, our_time, "the older release", their_time, len(crops), "word")
        for figure, our_time, their_time in zip(figures, ours, theirs, strict=True)
    ]


def memory(pages: list[Path], count: int, scratch: Path) -> Table:
    with Image.open(pages[0]) as image:
        image.convert("RGB").resize(A4_AT_300_DPI).save(scratch / "a4.jpg", quality=85)
    inputs = {f"{many} pages": repeated(pages, many, scratch) for many in (count, 10 * count)}
    inputs["one A4 page in colour at 300 dpi"] = scratch / "a4.jpg"
    table = [["Input", "Peak MB, main process", "Peak MB, worker"]]
    for name, path in inputs.items():
        main, *workers = run(identify(path), watch=True).peaks_mb
        table.append([name, f"{main:.0f}", f"{max(workers):.0f}" if workers else "none"])
    return table


def stages(pages: list[Path]) -> Table:
    """A timer interrupts `identify` every millisecond, and charges the stage that is running."""
    identifier, package = scriptnet.Identifier(), f"{scriptnet.__name__}."
    identifier.identify(pages[0])  # start-up is not a stage
    spent: dict[str, float] = defaultdict(float)
    last = time.perf_counter()

    def charge(_signal: int, frame: FrameType | None) -> None:
        nonlocal last
        stage = ""
        while frame and stage not in STAGES:
            stage = frame.f_globals.get("__name__", "").removeprefix(package).partition(".")[0]
            frame = frame.f_back
        last, before = time.perf_counter(), last
        spent[stage] += last - before

    signal.signal(signal.SIGALRM, charge)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    try:
        for page in pages:
            identifier.identify(page)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    seconds = (*(spent[stage] for stage in STAGES), sum(spent.values()))
    return [["Stage", *STAGES, "all"], ["ms a page", *(f"{1000 * s / len(pages):.1f}" for s in seconds)]]


_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command(help=__doc__)
@click.argument("folder", type=_FOLDER)
@click.option("--hard", type=_FOLDER, multiple=True, help="A folder of hard pages; repeatable.")
@click.option(
    "--released",
    default=FIRST_RELEASE,
    show_default=True,
    metavar="PATH",
    help="The older release: a checkout, a virtual environment, a folder of installed packages or a commit.",
)
@click.option("--languages", default="kan+eng", show_default=True, help="For Tesseract's OCR; '' skips it.")
@click.option("--runs", type=click.IntRange(1), default=2, show_default=True)
@click.option(
    "--pages",
    "count",
    type=click.IntRange(1),
    default=30,
    show_default=True,
    help="The length of the run with --jobs 2. Memory is read for this and for ten times as many.",
)
@click.option("--stages-only", is_flag=True, help="Time only the stages, which needs no Tesseract.")
def main(
    folder: Path,
    hard: tuple[Path, ...],
    released: str,
    languages: str,
    runs: int,
    count: int,
    stages_only: bool,
) -> None:
    pages, hard_pages = images_in(folder), images_in(*hard)
    if not (stages_only or shutil.which("tesseract")):
        raise click.UsageError("Tesseract is missing; run: apt-get install tesseract-ocr tesseract-ocr-kan")
    cv2.setNumThreads(1)
    click.echo(f"{len(pages)} pages on {os.cpu_count()} cores of {processor()}\n")
    if not stages_only:
        with tempfile.TemporaryDirectory() as name:
            scratch = Path(name)
            older = find_release(released, scratch)
            keep_bytecode(pages[0], scratch)
            table = [["Figure", "scriptnet", "Against", "Its time", "Ratio"]]
            table += against_tesseract(pages, hard_pages, runs, languages)
            table += [two_jobs(pages, count, runs, scratch), *against_release(pages, older, runs, scratch)]
            click.echo(markdown(table) + "\n")
            if sys.platform == "linux":
                click.echo(markdown(memory(pages, count, scratch)) + "\n")
    if sys.platform != "win32":
        click.echo(markdown(stages(pages)))


if __name__ == "__main__":
    main()
