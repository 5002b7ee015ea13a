"""The pictures of a run: learning curves, confusions and reliability."""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from scriptnet import outputs
from scriptnet.arrays import Floats, Ints
from scriptnet.training.exporting.output_folder import belongs_to_model


def draw_curves(logs: Path, path: Path) -> None:
    rows = []
    for table in logs.glob("version_*/metrics.csv"):
        with table.open(newline="") as file:
            rows += list(csv.DictReader(file))
    figure = Figure((9, 3.5), layout="constrained")
    for axes, measure in zip(figure.subplots(1, 2), ("loss", "accuracy"), strict=True):
        for split, line in (("train", {"alpha": 0.4}), ("held_out", {"marker": "o"})):
            key = f"{split}_{measure}"
            points = sorted(
                (int(row["step"]), float(row[key])) for row in rows if row.get(key) and row.get("step")
            )
            axes.plot([x for x, _ in points], [y for _, y in points], label=split.replace("_", "-"), **line)
        axes.set(xlabel="step", ylabel=measure)
        axes.legend()
    with outputs.writing(path, ours=belongs_to_model) as part:
        figure.savefig(part, dpi=90)


def draw_confusion(scores: Floats, truth: Ints, labels: Sequence[str], path: Path) -> None:
    counts = np.zeros((len(labels), len(labels)))
    np.add.at(counts, (truth, scores.argmax(axis=1)), 1)
    shares = 100 * counts / counts.sum(axis=1, keepdims=True).clip(min=1)
    figure = Figure((7, 6.5), layout="constrained")
    axes = figure.subplots()
    axes.imshow(np.sqrt(shares), cmap="Blues")
    for (row, column), share in np.ndenumerate(shares):
        if share >= 0.5:
            axes.text(column, row, f"{share:.0f}", ha="center", va="center", color="w" if share > 40 else "k")
    axes.set_xticks(range(len(labels)), labels, rotation=90)
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlabel="answer", ylabel="truth", title="Held-out words, % of each row")
    figure.savefig(path, dpi=90)


def draw_reliability(scores: Floats, targets: Ints, path: Path) -> None:
    confidence, right = scores.max(axis=1), scores.argmax(axis=1) == targets[:, 0]
    bins = np.minimum(confidence * 10, 9).astype(int)
    figure = Figure((4.5, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.plot((0, 1), (0, 1), color="0.7")
    for hand, name in enumerate(("print", "hand")):
        groups = [group for n in range(10) if (group := (bins == n) & (targets[:, 1] == hand)).sum() >= 15]
        axes.plot([confidence[g].mean() for g in groups], [right[g].mean() for g in groups], "o-", label=name)
    axes.set(xlabel="confidence", ylabel="share right", title="Held-out words")
    axes.legend()
    figure.savefig(path, dpi=90)
