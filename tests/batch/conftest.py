import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image, ImageDraw, ImageFont

from scriptnet.cli import main


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def scan():
    """Saves a small document of English under a name."""

    def save(name, pages=1, kind=None, text="words  upon  this  page"):
        images = [Image.new("L", (400 + number, 130), 255) for number in range(pages)]
        for image in images:
            for top in (20, 70):
                ImageDraw.Draw(image).text((20, top), text, 0, ImageFont.load_default(30))
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        images[0].save(name, kind, save_all=pages > 1, append_images=images[1:])
        return name

    return save


@pytest.fixture
def cli():
    def run(*arguments, status=0, stdin=None):
        result = CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return run


@pytest.fixture
def records(cli):
    def run(*arguments, **options):
        lines = cli("identify", "--format", "jsonl", *arguments, **options).stdout.splitlines()
        return [json.loads(line) for line in lines]

    return run


@pytest.fixture
def start():
    """Starts the command in a process of its own, with the decoder of `faulty.py`."""
    if sys.platform != "linux":
        pytest.skip("these tests use Linux's signals and /proc")
    processes = []

    def run(*arguments, **environment):
        command = [sys.executable, Path(__file__).with_name("faulty.py"), *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes.append(
            subprocess.Popen(command, env=os.environ | environment, start_new_session=True, **pipes)
        )
        return processes[-1]

    yield run
    for process in processes:
        with process:
            process.kill()


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.05)

    return wait
