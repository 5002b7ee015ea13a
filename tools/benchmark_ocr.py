"""Compare `scriptnet ocr` with Tesseract given all eleven languages, on pages that mix three scripts.

Pages are rendered in font families that training never saw. Tesseract's side is slow, so its text and
time are kept in the folder, under the hash of the page. Times are CPU seconds, start-up included.
"""

import argparse
import hashlib
import json
import unicodedata
from pathlib import Path

import numpy as np
from measuring import processor, run, scriptnet
from PIL import Image

from scriptnet.evaluation.tables import markdown, percent
from scriptnet.scripts import COMMON, MAIN, describe

ALL_LANGUAGES = "+".join(str(describe(code).ocr_language) for code in MAIN)
MIXTURES = (
    ("Knda", "Latn", "Deva"),
    ("Taml", "Mlym", "Latn"),
    ("Beng", "Orya", "Latn"),
    ("Deva", "Guru", "Gujr"),
    ("Telu", "Knda", "Latn"),
    ("Deva", "Arab", "Latn"),
)


def render(folder: Path, count: int, seed: int) -> list[tuple[Path, str]]:
    """Each page's image and its true text."""
    from scriptnet.synthesis.renderer import Renderer

    renderer = Renderer(split="held_out")
    pages = []
    for number in range(count):
        scripts = MIXTURES[number % len(MIXTURES)]
        renderer.reseed(f"{seed}/{number}")
        shares = dict(zip((*scripts, COMMON), (0.45, 0.25, 0.22, 0.08), strict=True))
        sample = renderer.page(shares, wear=0.2, plain=True, italic=False, size=40, lines=16, width=1800)
        path = folder / f"{seed}-{number}-{'-'.join(scripts)}.png"
        Image.fromarray(sample.image).save(path)
        pages.append((path, sample.text))
    return pages


def read_with_all_languages(path: Path) -> tuple[str, float]:
    kept = path.with_name(f"tesseract-{hashlib.sha256(path.read_bytes()).hexdigest()[:16]}.json")
    if not kept.exists():
        done = run(["tesseract", path, "stdout", "-l", ALL_LANGUAGES])
        kept.write_text(json.dumps({"schema": 1, "text": done.output, "seconds": done.cpu_seconds}), "utf-8")
    record = json.loads(kept.read_text("utf-8"))
    return record["text"], record["seconds"]


def normalised(text: str) -> str:
    """NFC, with single spaces, and without joiners and direction marks, which cannot be seen."""
    visible = "".join(c for c in unicodedata.normalize("NFC", text) if unicodedata.category(c) != "Cf")
    return " ".join(visible.split())


def errors(truth: str, text: str) -> int:
    """Levenshtein's distance in code points."""
    found = np.array([ord(c) for c in normalised(text)])
    row = steps = np.arange(len(found) + 1)
    for number, wanted in enumerate(normalised(truth), 1):
        row = np.concatenate([[number], np.minimum(row[1:] + 1, row[:-1] + (found != ord(wanted)))])
        row = np.minimum.accumulate(row - steps) + steps
    return int(row[-1])


def cells(characters: float, ours: float, our_time: float, theirs: float, their_time: float) -> list[str]:
    sides = (
        (percent(ours / characters), f"{our_time:.1f}"),
        (percent(theirs / characters), f"{their_time:.1f}"),
    )
    return [f"{characters:.0f}", *sides[0], *sides[1]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path("runs/benchmark-ocr"))
    parser.add_argument("--pages", type=int, default=len(MIXTURES))
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    table = [["Scripts", "Characters", "scriptnet errors", "seconds", "Tesseract errors", "seconds"]]
    rows = []
    for path, truth in render(arguments.folder, arguments.pages, arguments.seed):
        ours = run(scriptnet("ocr", "--jobs", "1", path))
        theirs, their_time = read_with_all_languages(path)
        our_side = errors(truth, ours.output), ours.cpu_seconds
        rows.append((len(normalised(truth)), *our_side, errors(truth, theirs), their_time))
        table.append([", ".join(path.stem.split("-")[-3:]), *cells(*rows[-1])])
    print(processor(), markdown([*table, ["all", *cells(*np.sum(rows, axis=0))]]), sep="\n\n")


if __name__ == "__main__":
    main()
