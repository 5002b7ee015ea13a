"""Locks on what all threads share. A fork waits for them, as the child has no thread to release them."""

import logging  # noqa: F401 (its own lock must be taken after ours, so its fork handler is registered first)
import os
import sys
import threading
from importlib import import_module
from types import ModuleType

PDFIUM = threading.RLock()  # PDFium allows one call at a time in a process, even on different files
PILLOW_LIMIT = threading.RLock()
_IMPORTING = threading.RLock()


def imported(name: str) -> ModuleType:
    """Import a decoder on first use. A child forked halfway through would wait for the rest for ever."""
    with _IMPORTING:
        return import_module(name)


if sys.platform != "win32":
    for _lock in (_IMPORTING, PILLOW_LIMIT, PDFIUM):  # a fork takes them in the opposite order
        os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)
