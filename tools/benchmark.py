"""Time scriptnet beside Tesseract and beside the released model; then show its memory and its stages.

    python tools/benchmark.py SCANS/mixed-pages --hard SCANS/hard-pages --hard SCANS/hand-notes

Commands are timed whole, start-up included, on one thread. The two sides of a row take turns, and each
counts its best run. Use an idle machine.
"""

import io
import math
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click
from measuring import ONE_THREAD, Command, identify, processor, repeated, run
from PIL import Image

os.environ.update(ONE_THREAD)  # numpy sizes its thread pool on import

import cv2
import numpy as np

from scriptnet import Identifier, methods
from scriptnet.arrays import Grey
from scriptnet.evaluation.tables import Table, markdown
from scriptnet.labelling.pipeline import Pipeline
from scriptnet.reading import Scan, read
from scriptnet.segmentation import segment

ROOT = Path(__file__).resolve().parents[1]
RELEASED = "920610b"
IMAGES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp")
A4_AT_300_DPI = (2480, 3508)
_COLD_STARTS = 5  # pages, each with a command of its own
# Any release can run this, as it uses only the public API. The first call is start-up, and is not timed.
_TIME_CLASSIFY = """
import sys, time, cv2, numpy, scriptnet
cv2.setNumThreads(1)
crops = list(numpy.load(sys.argv[1]).values())
identifier = scriptnet.Identifier(model=sys.argv[2] or None)
identifier.classify(crops[:50])
start = time.perf_counter()
identifier.classify(crops)
print(time.perf_counter() - start)
"""

Timer = Callable[[], float]


def best_in_turns(runs: int, timers: dict[str, Timer]) -> dict[str, float]:
    """Taking turns spreads a change in the machine's speed over all sides."""
    best = dict.fromkeys(timers, math.inf)
    for _ in range(runs):
        for name, timer in timers.items():
            best[name] = min(best[name], timer())
    return best


def commands(*each: Command, check: bool = True) -> Timer:
    return lambda: sum(run(command, check).seconds for command in each)


def detector(pages: Sequence[Path], fastest: bool = True) -> Timer:
    """It exits with an error on a page with too little text, which still takes its time."""
    options = ["-c", "min_characters_to_try=5"] if fastest else []
    return commands(*(["tesseract", page, "-", "--psm", "0", *options] for page in pages), check=False)


def row(figure: str, ours: float, rival: str, theirs: float, count: int, unit: str = "page") -> list[str]:
    times = [
        f"{1000 * seconds / count:.{1 if unit == 'page' else 3}f} ms a {unit}" for seconds in (ours, theirs)
    ]
    return [figure, times[0], rival, times[1], f"{theirs / ours:.2f}x"]


def against_tesseract(pages: list[Path], hard: list[Path], runs: int, languages: str) -> Table:
    fastest, first = "Tesseract's detector at its fastest", pages[:_COLD_STARTS]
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
    rows = [row("every word", best["words"], fastest, best["detector"], len(pages))]
    # These two are slow and steady, so one run of each is enough.
    rows.append(row("every word", best["words"], "the same by default", detector(pages, False)(), len(pages)))
    if languages:
        reading = commands(*(["tesseract", page, "-", "-l", languages] for page in pages))()
        rows.append(row("every word", best["words"], f"tesseract -l {languages}", reading, len(pages)))
    rows.append(row("--detail page", best["page"], fastest, best["detector"], len(pages)))
    if hard:
        rows.append(
            row("every word of the hard pages", best["hard"], fastest, best["hard detector"], len(hard))
        )
    return [
        *rows,
        row("one page, from a cold start", best["cold"], fastest, best["cold detector"], len(first)),
    ]


def two_jobs(pages: list[Path], count: int, runs: int, scratch: Path) -> list[str]:
    folder = repeated(pages, count, scratch)
    best = best_in_turns(runs, {str(jobs): commands(identify(folder, jobs=jobs)) for jobs in (1, 2)})
    return row(f"--jobs 2, on {count} pages", best["2"], "--jobs 1", best["1"], count)


def find_released(released: str, scratch: Path) -> tuple[Path, str]:
    """The folder with the code to run, and the model folder to give it; '' is that code's own model."""
    if (Path(released) / "scriptnet").is_dir():
        return Path(released).resolve(), ""
    if Path(released).is_dir():
        return ROOT, str(Path(released).resolve())
    command: Command = ["git", "-C", ROOT, "archive", "--end-of-options", released, "scriptnet", "weights"]
    done = subprocess.run(command, capture_output=True) if shutil.which("git") else None
    if done is None or done.returncode:
        raise click.BadParameter(f"{released} is not a folder, nor a commit here", param_hint="--released")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        for member in archive:
            if content := archive.extractfile(member):
                (path := scratch / "released" / member.name).parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content.read())
    return scratch / "released", ""


def against_released(crops: list[Grey], released: tuple[Path, str], runs: int, scratch: Path) -> list[str]:
    np.savez(scratch / "crops.npz", *crops)

    def timer(code: Path, model: str) -> Timer:
        # With -c, Python imports from the working folder first.
        command: Command = [sys.executable, "-c", _TIME_CLASSIFY, scratch / "crops.npz", model]
        return lambda: float(run(command, folder=code).output)

    best = best_in_turns(runs, {"ours": timer(ROOT, ""), "theirs": timer(*released)})
    figure = f"classify, on {len(crops)} words"
    return row(figure, best["ours"], "the released model", best["theirs"], len(crops), "word")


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


def clock(work: Callable[..., object], *arguments: Any) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def decode(path: Path) -> Scan:
    if not isinstance(scan := next(iter(read(path))), Scan):
        raise click.ClickException(str(scan))
    return scan


def stages(pages: list[Path], runs: int) -> Table:
    pipeline = Pipeline(methods.load())
    spent: dict[str, float] = defaultdict(float)

    def stage(name: str, work: Callable[[Any], Any], given: Any) -> Any:
        spent[name] += min(clock(work, given) for _ in range(runs))
        return work(given)

    for path in pages:
        scan = stage("decode", decode, path)
        lines = stage("segment", segment, scan.grey).lines
        crops = stage("cut crops", lambda lines: [w.crop() for line in lines for w in line.words], lines)
        stage("classify", partial(pipeline.classifier.classify, unit="word"), crops)
        stage("all after decoding", pipeline.label, scan)
    return [["Stage", *spent], ["ms a page", *(f"{1000 * s / len(pages):.1f}" for s in spent.values())]]


def against_torch(crops: list[Grey], runs: int) -> float:
    """PyTorch is at its best on one thread: float, channels last, normalisation folded in, batched."""
    import torch
    from torch.fx.experimental.optimization import fuse

    from scriptnet.methods.cnn import classifier as cnn
    from scriptnet.methods.cnn.description import ONNX_FILE, Description
    from scriptnet.methods.cnn.preparation import HEIGHT, prepare
    from scriptnet.training.network import Network
    from scriptnet.training.settings import NetworkSettings

    torch.set_num_threads(1)
    description = Description.load(methods.shipped_folder())
    network = fuse(Network(NetworkSettings(**description.network), len(description.labels)).eval())
    network = network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    strips = list(map(prepare, crops))
    batches = [
        batch
        for width, count in Counter(strip.shape[1] for strip in strips).items()
        for batch in torch.randint(256, (count, 1, HEIGHT, width), dtype=torch.uint8).split(16)
    ]
    timers: dict[str, Timer] = {
        "ours": partial(clock, cnn.Network(methods.shipped_folder() / ONNX_FILE).logits, strips),
        "theirs": partial(clock, lambda: list(map(network, batches))),
    }
    with torch.inference_mode():
        best = best_in_turns(runs, timers)
    return best["theirs"] / best["ours"]


def images_in(*folders: Path) -> list[Path]:
    found = [sorted(p for p in folder.rglob("*") if p.suffix.lower() in IMAGES) for folder in folders]
    if not all(found):
        raise click.UsageError(f"{folders[found.index([])]} holds no images")
    return [path.resolve() for paths in found for path in paths]


def printed_words(pages: list[Path]) -> list[Grey]:
    """The words that `identify` finds, cut out as a user's own detector would cut them."""
    identifier, crops = Identifier(), []
    for path in pages:
        grey = decode(path).grey
        boxes = (word.box for word in identifier.identify(grey)[0].words if word.style != "hand")
        crops += [grey[top:bottom, left:right].copy() for left, top, right, bottom in boxes]
    if not crops:
        raise click.UsageError("the pages have no printed words")
    return crops


_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command(help=__doc__)
@click.argument("folder", type=_FOLDER)
@click.option(
    "--hard", type=_FOLDER, multiple=True, help="A folder of hard or handwritten pages; repeatable."
)
@click.option(
    "--released",
    default=RELEASED,
    show_default=True,
    help="What classify is set against: a commit, a folder with a checkout, or a model folder.",
)
@click.option("--languages", default="kan+eng", show_default=True, help="For Tesseract's OCR; '' skips it.")
@click.option("--runs", type=click.IntRange(1), default=3, show_default=True)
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
        raise click.UsageError(
            "Tesseract is not installed; run: apt-get install tesseract-ocr tesseract-ocr-kan"
        )
    cv2.setNumThreads(1)
    click.echo(f"{len(pages)} pages on {os.cpu_count()} cores of {processor()}\n")
    if not stages_only:
        with tempfile.TemporaryDirectory() as name:
            scratch = Path(name)
            rival, crops = find_released(released, scratch), printed_words(pages)
            table = [["Figure", "scriptnet", "Against", "Its time", "Ratio"]]
            table += against_tesseract(pages, hard_pages, runs, languages)
            table += [two_jobs(pages, count, runs, scratch), against_released(crops, rival, runs, scratch)]
            click.echo(markdown(table) + "\n")
            if sys.platform == "linux":
                click.echo(markdown(memory(pages, count, scratch)) + "\n")
    click.echo(markdown(stages(pages, runs)))
    if find_spec("torch"):
        ratio = against_torch(printed_words(pages), runs)
        click.echo(f"\nThe network runs {ratio:.1f} times as fast as in PyTorch.")


if __name__ == "__main__":
    main()
