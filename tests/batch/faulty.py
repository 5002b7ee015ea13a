"""The command, with a decoder that misbehaves as the file's name says. Run it as a script."""

import multiprocessing
import os
import resource
import signal
import sys
import time
from pathlib import Path

from scriptnet.cli import main, options

options.use_one_thread()  # as the command does before it imports the reader

from scriptnet.reading import Document  # noqa: E402

decode = Document.page


def misbehave(document, number):
    fault = Path(document.name).stem
    if fault == "crash" or (fault == "crash-page-2" and number == 2):
        os.kill(os.getpid(), signal.SIGSEGV)
    if fault == "unlucky" and not Path("died").exists():
        Path("died").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == "hang":
        Path("hanging.part").write_text(str(os.getpid()))
        Path("hanging.part").replace("hanging")
        time.sleep(600)
    return decode(document, number)


Document.page = misbehave

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs ignore it
    if os.environ.get("SPAWN"):
        spawn = multiprocessing.get_context("spawn")
        multiprocessing.get_context = lambda _: spawn
    if room := os.environ.get("DISK_BYTES"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(room), int(room)))
        sys.dont_write_bytecode = True
    main()
