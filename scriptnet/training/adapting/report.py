"""Says whether adapting helped, on the terminal and in the model card."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scriptnet.description import CARD_FILE
from scriptnet.pipeline import Pipeline
from scriptnet.scripts import describe
from scriptnet.training.adapting.lessons import Lesson
from scriptnet.training.data.sample import KEPT

_FEWEST_FILES, _FEWEST_WORDS = 2, 30

Rights = dict[str, tuple[int, int, int]]  # for each script: its words, and those right before and after


def rights(files: Sequence[Lesson], before: Pipeline, after: Pipeline) -> Rights:
    crops = [crop for lesson in files for crop in lesson.crops]
    truths = np.array([label for lesson in files for label in lesson.labels], str)
    old, new = (
        np.array([a.script for a in model.label_crops(crops)], str) == truths for model in (before, after)
    )
    return {
        code: (int((own := truths == code).sum()), int(old[own].sum()), int(new[own].sum()))
        for code in sorted(set(truths.tolist()))
    }


@dataclass(frozen=True)
class Report:
    files: int
    taught: Counter[str]
    spared: int
    rights: Rights
    added: tuple[str, ...]
    labelled: bool
    unreadable: list[str]  # these two have a message for each file that was left out
    useless: list[str]

    def text(self) -> str:
        lines = [
            f"Learnt {self.taught.total():,} words from {self.files:,} files, and held {self.spared:,} out."
        ]
        if not self.labelled:
            lines.append(
                "The data has no labels, so the model's own sure answers for whole pages became the labels. "
                "The figures show agreement with those, not accuracy."
            )
        if self.added:
            lines.append(
                f"New scripts: {', '.join(f'{describe(code).name} ({code})' for code in self.added)}."
            )
        rows = [("Script", "Words learnt", "Held out", "Right before", "Right after")]
        for code in sorted({*self.taught, *self.rights}):
            words, *both = self.rights.get(code, (0, 0, 0))
            shares = (f"{right / words:.1%}" if words else "" for right in both)
            rows.append((describe(code).name, f"{self.taught[code]:,}", f"{words:,}", *shares))  # type: ignore[arg-type]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = [[cell.ljust(width) for cell, width in zip(row, widths, strict=True)] for row in rows]
        table.insert(1, ["-" * width for width in widths])
        return "\n".join((*lines, "", *(f"| {' | '.join(row)} |" for row in table), "", self._verdict()))

    def _verdict(self) -> str:
        words, before, after = (sum(column) for column in zip((0, 0, 0), *self.rights.values(), strict=True))
        if self.spared < _FEWEST_FILES or words < _FEWEST_WORDS:
            return "There are too few files to judge whether the new model is better. Try it on others."
        errors = f"{words - before:,} errors before and {words - after:,} after, in {words:,} held-out words"
        if after <= before:
            return f"The new model is no better: {errors}. Keep the one that you had."
        return f"The new model is better: {errors}."

    def card(self, parent: Path, seed: int) -> str:
        lines = [
            "# Model card",
            "",
            f"Made by `scriptnet adapt` from the model `{parent.resolve().name}`, with seed {seed}.",
        ]
        lines += ["", self.text(), ""]
        if self.added:
            lines += [
                f"`sample.npz` holds small pictures of up to {KEPT} of the words of each new script.",
                "",
            ]
        if (parent / CARD_FILE).exists():
            older = (parent / CARD_FILE).read_text("utf-8", "replace").splitlines()[1:]
            lines += [
                "# The model that it started from",
                *(line for line in older if not line.startswith("![")),
            ]
        return "\n".join(lines) + "\n"
