"""What a run says on standard error: a bar on a terminal, each failure, and a closing summary."""

import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, Protocol

from scriptnet.results import Failure
from scriptnet.writers.format import printable


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class Files(Protocol):
    """What a run goes through."""

    @property
    def skipped(self) -> int: ...

    def count(self) -> int: ...


class Progress:
    def __init__(self, finder: Files, quiet: bool, noun: str = "page") -> None:
        self._finder, self._quiet, self._noun = finder, quiet, noun
        self._began = time.monotonic()
        self._labels: Counter[str] = Counter()
        self.failures = 0
        self._bar: Any = None
        if not quiet and sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # its thread would make forking unsafe
            self._bar = tqdm(total=finder.count(), unit="file", leave=False, miniters=0, dynamic_ncols=True)

    def reach(self, document: int, page: int | None) -> None:
        if self._bar is not None:
            self._bar.set_postfix_str(f"page {page}" if page and page > 1 else "", refresh=False)
            self._bar.total = max(self._bar.total, document + self._finder.skipped + 1)
            self._bar.update(document + self._finder.skipped - self._bar.n)

    def add(self, label: str) -> None:
        self._labels[label] += 1

    def fail(self, failure: Failure, tell: bool = True) -> None:
        self.failures += 1
        if tell:
            self.warn(failure.message)

    @contextmanager
    def aside(self, always: bool = False) -> Iterator[None]:
        """Take the bar off the terminal while something else is written there."""
        hidden = self._bar is not None and (always or sys.stdout.isatty())
        with self._bar.external_write_mode(sys.stderr) if hidden else nullcontext():
            yield

    def warn(self, message: str) -> None:
        with self.aside(always=True):
            print(f"scriptnet: {printable(message)}", file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def summarise(self, notes: Iterable[str] = ()) -> None:
        self.close()
        if self._quiet:
            return
        labels = ", ".join(f"{label} {number:,}" for label, number in self._labels.most_common())
        done = f"{counted(self._labels.total(), self._noun)} in {time.monotonic() - self._began:.1f} s"
        parts = [f"{done} ({labels})" if labels else done, *notes]
        if self.failures:
            parts.append(f"{self.failures:,} failed")
        if self._finder.skipped:
            parts.append(f"skipped {counted(self._finder.skipped, 'file')} of other kinds")
        print("; ".join(parts), file=sys.stderr)
