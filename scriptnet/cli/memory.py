"""Spares a run the page faults and garbage searches that would be a tenth of its time."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# The numbers of glibc's mallopt options, and of Linux's madvise request.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _MADV_HUGEPAGE = -1, -3, 14
_LARGEST_ARRAY_BYTES = 32 << 20  # that is taken from the heap; glibc allows no more
_BLOCK_BYTES, _BLOCKS = 24 << 20, 2  # about what the libraries, the model and a book page take together


def prepare_heap() -> None:
    """glibc hands each freed page-sized array back to the system, and the next one pays to fault it in,
    4 kB at a time. So the heap keeps what is freed, and its start is mapped 2 MB at a time."""
    if sys.platform != "linux":
        return
    from ctypes import CDLL, c_size_t, c_void_p

    with suppress(OSError, AttributeError):
        libc = CDLL(None)
        libc.mallopt(_MMAP_THRESHOLD, _LARGEST_ARRAY_BYTES)
        libc.mallopt(_TRIM_THRESHOLD, 2 * _LARGEST_ARRAY_BYTES)
        libc.malloc.restype = c_void_p
        # Nothing is written to these blocks, so they take no memory until the heap uses them again.
        blocks = [block for _ in range(_BLOCKS) if (block := libc.malloc(c_size_t(_BLOCK_BYTES)))]
        for block in blocks:
            libc.madvise(
                c_void_p(block - block % os.sysconf("SC_PAGESIZE")), c_size_t(_BLOCK_BYTES), _MADV_HUGEPAGE
            )
            libc.free(c_void_p(block))


@contextmanager
def loading() -> Iterator[None]:
    """Libraries and the model live to the end. Searching them for garbage only costs time, and makes
    forked workers copy their memory."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # once, or a program that runs many commands would keep its garbage
            gc.freeze()
        if collecting:
            gc.enable()
