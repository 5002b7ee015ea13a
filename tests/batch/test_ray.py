"""On real Ray instances that listen on loopback only and call no other host."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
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


def kill_with_descendants(process):
    if process.poll() is None:
        for pid in process.pid, *descendants(process.pid):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        process.wait()


@pytest.fixture
def two_nodes(until, monkeypatch):
    """Runs the `ray` lines of the manual. Gives the head's address, and the second node's process."""
    manual = (Path(__file__).parents[2] / "docs" / "archives.md").read_text("utf-8")
    token, head, second = re.findall(r"^ray (.*?) +#", manual, re.MULTILINE)
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    settings = {"HOME": str(Path.cwd()), "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0", "PYTHONUNBUFFERED": "1"}
    settings["RAY_health_check_period_ms"] = "500"  # Ray would take a quarter of a minute to miss a node
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    small = [
        "--block",
        "--num-cpus=1",
        "--num-gpus=0",
        '--resources={"TPU": 0}',
        "--object-store-memory=100000000",
    ]
    ray, nodes = [sys.executable, Path(__file__).with_name("loopback_ray.py")], []
    subprocess.run([*ray, *token.split()], capture_output=True, check=False)  # older versions lack it

    def start(line):
        words = line.replace("HEAD", "127.0.0.1").replace("6379", port).split()
        log = Path(f"node-{len(nodes)}.log")
        with log.open("w") as file:
            nodes.append(subprocess.Popen([*ray, *words, *small], stdout=file, stderr=file))
        until(lambda: "runtime started" in log.read_text() or nodes[-1].poll() is not None)
        assert nodes[-1].poll() is None, log.read_text()

    # The paths of Ray's sockets must be short.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        monkeypatch.setenv("RAY_TMPDIR", folder)
        try:
            start(head), start(second)
            yield f"127.0.0.1:{port}", nodes[1]
        finally:
            for node in nodes:
                kill_with_descendants(node)


def test_each_page_comes_once_though_a_node_dies(scan, cli, until, two_nodes):
    address, second = two_nodes
    out, pages = Path("out.jsonl"), 150
    arguments = ["identify", scan("long.tif", pages), "--format", "jsonl"]
    command = [sys.executable, "-m", "scriptnet", *arguments, "--ray", address, "--output", out, "--resume"]
    with subprocess.Popen(command) as run:

        def second_is_at_work():
            assert run.poll() is None, "the run ended before the node could be killed"
            busy = any(line.startswith("ray::_work") for line in descendants(second.pid).values())
            return busy and out.exists() and out.stat().st_size

        try:
            until(second_is_at_work)
            kill_with_descendants(second)
            assert out.read_text().count("\n") < pages
            assert run.wait(120) == 0
        finally:
            kill_with_descendants(run)
    assert out.read_text() == cli(*arguments, "--jobs", "1").stdout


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
