"""One everyday image is labelled in the command's own process, as a worker would only add its start-up."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from scriptnet.batch.inputs import STDIN
from scriptnet.batch.work import Labeller, Outcome, Task
from scriptnet.reading import kinds
from scriptnet.reading.raster import ImagePage

_MOST_PIXELS = 20_000_000  # a larger page might exhaust the memory, which only a worker's parent outlives
_MOST_SECONDS = 1e8  # what the system's timer can hold


class _Late(BaseException):
    """Not an Exception, which the labeller would report as a fault."""


def suits(paths: Sequence[str]) -> bool:
    """Whether this is one small image, which a timer is enough to guard."""
    if len(paths) != 1 or paths[0] == STDIN or sys.platform == "win32":
        return False
    if threading.current_thread() is not threading.main_thread() or signal.getitimer(signal.ITIMER_REAL)[0]:
        return False
    try:
        if not Path(paths[0]).is_file():  # a pipe can be read only once
            return False
        with Path(paths[0]).open("rb") as file, warnings.catch_warnings(action="ignore"):
            kind = kinds.sniff(file.read(kinds.HEAD_BYTES))
            if kind == "TIFF":
                from scriptnet.reading.tiff.pages import TiffPages

                return TiffPages(file, _MOST_PIXELS).is_everyday()
            return kind is not None and ImagePage(file, kind, _MOST_PIXELS).is_everyday()
    except Exception:  # a worker will say what is wrong
        return False


class Direct:
    size = 1

    def __init__(self, labeller: Labeller, timeout: float) -> None:
        self._labeller, self._timeout = labeller, timeout

    def submit(self, task: Task) -> Callable[[], Outcome]:
        return lambda: self._outcome(task)

    def close(self) -> None:
        self._labeller.close()

    def _outcome(self, task: Task) -> Outcome:
        before = signal.signal(signal.SIGALRM, _stop)
        try:
            with _silenced():
                try:
                    signal.setitimer(signal.ITIMER_REAL, min(_MOST_SECONDS, self._timeout))
                    return self._labeller(task)
                finally:
                    signal.setitimer(signal.ITIMER_REAL, 0)
        except _Late:
            return task.timed_out(self._timeout)
        finally:
            signal.signal(signal.SIGALRM, before)


@contextmanager
def _silenced() -> Iterator[None]:
    """Decoders print complaints that name no file. What matters comes back as a Failure."""
    messages, nowhere = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 2)
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        os.dup2(messages, 2)
        os.close(messages)
        os.close(nowhere)


def _stop(_signal: int, _frame: object) -> None:
    raise _Late
