"""On a real Ray instance that listens on loopback only. It is started once, as that takes seconds."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(
    find_spec("ray") is None or sys.platform != "linux", reason="needs the ray extra, and Linux's /proc"
)


def descendants(pid):
    """The command line of each."""
    found = {}
    with suppress(OSError):  # one has just ended
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in children.read_text().split():
                found |= {int(child): Path(f"/proc/{child}/cmdline").read_text(), **descendants(child)}
    return found


def test_records_equal_a_local_runs_though_a_worker_dies(scan, cli, until):
    data, out = Path(scan("a.tif", 2)).read_bytes(), Path("out.jsonl")
    Path("empty.png").touch()
    arguments = ["identify", "-", scan("long.pdf", 60), "empty.png", "--format", "jsonl", "--jobs", "1"]
    wanted = cli(*arguments, stdin=data, status=1).stdout
    command = [sys.executable, "-m", "scriptnet", *arguments, "--ray", "local", "--output", out]
    home = os.environ | {"HOME": str(Path.cwd())}  # Ray writes a token there
    with Path("a.tif").open("rb") as stdin, subprocess.Popen(command, stdin=stdin, env=home) as run:
        seen = {}

        def busy_worker():
            assert run.poll() is None, "the run ended before a worker could be killed"
            seen.update(now := descendants(run.pid))
            started = out.exists() and out.stat().st_size
            busy = [pid for pid, line in now.items() if started and line.startswith("ray::_work")]
            for pid in busy:
                os.kill(pid, signal.SIGKILL)
            return busy

        until(busy_worker)
    assert (run.returncode, out.read_text()) == (1, wanted)
    lines = " ".join(seen.values())
    assert "--node_ip_address=127.0.0.1" in lines
    assert "dashboard.py" not in lines  # the process that would ask for cloud metadata
    until(lambda: not any(Path(f"/proc/{pid}/exe").exists() for pid in seen))


def test_a_cluster_that_is_not_there_is_wrong_usage(scan):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        command = [
            sys.executable,
            "-m",
            "scriptnet",
            "identify",
            scan("a.png"),
            "--ray",
            address,
            "-o",
            "out",
        ]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, Path("out").exists()) == (2, False)
    assert f"cannot reach a Ray cluster at {address}" in done.stderr
