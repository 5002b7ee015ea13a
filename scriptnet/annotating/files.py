"""Which layouts a run reads, where each goes, and their reading and writing."""

import os
import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from scriptnet.batch.inputs import is_document
from scriptnet.batch.output import same_file
from scriptnet.errors import InputError, UsageError

MAX_MEGABYTES = 64
_SUFFIXES = (".xml", ".hocr", ".html", ".htm", ".xhtml", ".alto", ".page")


@dataclass(frozen=True)
class Route:
    source: str
    target: Path | None  # None is standard output
    named: bool = True  # by the user, and not met in a folder


def routes(paths: Sequence[str], output: str | None) -> list[Route]:
    """In a folder, each layout keeps its name and its place below the folder that was searched."""
    single = len(paths) == 1 and not Path(paths[0]).is_dir()
    if output is None or output == "-":
        if not single:
            raise UsageError("several layouts need a folder as --output")
        return [Route(paths[0], None)]
    target = Path(output)
    plain_name = not target.suffix and not target.exists()
    if not (target.is_dir() or output.endswith(("/", os.sep)) or plain_name) and single:
        if is_document(target):
            raise UsageError(f"--output {output} would overwrite an image or PDF")
        return [Route(paths[0], target)]
    if target.exists() and not target.is_dir():
        raise UsageError(f"--output {output} is a file, and a folder is needed")
    found = list({Path(r.source).resolve(): r for path in paths for r in _routes_from(path, target)}.values())
    if max(Counter(route.target for route in found).values(), default=0) > 1:
        # Equal names from different folders are kept apart by those folders.
        places = [os.path.abspath(route.source) for route in found]  # noqa: PTH100
        top = os.path.commonpath(places)
        found = [
            replace(r, target=target / Path(p).relative_to(top)) for r, p in zip(found, places, strict=True)
        ]
    _refuse_overwriting(found, in_place=any(same_file(path, target) for path in paths))
    return found


def _routes_from(path: str, target: Path) -> Iterator[Route]:
    if not Path(path).is_dir():
        yield Route(path, target / Path(path).name)
        return
    unreadable: list[OSError] = []
    for folder, folders, names in os.walk(path, onerror=unreadable.append):
        folders[:] = sorted(name for name in folders if not same_file(Path(folder, name), target))
        for name in sorted(names):
            if name.lower().endswith(_SUFFIXES) and not name.startswith("."):
                source = Path(folder, name)
                yield Route(str(source), target / source.relative_to(path), named=False)
    # Reading these fails in its turn, and says why.
    yield from (Route(error.filename, target / Path(error.filename).name) for error in unreadable)


def _refuse_overwriting(found: Sequence[Route], in_place: bool) -> None:
    sources = {os.path.realpath(route.source): route for route in found}
    for route in found:
        hit = sources.get(os.path.realpath(route.target or ""))
        if hit and not (in_place and hit is route):
            raise UsageError(
                f"the output would overwrite {hit.source}; to annotate a file or a folder in place, "
                "give that same file or folder as --output"
            )


def read(path: Path) -> bytes:
    if is_document(path):
        raise InputError("is an image or PDF; give its PAGE, ALTO or hOCR file", "unsupported")
    with path.open("rb") as file:
        data = file.read(MAX_MEGABYTES * 2**20 + 1)
    if len(data) > MAX_MEGABYTES * 2**20:
        raise InputError(f"is too large: a layout may have {MAX_MEGABYTES} MB", "too-large")
    return data


def write(target: Path | None, data: bytes) -> None:
    """A file appears whole or not at all."""
    if target is None:
        sys.stdout.buffer.write(data)
        return
    if target.exists() and not target.is_file():  # a pipe or a device
        target.write_bytes(data)
        return
    target = target.resolve()  # a link stays a link
    if target.exists() and target.stat().st_size == len(data) and target.read_bytes() == data:
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    part = target.with_name(f".scriptnet-{os.urandom(6).hex()}.part")
    try:
        with part.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no such file yet, and some shares refuse permissions
            shutil.copymode(target, part)
        part.replace(target)
    finally:
        part.unlink(missing_ok=True)
