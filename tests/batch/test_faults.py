"""Workers that crash or hang, and runs that are stopped. Each test has real processes."""

import json
import os
import signal
from contextlib import suppress
from pathlib import Path

import pytest

from scriptnet.batch.inputs import Input
from scriptnet.batch.run import perform, plan
from scriptnet.reading import Selection

TO_FILE = ("--format", "jsonl", "--output", "out.jsonl")


def kept():
    records = map(json.loads, Path("out.jsonl").read_text().splitlines())
    return [(r["source"], r.get("page"), r.get("error", {}).get("code")) for r in records]


def finish(process, status):
    errors = process.communicate()[1]
    assert process.returncode == status, errors
    assert "Traceback" not in errors
    return errors


def alive(pid):
    with suppress(OSError):
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    return False


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_crash_costs_one_file_or_page(scan, start, jobs):
    names = [scan("crash.png"), scan("unlucky.png"), scan("crash-page-2.tif", 3)]
    errors = finish(start("identify", *names, *TO_FILE, "--jobs", jobs), 1)
    assert "crash.png crashed its worker (segmentation fault)" in errors
    assert Path("died").exists()
    assert [code for _, _, code in kept()] == ["crashed", None, None, "crashed", None]


def test_a_hang_costs_one_file(scan, start):
    finish(start("identify", scan("hang.png"), scan("b.png"), *TO_FILE, "--jobs", "1", "--timeout", "3"), 1)
    assert kept() == [("hang.png", None, "timeout"), ("b.png", 1, None)]


def test_spawned_workers_give_the_same_records(scan, start, cli):
    arguments = ("identify", scan("a.pdf", 3), "--format", "jsonl", "--jobs", "2")
    assert start(*arguments, SPAWN="1").communicate()[0] == cli(*arguments).stdout != ""


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_run_leaves_no_worker_and_is_resumed(scan, start, until, cli, stop, status):
    arguments = ("identify", scan("a.tif", 2), scan("hang.png"), scan("z.png"), *TO_FILE, "--jobs", "1")
    process = start(*arguments)
    until(lambda: Path("hanging").exists() and Path("out.jsonl").read_text().count("\n") == 2)
    assert "another run" in cli(*arguments, "--resume", status=2).stderr
    # A terminal sends Ctrl-C to the whole group.
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    finish(process, status)
    until(lambda: not alive(Path("hanging").read_text()))
    cli(*arguments, "--resume")
    assert kept() == [("a.tif", 1, None), ("a.tif", 2, None), ("hang.png", 1, None), ("z.png", 1, None)]


def test_a_full_disk_is_named_and_resumed(scan, start, cli):
    arguments = ("identify", scan("a.tif", 4), *TO_FILE)
    assert "scriptnet: out.jsonl: " in finish(start(*arguments, DISK_BYTES="2000"), 1)
    assert Path("out.jsonl").stat().st_size == 2000
    cli(*arguments, "--resume")
    assert kept() == [("a.tif", page, None) for page in (1, 2, 3, 4)]


def test_a_closed_pipe_ends_quietly(scan, start):
    process = start("identify", scan("a.tif", 3), PYTHONUNBUFFERED="")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)


def test_one_job_is_one_thread(scan, start, until):
    process = start("identify", scan("a.png"), scan("hang.png"), "--jobs", "1")
    until(Path("hanging").exists)
    for pid in (process.pid, Path("hanging").read_text()):
        assert len(list(Path(f"/proc/{pid}/task").iterdir())) == 1


class Hanging:
    """A runner whose documents have a thousand pages, none of which ever finishes."""

    size = 1
    submitted = 0

    def submit(self, task):
        self.submitted += 1
        return lambda: task.failure("timeout", "stopped") if task.page else 1000


def test_a_document_that_keeps_hanging_is_given_up_and_little_is_under_way():
    runner = Hanging()
    inputs = [Input(name, Path(name), paged=True) for name in "ab"]
    failures = [failure for _, failure in perform(runner, plan(runner, inputs, Selection()))]
    assert [(f.source, f.page) for f in failures] == [(name, n) for name in "ab" for n in range(1, 1001)]
    assert sum(failure.message == "stopped" for failure in failures) == 6
    assert runner.submitted < 50
