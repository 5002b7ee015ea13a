#!/usr/bin/env python3
"""Score the segmenter and the published alternatives to its steps on rendered pages with known boxes.

Prints a Markdown table. Each cell is "lines / words" in percent:
  lines  true lines with nine tenths of their words in one found line, which is nine tenths theirs
  words  F1 of word boxes, matched one to one at an intersection over union above 0.5
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints
from scriptnet.evaluation.matching import overlap
from scriptnet.evaluation.tables import markdown
from scriptnet.scripts import MAIN
from scriptnet.segmentation import Layout, Steps, published, segment
from scriptnet.synthesis.renderer import Renderer

METHODS = {
    "default": Steps(),
    "two-stage binarisation": Steps(binarise=published.two_stage),
    "lines by stripes": Steps(lines=published.stripe_lines),
    "lines by components": Steps(lines=published.component_lines),
    "words by thin columns": Steps(words=published.thin_column_words),
}


@dataclass(frozen=True)
class TruePage:
    """`boxes` has a row for each word, and `line` its line."""

    image: Grey
    boxes: Ints
    line: Ints


def page(renderer: Renderer, script: str, **options: Any) -> TruePage:
    options = {"lines": 14, "width": 1200, "wear": 0.3} | options
    sample = renderer.page({script: 0.93, "Zyyy": 0.07}, **options)
    line = [number for number, line in enumerate(sample.lines) for _ in line.words]
    return TruePage(sample.image, np.array([word.box for word in sample.words]), np.array(line))


def crowded(renderer: Renderer, script: str) -> TruePage:
    """Handwritten lines that fan out, curve and run into each other."""
    samples = [renderer.line(script, "hand", words=6, size=40) for _ in range(12)]
    heights = [word.box[3] - word.box[1] for sample in samples for word in sample.words]
    pitch, width = 1.15 * float(np.median(heights)), max(sample.image.shape[1] for sample in samples)
    image = np.full((int(13 * pitch) + 400, width + 80), 255, np.uint8)
    x, phase = np.arange(width), renderer.rng.uniform(0, 6)
    boxes, line = [], []
    for number, sample in enumerate(samples):
        ink = sample.image < 128
        drop = 200 + number * pitch + 15 * np.sin(x / 200 + phase) + 0.004 * (number - 6) * (x - width / 2)
        drop = (drop - np.nonzero(ink)[0].mean()).astype(int)
        rows, columns = np.mgrid[: ink.shape[0], : ink.shape[1]]
        place = rows + drop[columns], columns + 40
        image[place] = np.minimum(image[place], sample.image)
        for left, top, right, bottom in (word.box for word in sample.words):
            ys, xs = (axis[top:bottom, left:right][ink[top:bottom, left:right]] for axis in place)
            if len(ys):
                boxes.append((xs.min(), ys.min(), xs.max() + 1, ys.max() + 1))
                line.append(number)
    return TruePage(image, np.array(boxes), np.array(line))


def ruled(renderer: Renderer, script: str) -> TruePage:
    """A rule along the foot of every line, and a margin."""
    truth = page(renderer, script, style="hand", size=40)
    image = truth.image.copy()
    for number in np.unique(truth.line):
        boxes = truth.boxes[truth.line == number]
        y = int(np.median(0.2 * boxes[:, 1] + 0.8 * boxes[:, 3]))
        image[y : y + 2] = np.minimum(image[y : y + 2], 130)
    image[:, 60:62] = np.minimum(image[:, 60:62], 130)
    return replace(truth, image=image)


def photographed(renderer: Renderer, script: str) -> TruePage:
    """Pale ink, a shadow across the sheet and a grained desk around it."""
    truth = page(renderer, script, style="hand", size=40, skew=renderer.rng.uniform(-5, 5))
    rng = np.random.default_rng(renderer.rng.getrandbits(32))
    height, width = truth.image.shape
    scene: Floats = 70 + 14 * cv2.resize(rng.standard_normal((height // 6, 12)), (width + 300, height + 300))
    scene[150:-150, 150:-150] = 120 + 0.45 * truth.image
    rows, columns = np.indices(scene.shape)
    scene *= 0.75 + 0.25 * np.tanh((columns + 0.4 * rows - 0.6 * width) / 40)
    scene += rng.normal(0, 2.5, scene.shape)
    return TruePage(scene.clip(0, 255).astype(np.uint8), truth.boxes + 150, truth.line)


SCENES: dict[str, Callable[[Renderer, str], TruePage]] = {
    "print, 300 dpi": lambda r, script: page(r, script, size=42),
    "print, 100 dpi": lambda r, script: page(r, script, size=15, wear=0.1),
    "print, 600 dpi": lambda r, script: page(r, script, size=90),
    "print, two columns, skewed": lambda r, s: page(r, s, size=36, columns=2, skew=r.rng.uniform(-15, 15)),
    "hand": lambda r, script: page(r, script, style="hand", size=40),
    "hand, crowded": crowded,
    "hand, ruled": ruled,
    "hand, photographed": photographed,
}


def pages(scene: str, count: int, seed: int) -> Iterator[TruePage]:
    renderer = Renderer(split="held_out", seed=seed)
    for number in range(count):
        renderer.reseed(f"{seed} {scene} {number}")
        yield SCENES[scene](renderer, MAIN[number % len(MAIN)])


def tally(truth: TruePage, layout: Layout) -> Ints:
    """Lines right, true lines, twice the words matched, and words true or found."""
    lines = len(np.unique(truth.line))
    found = np.array([word.box for line in layout.lines for word in line.words]).reshape(-1, 4)
    if not len(found):
        return np.array([0, lines, 0, len(truth.boxes)])
    shared, fit = overlap(truth.boxes[:, None], found)
    matches = fit > 0.5
    matched = min(matches.any(axis=0).sum(), matches.any(axis=1).sum())
    found_line = np.repeat(np.arange(len(layout.lines)), [len(line.words) for line in layout.lines])
    table = np.zeros((truth.line.max() + 1, len(layout.lines)))
    np.add.at(table, (truth.line, found_line[shared.argmax(axis=1)]), shared.any(axis=1))
    right = (table > 0) & (table >= 0.9 * np.maximum(np.bincount(truth.line)[:, None], table.sum(axis=0)))
    return np.array([right.sum(), lines, 2 * matched, len(truth.boxes) + len(found)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--pages", type=int, default=len(MAIN), help="for each scene; scripts take turns")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    cv2.setNumThreads(1)
    table = [["Scene", *METHODS]]
    for scene in SCENES:
        totals = np.zeros((len(METHODS), 4))
        for truth in pages(scene, args.pages, args.seed):
            totals += [tally(truth, segment(truth.image, steps=steps)) for steps in METHODS.values()]
        table.append([scene, *(f"{100 * a / b:.1f} / {100 * c / d:.1f}" for a, b, c, d in totals)])
    print(markdown(table))


if __name__ == "__main__":
    main()
