"""Opens an ONNX file of a model folder."""

import ctypes
import os
import sys
import threading
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import onnxruntime as ort

from scriptnet.errors import ModelError

OPTIMISED = "scriptnet, optimised"  # the producer that such a file names in its first bytes


class Session:
    """An onnxruntime session that also works in a forked child."""

    def __init__(self, model: bytes, threads: int) -> None:
        self._model, self._threads = model, threads
        self._session: ort.InferenceSession | None = self._open()
        _SESSIONS.add(self)

    def run(self, outputs: Sequence[str] | None, feed: Mapping[str, Any]) -> Any:
        return self._current().run(outputs, feed)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._current(), name)

    def leave_to_parent(self, had_other_threads: bool) -> None:
        """A child has none of its parent's threads, so using or freeing their session would wait for ever."""
        if self._session and (self._threads != 1 or had_other_threads):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._session))  # not freed even at exit
            self._session = None

    def _current(self) -> ort.InferenceSession:
        self._session = self._session or self._open()
        return self._session

    def _open(self) -> ort.InferenceSession:
        options = ort.SessionOptions()
        options.intra_op_num_threads = self._threads
        options.inter_op_num_threads = 1
        options.enable_mem_pattern = False  # shapes change with every call
        options.log_severity_level = 4
        if OPTIMISED.encode() in self._model[:64]:
            options.graph_optimization_level = ort.GraphOptimizationLevel.ORT_DISABLE_ALL
        return ort.InferenceSession(self._model, options, ["CPUExecutionProvider"])


def open_session(path: Path, threads: int, outputs: set[str]) -> Session:
    """`outputs` are the names that the file must have."""
    try:
        session = Session(path.read_bytes(), threads)
    except Exception as error:  # onnxruntime's errors share no base class
        raise ModelError(f"{path} cannot be loaded: {error}") from error
    if not outputs <= {output.name for output in session.get_outputs()}:
        raise ModelError(f"{path} is not a scriptnet network")
    return session


_SESSIONS: "weakref.WeakSet[Session]" = weakref.WeakSet()
_threads_at_fork = 1


def _before_fork() -> None:
    global _threads_at_fork
    _threads_at_fork = threading.active_count()


def _in_child() -> None:
    for session in _SESSIONS:
        session.leave_to_parent(had_other_threads=_threads_at_fork > 1)


if sys.platform != "win32":
    os.register_at_fork(before=_before_fork, after_in_child=_in_child)
