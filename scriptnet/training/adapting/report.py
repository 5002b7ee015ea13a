"""Says whether adapting helped, on the terminal and in the model card."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scriptnet.description import CARD_FILE
from scriptnet.scripts import describe
from scriptnet.training.data.sample import KEPT

_FEWEST_TO_JUDGE = 30  # held-out words

Rights = dict[str, tuple[int, int, int]]  # for each script: its words, and those right before and after


def tally(scripts: Sequence[str], before: np.ndarray, after: np.ndarray) -> Rights:
    truths = np.array(scripts, str)
    return {
        code: (int((own := truths == code).sum()), int(before[own].sum()), int(after[own].sum()))
        for code in sorted(set(scripts))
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
    unchanged: bool = False  # training did the held-out words harm, and was undone

    def text(self) -> str:
        lines = [
            f"Learnt {self.taught.total():,} words from {self.files:,} files, and held {self.spared:,} out."
        ]
        if not self.labelled:
            lines.append(
                "The data has no labels, so the model's own sure answers for whole pages became the labels. "
                "The figures show agreement with those, not accuracy."
            )
        if self.labelled and self.rights and not self.unchanged:
            lines.append("The held-out words were learnt too, once the figures below were taken.")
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
        if self.unchanged:
            return (
                "The new model is no better: training made the held-out words worse, so the folder has the "
                "old weights. Check the labels, or add files."
            )
        if words < _FEWEST_TO_JUDGE:
            return "There are too few files to judge whether the new model is better. Try it on others."
        errors = f"{words - before:,} errors before and {words - after:,} after, in {words:,} held-out words"
        verdict = f"The new model is {'better' if after > before else 'no better'}: {errors}."
        if not self.spared:
            verdict += " They are the last words of files that it learnt: too few files to judge by others."
        return verdict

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
