"""Runs the code in docs/recipes.md as it stands."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
RECIPES = dict(
    re.findall(r"## ([^\n]+)\n\n```\w+\n(.*?)```", (ROOT / "docs" / "recipes.md").read_text("utf-8"), re.S)
)


@pytest.fixture
def run(tmp_path):
    for name in ("docs", "tests"):
        (tmp_path / name).symlink_to(ROOT / name)
    environment = os.environ | {"OMP_THREAD_LIMIT": "1", "PYTHON": sys.executable}

    def in_shell(script, *arguments):
        script = f'scriptnet() {{ "$PYTHON" -m scriptnet "$@"; }}\n{script}'
        command = ["sh", "-ec", script, "sh", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    return in_shell


@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")
def test_tesseracts_hocr(run):
    counts = {tag: int(n) for n, tag in re.findall(r"(\d+) lang='(.+)'", run(RECIPES["Tesseract's hOCR"]))}
    assert counts["eng-Deva"] > 80 and counts["eng-Knda"] > 20 and counts["eng-Latn"] > 20


def test_a_page_file(run):
    printed = run(RECIPES["A PAGE file from another tool"])
    assert re.findall(r'primaryScript="(\w+)', printed) == ["Deva", "Latn", "Knda"]


def test_a_detectors_boxes(run):
    assert run('"$PYTHON" -c "$1"', RECIPES["A detector's boxes"]) == "['Latn', 'Knda', 'Deva']\n"
