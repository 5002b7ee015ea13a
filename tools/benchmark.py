"""Time scriptnet beside Tesseract on a folder of pages, then each stage, then word crops.

Commands are timed whole, start-up included, as the best of some runs. Use an idle machine.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

ONE_THREAD = {"OMP_THREAD_LIMIT": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
IMAGES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp")
Command = list[str | Path]


def best_of(runs: int, work: Callable[[], object]) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def timed(runs: int, *commands: Command, check: bool = True) -> float:
    return best_of(runs, lambda: [subprocess.run(c, capture_output=True, check=check) for c in commands])


def identify(pages: list[Path], *options: str) -> Command:
    return [sys.executable, "-m", "scriptnet", "identify", "--format", "jsonl", *options, *pages]


def time_commands(pages: list[Path], runs: int, languages: str) -> None:
    # The detector exits with an error on a page with too little text, which still takes its time.
    detect: list[Command] = [["tesseract", page, "-", "--psm", "0"] for page in pages]
    # Told that five letters will do, it stops sooner, which is its best time.
    hasty: list[Command] = [[*command, "-c", "min_characters_to_try=5"] for command in detect]
    peers = {"detector": timed(1, *detect, check=False), "hasty detector": timed(runs, *hasty, check=False)}
    if languages:
        read: list[Command] = [["tesseract", page, "-", "-l", languages] for page in pages]
        peers["OCR"] = timed(1, *read)
    for name, seconds in peers.items():
        print(f"{'Tesseract ' + name:34}{1000 * seconds / len(pages):8.1f} ms a page")
    for options in ("--jobs 1", "--detail page --jobs 1", "--jobs 2"):
        seconds = timed(runs, identify(pages, *options.split()))
        ratios = ", ".join(f"{theirs / seconds:.1f}x the {name}" for name, theirs in peers.items())
        print(f"{'scriptnet ' + options:34}{1000 * seconds / len(pages):8.1f} ms a page  {ratios}")
    many = (pages * 300)[:300]
    one, two = (timed(1, identify(many, "--jobs", jobs)) for jobs in "12")
    print(f"{'--jobs 2 against 1, 300 pages':34}{one / two:8.2f}x")
    ours, theirs = timed(runs, identify(pages[:1])), timed(runs, hasty[0], check=False)
    print(f"{'one page, cold start':34}{1000 * ours:8.1f} ms; the hasty detector {1000 * theirs:.1f} ms")


def time_stages(pages: list[Path], runs: int) -> None:
    import cv2

    from scriptnet import Identifier, classifiers
    from scriptnet.labelling.pipeline import Pipeline
    from scriptnet.methods.cnn.classifier import Network
    from scriptnet.methods.cnn.description import ONNX_FILE
    from scriptnet.methods.cnn.preparation import prepare
    from scriptnet.reading import read
    from scriptnet.segmentation import segment

    cv2.setNumThreads(1)
    pipeline, network = Pipeline(classifiers.load()), Network(classifiers.shipped_folder() / ONNX_FILE)
    spent: dict[str, float] = defaultdict(float)
    all_crops = []

    def stage(name: str, work: Callable[[Any], Any], given: Any) -> Any:
        spent[name] += best_of(runs, partial(work, given))
        return work(given)

    for path in pages:
        scan = stage("decode", lambda path: next(read(path)), path)
        layout = stage("segment", segment, scan.grey)
        crops = stage(
            "cut crops", lambda lines: [w.crop() for line in lines for w in line.words], layout.lines
        )
        stage("network", network.logits, stage("prepare strips", lambda cut: list(map(prepare, cut)), crops))
        stage("all after decoding", pipeline.label, scan)
        all_crops += crops
    for name, seconds in spent.items():
        print(f"  {name:32}{1000 * seconds / len(pages):8.1f} ms a page")
    rate = len(all_crops) / best_of(runs, partial(Identifier().classify, all_crops))
    print(f"{'classify':34}{rate:8.0f} crops a second, of {len(all_crops)}")
    if find_spec("torch"):
        strips = list(map(prepare, all_crops))
        ratio = time_torch(Counter(strip.shape[1] for strip in strips)) / best_of(
            runs, partial(network.logits, strips)
        )
        print(f"{'the network against PyTorch':34}{ratio:8.1f}x")


def time_torch(widths: Counter[int]) -> float:
    """PyTorch at its best on one thread: float, channels last, normalisation folded in, batched."""
    import torch
    from torch.fx.experimental.optimization import fuse

    from scriptnet.methods import shipped_folder
    from scriptnet.methods.cnn.description import Description
    from scriptnet.training.network import Network
    from scriptnet.training.settings import NetworkSettings

    torch.set_num_threads(1)
    description = Description.load(shipped_folder())
    network = fuse(Network(NetworkSettings(**description.network), len(description.labels)).eval())
    network = network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    batches = [
        batch
        for width, count in widths.items()
        for batch in torch.randint(256, (count, 1, 32, width), dtype=torch.uint8).split(16)
    ]
    with torch.inference_mode():
        return best_of(2, lambda: list(map(network, batches)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--languages", default="kan+eng", help="for Tesseract's full OCR; '' skips it")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--stages-only", action="store_true")
    arguments = parser.parse_args()
    pages = sorted(path for path in arguments.folder.rglob("*") if path.suffix.lower() in IMAGES)
    if not pages:
        parser.error(f"{arguments.folder} holds no images")
    if not (arguments.stages_only or shutil.which("tesseract")):
        parser.error("Tesseract is not installed; run: apt-get install tesseract-ocr tesseract-ocr-kan")
    os.environ.update(ONE_THREAD)
    print(f"{len(pages)} pages, {os.cpu_count()} cores, {platform.platform()}")
    if not arguments.stages_only:
        time_commands(pages, arguments.runs, arguments.languages)
    time_stages(pages, arguments.runs)


if __name__ == "__main__":
    main()
