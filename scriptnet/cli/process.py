"""Keeps a run's results safe from what happens to its process: signals, and broken standard streams."""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_STOPPING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Terminated(KeyboardInterrupt):
    """A signal to stop, which ends a run as Ctrl-C does: with its outputs closed and nothing left behind."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.exit_status = 128 + number  # as a shell reports it


@contextmanager
def stopping_tidily() -> Iterator[None]:
    """A signal that the caller handles or ignores, as nohup does, is left alone."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    numbers = [n for n in _STOPPING if on_main_thread and signal.getsignal(n) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, _terminate)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _terminate(number: int, _frame: object) -> None:
    raise Terminated(number)


def _stop_at_once() -> None:
    """A forked worker has nothing to tidy, and its parent may need to end it."""
    for number in _STOPPING:
        if signal.getsignal(number) is _terminate:
            signal.signal(number, signal.SIG_DFL)


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_stop_at_once)


class _Messages(io.FileIO):
    """A message that cannot be written is dropped, as results matter more."""

    def write(self, data: Any) -> int:
        with suppress(OSError):
            return super().write(data) or len(data)
        return len(data)


def guard_standard_streams() -> None:
    """A closed stream's number would go to the next file opened, and libraries would print into that."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:
            # For reading only, so that results sent to a closed output fail, and say so.
            os.set_inheritable(os.open(os.devnull, os.O_WRONLY if number == 2 else os.O_RDONLY), True)
    sys.stdin = sys.stdin or io.TextIOWrapper(io.BufferedReader(io.FileIO(0, closefd=False)))
    sys.stdout = sys.stdout or io.TextIOWrapper(io.BufferedWriter(io.FileIO(1, "w", closefd=False)))
    if sys.platform != "win32" or not os.isatty(2):  # Windows' console needs Python's own stream
        messages = io.BufferedWriter(_Messages(2, "w", closefd=False))
        encoding = getattr(sys.stderr, "encoding", None)
        sys.stderr = io.TextIOWrapper(messages, encoding, "backslashreplace", line_buffering=True)
