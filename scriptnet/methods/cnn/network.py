"""Runs one ONNX file on strips."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.sessions import open_session

EXTRA_OUTPUTS = 4  # after the labels: handwriting, then upright, upside down, sideways


class StripSession:
    """A batch holds `columns` columns of pixels, few enough for its activations to stay in the cache."""

    def __init__(self, path: Path, threads: int = 1, columns: int = 768) -> None:
        self._session = open_session(path, threads, {"logits", "columns"})
        outputs = {output.name: output.shape for output in self._session.get_outputs()}
        self.size: int = outputs["logits"][-1]
        self.marks_spaces = "spaces" in outputs
        self._columns = columns

    def logits(self, strips: Sequence[Grey]) -> Floats:
        logits = np.empty((len(strips), self.size), np.float32)
        for batch, feed in self._batches(strips):
            logits[batch] = self._session.run(["logits"], feed)[0]
        return logits

    def columns(self, strip: Grey) -> Floats:
        """The logits of each column, and last its weight in the word."""
        return self._session.run(["columns"], {"strips": strip[None, None]})[0][0].T

    def everything(self, strips: Sequence[Grey]) -> tuple[Floats, Floats, Floats]:
        """Each strip's logits; the columns of them all; and the logit of a space in each of their cells."""
        logits = np.empty((len(strips), self.size), np.float32)
        columns, spaces = [logits] * len(strips), [logits] * len(strips)
        for batch, feed in self._batches(strips):
            logits[batch], by_column, by_cell = self._session.run(["logits", "columns", "spaces"], feed)
            for index, own, cells in zip(batch, by_column.transpose(0, 2, 1), by_cell, strict=True):
                columns[index], spaces[index] = own, cells
        return logits, np.concatenate(columns), np.concatenate(spaces)

    def _batches(self, strips: Sequence[Grey]) -> Iterator[tuple[list[int], dict[str, Grey]]]:
        """Only strips of one width share a batch, so nothing is padded and none affects another."""
        groups = defaultdict(list)
        for index, strip in enumerate(strips):
            groups[strip.shape[1]].append(index)
        for width, indices in groups.items():
            step = max(1, self._columns // width)
            for start in range(0, len(indices), step):
                batch = indices[start : start + step]
                yield batch, {"strips": np.array([strips[index] for index in batch])[:, None]}
