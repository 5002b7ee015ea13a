"""What a run on one image loads, and that it loses nothing by its short cuts."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from scriptnet.batch.runners import direct

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="there every image gets a worker")


def program(*arguments, options=()):
    command = [sys.executable, *options, "-m", "scriptnet", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONUNBUFFERED": ""})


def test_one_image_loads_only_what_it_needs(scan, cli):
    done = program("identify", scan("a.png"), options=("-X", "importtime"))
    assert (done.returncode, done.stdout) == (0, cli("identify", "a.png").stdout)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    needless = {"multiprocessing", "tqdm", "pypdfium2", "pikepdf", "PIL.TiffImagePlugin", "PIL.ImageDraw"}
    assert not loaded & (needless | {"scipy", "yaml", "pydantic", "torch", "ray", "rich"})


def test_the_quick_exit_keeps_the_status_and_all_output(scan):
    done = program("identify", scan("a.png"), "absent.png", "--format", "hocr", "--output", "out.hocr")
    assert done.returncode == 1
    assert done.stderr.endswith("1 failed\n")
    assert Path("out.hocr").read_text("utf-8").endswith("</html>\n")
    assert program("sort", "--help").stdout.startswith("Usage: scriptnet sort")


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.tif"])
@pytest.mark.parametrize("length", [None, 900])
def test_an_image_alone_gets_the_record_that_a_worker_gives(scan, records, name, length):
    Path(name).write_bytes(Path(scan(name)).read_bytes()[:length])
    assert direct.suits([name])
    status = int(bool(length))
    assert records(name, status=status) * 2 == records(name, name, status=status)
    assert signal.getitimer(signal.ITIMER_REAL)[0] == 0


def test_an_image_alone_is_still_timed_out(scan, start):
    process = start("identify", scan("hang.png"), "--format", "jsonl", "--timeout", "0.5")
    assert json.loads(process.communicate()[0])["error"]["code"] == "timeout"
    assert process.returncode == 1


def test_whatever_may_cost_much_gets_a_worker(scan):
    Image.new("1", (5000, 5000)).save("large.png")
    Image.new("L", (50, 50)).save("progressive.jpg", progressive=True)
    Path("damaged.png").write_bytes(b"\x89PNG and no more")
    os.mkfifo("pipe")
    names = [
        "large.png",
        "progressive.jpg",
        "damaged.png",
        "pipe",
        "absent",
        ".",
        "-",
        scan("a.pdf"),
        scan("two.tif", 2),
    ]
    assert [name for name in names if direct.suits([name])] == []
    assert not direct.suits([scan("a.png"), "a.png"])
