"""Which layouts a run reads, where each goes, and what it may replace there."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from scriptnet import outputs
from scriptnet.annotating.layouts import SUFFIXES, is_layout, read_bytes
from scriptnet.batch.inputs import is_document
from scriptnet.errors import InputError, UsageError
from scriptnet.outputs import notes, same_file

# All that annotating adds or changes.
_WRITTEN = re.compile(
    rb"""\s(?:(?:xml:)?lang(?:uage)?|(?:primary|secondary)Script|custom|STYLEREFS)\s*=\s*(?:"[^"]*"|'[^']*'|[\w-]+)"""
    rb"""| ocrp_lang|<(?:\w+:)?ParagraphStyle ID="script-\w+"/>|</?(?:\w+:)?Styles/?>""",
    re.I,
)
_SCRIPT = re.compile(rb"""primaryScript=|\{code:|=["'][^"'<]{1,40}-[A-Z][a-z]{3}["'-]""")


@dataclass(frozen=True)
class Route:
    source: str
    target: Path | None  # None is standard output
    named: bool = True  # by the user, and not met in a folder


def routes(paths: Sequence[str], output: str | None) -> list[Route]:
    """Raises UsageError if any would replace a user's file."""
    found = _routes(paths, output)
    for route in found:
        if route.target and (route.named or is_layout(Path(route.source))):
            outputs.claim(route.target, ours=partial(_may_replace, route))
    return found


def _routes(paths: Sequence[str], output: str | None) -> list[Route]:
    """In a folder, each layout keeps its name and its place below the folder that was searched."""
    single = len(paths) == 1 and not Path(paths[0]).is_dir()
    if output is None or output == "-":
        if not single:
            raise UsageError("several layouts need a folder as --output")
        return [Route(paths[0], None)]
    target = Path(output)
    plain_name = not target.suffix and not os.path.lexists(target)
    if not (target.is_dir() or output.endswith(("/", os.sep)) or plain_name) and single:
        if is_document(target):
            raise UsageError(f"--output {output} would overwrite an image or PDF")
        return [Route(paths[0], target)]
    if target.exists() and not target.is_dir():
        raise UsageError(f"--output {output} is a file, and a folder is needed")
    found = list(
        {os.path.realpath(r.source): r for path in paths for r in _routes_from(path, target)}.values()
    )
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
            source = Path(folder, name)
            # Opening a pipe could block. A broken or looping link fails in its turn.
            readable = os.path.isfile(source) or not os.path.exists(source)  # noqa: PTH110, PTH113
            if name.lower().endswith(SUFFIXES) and not name.startswith(".") and readable:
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


def _may_replace(route: Route, target: Path) -> bool:
    """The layout itself, in place; or the same layout with scripts, from a release that kept no notes."""
    if same_file(route.source, target):
        return True
    if notes.read(target).get("content") or not Path(route.source).is_file():  # noted, so edited since
        return False
    try:
        source, there = (read_bytes(path).replace(b"\0", b"") for path in (Path(route.source), target))
    except (OSError, InputError):
        return False
    annotated = there != source and _SCRIPT.search(there) is not None
    return annotated and _WRITTEN.sub(b"", there) == _WRITTEN.sub(b"", source)


def write(route: Route, data: bytes) -> None:
    """A file appears whole or not at all."""
    target = route.target
    if target is None:
        sys.stdout.buffer.write(data)
    elif not (target.is_file() and target.stat().st_size == len(data) and target.read_bytes() == data):
        in_place = same_file(route.source, target)
        outputs.write(target, data, ours=partial(_may_replace, route))
        if in_place:  # it is still the user's only copy, which no other command may replace
            notes.update(target, content=None)
