"""Worker processes on this machine.

The standard library's pools cannot stop one task that hangs, and lose every task when one worker dies.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any

from scriptnet.batch.runners.worker import READY, serve
from scriptnet.batch.work import Labeller, Outcome, Task
from scriptnet.errors import ScriptnetError

_TICK = 0.25  # seconds between looks at the clock
_TRIES = 2  # a worker may die through no fault of its page, as when memory runs short
_FAILED_STARTS = 3


@dataclass
class _Ticket:
    task: Task
    tries: int = 0
    seconds: float = 0.0
    outcome: Outcome | None = None


@dataclass
class _Worker:
    process: Any
    connection: Any
    ready: bool = False
    ticket: _Ticket | None = None


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """Starts workers as tasks need them. It runs only while a caller waits for an outcome."""

    def __init__(
        self, labeller: Labeller, size: int, timeout: float | None, start: str | None = None
    ) -> None:
        self.size = min(size, 30) if sys.platform == "win32" else size  # Windows waits on 63 handles at most
        self._labeller, self._timeout = labeller, timeout
        # A fork shares the loaded model and costs no imports, but is safe only on Linux and without threads.
        can_fork = sys.platform == "linux" and threading.active_count() == 1
        self._context: Any = multiprocessing.get_context(start or ("fork" if can_fork else "spawn"))
        self._workers: list[_Worker] = []
        self._waiting: deque[_Ticket] = deque()
        self._failed_starts = 0

    def submit(self, task: Task) -> Callable[[], Outcome]:
        """Queue a task; the function returned waits for its outcome."""
        ticket = _Ticket(task)
        self._waiting.append(ticket)
        self._dispatch()
        return lambda: self._outcome(ticket)

    def close(self) -> None:
        for worker in self._workers:
            worker.process.kill()
        for worker in list(self._workers):
            self._remove(worker)

    def _outcome(self, ticket: _Ticket) -> Outcome:
        self._collect(0)  # workers that finished while the caller was busy get their next task
        while ticket.outcome is None:
            self._collect(_TICK)
        return ticket.outcome

    def _dispatch(self) -> None:
        while self._waiting:
            worker = next((worker for worker in self._workers if worker.ticket is None), None)
            if worker is None and len(self._workers) >= self.size:
                return
            worker = worker or self._start()
            worker.ticket = self._waiting.popleft()
            worker.ticket.seconds = 0.0
            with suppress(OSError):  # a dead worker is noticed in `_collect`
                worker.connection.send(worker.ticket.task)

    def _start(self) -> _Worker:
        ours, theirs = self._context.Pipe()
        process = self._context.Process(target=serve, args=(theirs, self._labeller), daemon=True)
        with _interrupts_held():
            process.start()
        theirs.close()
        self._workers.append(_Worker(process, ours))
        return self._workers[-1]

    def _collect(self, patience: float) -> None:
        began = time.monotonic()
        readable = wait([worker.connection for worker in self._workers], patience)
        # Capped, so that time spent suspended (Ctrl-Z, a closed lid) is not held against a page.
        waited = min(time.monotonic() - began, 2 * _TICK)
        for worker in list(self._workers):
            if worker.connection in readable:
                self._receive(worker)
            elif worker.ready and (ticket := worker.ticket):
                ticket.seconds += waited
                if self._timeout and ticket.seconds > self._timeout:
                    self._remove(worker)
                    ticket.outcome = ticket.task.timed_out(self._timeout)
        self._dispatch()

    def _receive(self, worker: _Worker) -> None:
        try:
            message = worker.connection.recv_bytes()
        except (EOFError, OSError):
            self._bury(worker)
            return
        if message == READY:
            worker.ready, self._failed_starts = True, 0
            if worker.ticket:
                worker.ticket.seconds = 0.0
        elif ticket := worker.ticket:
            worker.ticket = None
            self._dispatch()  # before unpacking, which the worker need not wait for
            ticket.outcome = pickle.loads(message)

    def _bury(self, worker: _Worker) -> None:
        worker.process.join(1)
        cause = _cause(self._remove(worker))
        self._failed_starts += not worker.ready
        if self._failed_starts >= _FAILED_STARTS * self.size:
            raise ScriptnetError(f"worker processes cannot start ({cause})")
        if ticket := worker.ticket:
            ticket.tries += worker.ready
            if ticket.tries < _TRIES:
                self._waiting.appendleft(ticket)
            else:
                ticket.outcome = ticket.task.failure(
                    "crashed", f"{ticket.task.place} crashed its worker ({cause})"
                )

    def _remove(self, worker: _Worker) -> int:
        self._workers.remove(worker)
        worker.process.kill()
        worker.process.join(5)  # one that is stuck on a dead disk cannot be waited for
        worker.connection.close()
        return worker.process.exitcode or 0


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits this, so Ctrl-C cannot reach it before it has arranged to ignore it."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _cause(status: int) -> str:
    if status == -9:
        return "killed, perhaps for lack of memory"
    return (
        (signal.strsignal(-status) or f"signal {-status}").lower() if status < 0 else f"exit status {status}"
    )
