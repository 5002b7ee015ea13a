"""Output formats, one module each. Importing this package loads none of them."""

import os
from collections.abc import Sequence
from importlib import import_module

from scriptnet.errors import UsageError
from scriptnet.outputs import names_folder
from scriptnet.writers.format import Format

# Each of these modules has a `FORMAT`.
FORMATS = ("text", "jsonl", "csv", "hocr", "alto", "page", "osd", "html")
_BY_ENDING = {
    **dict.fromkeys((".jsonl", ".json", ".ndjson"), "jsonl"),
    **dict.fromkeys((".html", ".htm"), "html"),
    **{f".{name}": name for name in ("csv", "hocr", "alto", "osd")},
}


def choose(name: str | None, output: str | None, offered: Sequence[str] = FORMATS) -> str:
    """The format that --format names, or else the one that the ending of --output says."""
    if name is not None:
        return "jsonl" if name == "json" else name
    if output is None or names_folder(output):
        return "text"
    from scriptnet.reading.kinds import named_as_document

    ending = os.path.splitext(output)[1].lower()  # noqa: PTH122
    if ending == ".xml":
        raise UsageError(f"--output {output} could be ALTO or PAGE; add --format alto or --format page")
    name = _BY_ENDING.get(ending, "text")
    if named_as_document(output):
        raise UsageError(f"--output {output} is named like an input, but results are not an image or a PDF")
    if name not in offered:
        raise UsageError(
            f"--output {output}: this command writes no {ending} file; "
            f"choose another ending, or a --format from {', '.join(offered)}"
        )
    return name


def load(name: str) -> Format:
    return import_module(f"{__name__}.{name}").FORMAT
