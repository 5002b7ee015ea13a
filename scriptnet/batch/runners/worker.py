"""The life of a worker process."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from scriptnet.batch.work import Labeller

READY = b""
_PR_SET_PDEATHSIG = 1


def serve(connection: Connection, labeller: Labeller) -> None:
    """Say READY, then answer tasks until the parent goes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process; the parent acts on it
    if parent := multiprocessing.parent_process():
        _die_with(parent)
    labeller.prepare()
    labeller.restart_clock = partial(connection.send_bytes, READY)
    # Decoders print complaints that name no file. What matters comes back as a Failure.
    warnings.simplefilter("ignore")
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)
    with suppress(EOFError, OSError):
        connection.send_bytes(READY)
        while True:
            connection.send(labeller(connection.recv()))


def _die_with(parent: BaseProcess) -> None:
    """End when the parent does, even if it is killed outright while a decoder here hangs."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent.pid:  # it went before that took effect
            os._exit(1)
    else:
        threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _exit_after(parent: BaseProcess) -> None:
    parent.join()
    os._exit(1)
