"""Time scriptnet beside Tesseract; then show its memory and the time of each stage.

    python tools/benchmark.py SCANS

SCANS holds the folders mixed-pages, hard-pages, hand-notes and press-pages, and their manifest.jsonl.
Commands are timed whole, start-up included, on one thread. The two sides of a row take turns, and each
counts its best run. Use an idle machine.
"""

import json
import math
import os
import shutil
import signal
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from types import FrameType

import click
import cv2
from measuring import Command, identify, images_in, processor, repeated, run
from PIL import Image

import scriptnet
from scriptnet.evaluation.tables import Table, markdown

A4_AT_300_DPI = (2480, 3508)
# Each stage's modules. Whatever else runs, such as the pipeline's own lines, counts with the last.
STAGES = {
    "decoding": ("reading",),
    "map and regions": ("regions",),
    "segmentation": ("segmentation",),
    "strip networks": ("methods",),
    "labelling and order": ("labelling", "ordering", "assembly"),
}
_LANGUAGES = {
    "Latn": "eng", "Deva": "hin", "Knda": "kan", "Telu": "tel", "Taml": "tam", "Mlym": "mal", "Orya": "ori",
    "Guru": "pan", "Arab": "urd", "Beng": "ben", "Gujr": "guj",
}  # fmt: skip
_COLD_STARTS = 5  # pages, each with a command of its own
_DETECTOR = "Tesseract's detector at its fastest"

Timer = Callable[[], float]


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


def reader(pages: Sequence[Path], languages: Callable[[Path], str]) -> Timer:
    return commands(*(["tesseract", str(page), "-", "-l", languages(page)] for page in pages))


def languages_in(scans: Path) -> Callable[[Path], str]:
    """Tesseract is told the languages of each page's own scripts."""
    found = {}
    for record in map(json.loads, (scans / "manifest.jsonl").read_text("utf-8").splitlines()):
        scripts = dict.fromkeys((record["script"], *record.get("scripts", ())))
        found[(scans / record["file"]).resolve()] = "+".join(
            _LANGUAGES[s] for s in scripts if s in _LANGUAGES
        )
    return lambda page: found.get(page) or "eng"


def row(figure: str, ours: float, rival: str, theirs: float, count: int) -> list[str]:
    our_time, their_time = (f"{1000 * seconds / count:.1f} ms a page" for seconds in (ours, theirs))
    return [figure, our_time, rival, their_time, f"{theirs / ours:.2f}x"]


def against_detector(pages: list[Path], hard: list[Path], runs: int) -> Table:
    first = pages[:_COLD_STARTS]
    timers = {
        "words": commands(identify(*pages)),
        "detector": detector(pages),
        "page": commands(identify("--detail", "page", *pages)),
        "cold": commands(*(identify(page) for page in first)),
        "cold detector": detector(first),
        "hard": commands(identify(*hard)),
        "hard detector": detector(hard),
    }
    best = best_in_turns(runs, timers)
    return [
        row("every word of mixed-pages", best["words"], _DETECTOR, best["detector"], len(pages)),
        row("--detail page", best["page"], _DETECTOR, best["detector"], len(pages)),
        row(
            "every word of hard-pages and hand-notes",
            best["hard"],
            _DETECTOR,
            best["hard detector"],
            len(hard),
        ),
        row("one page, from a cold start", best["cold"], _DETECTOR, best["cold detector"], len(first)),
    ]


def against_ocr(name: str, pages: list[Path], languages: Callable[[Path], str], runs: int) -> list[str]:
    """OCR is slow and steady, so one run of it is enough."""
    ours = best_in_turns(runs, {name: commands(identify(*pages))})[name]
    return row(f"every word of {name}", ours, "Tesseract's OCR", reader(pages, languages)(), len(pages))


def two_jobs(pages: list[Path], count: int, runs: int, scratch: Path) -> list[str]:
    folder = repeated(pages, count, scratch)
    best = best_in_turns(runs, {str(jobs): commands(identify(folder, jobs=jobs)) for jobs in (1, 2)})
    return row(f"--jobs 2, on {count} pages", best["2"], "--jobs 1", best["1"], count)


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
    by_module = {module: stage for stage, modules in STAGES.items() for module in modules}
    last = time.perf_counter()

    def charge(_signal: int, frame: FrameType | None) -> None:
        nonlocal last
        stage = None
        while frame and not stage:
            stage = by_module.get(frame.f_globals.get("__name__", "").removeprefix(package).partition(".")[0])
            frame = frame.f_back
        last, before = time.perf_counter(), last
        spent[stage or list(STAGES)[-1]] += last - before

    signal.signal(signal.SIGALRM, charge)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    try:
        for page in pages:
            identifier.identify(page)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    seconds = (*(spent[stage] for stage in STAGES), sum(spent.values()))
    return [["Stage", *STAGES, "all"], ["ms a page", *(f"{1000 * s / len(pages):.1f}" for s in seconds)]]


@click.command(help=__doc__)
@click.argument("scans", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--runs", type=click.IntRange(1), default=2, show_default=True)
@click.option(
    "--pages",
    "count",
    type=click.IntRange(10),
    default=120,
    show_default=True,
    help="The length of the run with --jobs 2. Memory is read for this and for a tenth as many.",
)
@click.option("--ocr/--no-ocr", default=True, help="The rows against Tesseract's OCR, which take minutes.")
@click.option("--stages-only", is_flag=True, help="Time only the stages, which needs no Tesseract.")
def main(scans: Path, runs: int, count: int, ocr: bool, stages_only: bool) -> None:
    pages = images_in(scans / "mixed-pages")
    if not (stages_only or shutil.which("tesseract")):
        raise click.UsageError("Tesseract is missing; run: apt-get install tesseract-ocr-all")
    cv2.setNumThreads(1)
    click.echo(f"{os.cpu_count()} cores of {processor()}\n")
    if not stages_only:
        with tempfile.TemporaryDirectory() as name:
            scratch = Path(name)
            keep_bytecode(pages[0], scratch)
            table = [["Figure", "scriptnet", "Against", "Its time", "Ratio"]]
            table += against_detector(pages, images_in(scans / "hard-pages", scans / "hand-notes"), runs)
            if ocr:
                table.append(against_ocr("mixed-pages", pages, lambda _: "kan+eng", runs))
                table.append(
                    against_ocr("press-pages", images_in(scans / "press-pages"), languages_in(scans), runs)
                )
            click.echo(markdown([*table, two_jobs(pages, count, runs, scratch)]) + "\n")
            if sys.platform == "linux":
                click.echo(markdown(memory(pages, count // 10, scratch)) + "\n")
    if sys.platform != "win32":
        click.echo(markdown(stages(pages)))


if __name__ == "__main__":
    main()
