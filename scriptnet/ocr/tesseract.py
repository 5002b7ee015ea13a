"""The one place that runs Tesseract."""

import os
import shutil
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from io import BytesIO

from PIL import Image

from scriptnet.arrays import Grey
from scriptnet.errors import InputError, MissingDependencyError
from scriptnet.tesseract_names import debian_package

TIMED_OUT = "timeout"
_RAW_LINE = "13"


@dataclass(frozen=True)
class Token:
    """A word as Tesseract split it, and the column of its strip where it begins."""

    text: str
    left: int
    confidence: float


def installed_languages() -> frozenset[str]:
    # The first line names the folder; `osd` and `equ` are models that read no text.
    return frozenset(run(["--list-langs"]).decode(errors="replace").splitlines()[1:]) - {"osd", "equ"}


def install_hint(languages: Iterable[str]) -> str:
    names = sorted(set(languages))
    packages = " ".join(filter(None, map(debian_package, names)))
    steps = [f"install it with: sudo apt install {packages} (macOS: brew install tesseract-lang)"] * bool(
        packages
    )
    if files := [f"{name}.traineddata" for name in names if not debian_package(name)]:
        steps.append(
            f"check the name, or put {', '.join(files)} in the folder that `tesseract --list-langs` names"
        )
    return f"Tesseract has no data for {', '.join(names)}; {'; '.join(steps)}"


def read_strips(strips: Sequence[Grey], language: str, deadline: float | None = None) -> list[list[Token]]:
    """The words of each strip, a level piece of one line, in reading order.

    The strips go as the pages of one TIFF, because loading a model costs as much as reading many lines.
    """
    first, *rest = (Image.fromarray(strip) for strip in strips)
    tiff = BytesIO()
    first.save(tiff, "TIFF", save_all=True, append_images=rest, dpi=(300, 300))
    # Strips are dark on light, so Tesseract need not try doubtful ones again inverted.
    settings = ["-c", "tessedit_create_tsv=1", "-c", "tessedit_do_invert=0"]
    table = run(["stdin", "stdout", "-l", language, "--psm", _RAW_LINE, *settings], tiff.getvalue(), deadline)
    found: list[list[Token]] = [[] for _ in strips]
    for row in table.decode(errors="replace").split("\n"):
        cells = row.split("\t", 11)
        if cells[0] == "5" and (text := cells[11].strip()):
            confidence = round(max(float(cells[10]), 0) / 100, 4)
            found[int(cells[1]) - 1].append(Token(text, int(cells[6]), confidence))
    return found


@cache
def empty_pdf(language: str) -> bytes:
    """One page with no picture and no text."""
    paper = BytesIO()
    Image.new("L", (64, 64), 255).save(paper, "PNG", dpi=(300, 300))
    settings = ["-c", "tessedit_create_pdf=1", "-c", "textonly_pdf=1"]
    return run(["stdin", "stdout", "-l", language, *settings], paper.getvalue())


def run(arguments: list[str], image: bytes = b"", deadline: float | None = None) -> bytes:
    """Tesseract's output. Images go by standard input, so no file name reaches its command line.

    It is stopped at `deadline`, a reading of `time.monotonic`.
    """
    program = shutil.which("tesseract")
    if program is None:
        raise MissingDependencyError(
            "the program 'tesseract' is not on the PATH; install it with: sudo apt install tesseract-ocr "
            "(macOS: brew install tesseract)"
        )
    try:
        done = subprocess.run(
            [program, *arguments],
            input=image,
            capture_output=True,
            timeout=None if deadline is None else max(deadline - time.monotonic(), 0),
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise InputError("Tesseract ran out of time", TIMED_OUT) from error
    except OSError as error:
        raise InputError(f"Tesseract did not start: {error}", "ocr-failed") from error
    if done.returncode:
        reason = " ".join(done.stderr.decode(errors="replace").splitlines()[-3:])
        raise InputError(f"Tesseract failed with status {done.returncode}: {reason}", "ocr-failed")
    return done.stdout
