"""A folder of `<label>/<image>`."""

from collections.abc import Callable
from pathlib import Path

from PIL import Image

from scriptnet.errors import UsageError
from scriptnet.evaluation.datasets.entries import Entry
from scriptnet.evaluation.datasets.labels import Labels

_HIDDEN = (".", "__MACOSX")


def is_image(path: Path) -> bool:
    return (suffix := path.suffix.lower()) in Image.registered_extensions() or suffix in (".heic", ".heif")


def files_in(folder: Path, wanted: Callable[[Path], bool] = is_image) -> list[Path]:
    """At any depth, but for hidden ones."""
    return [
        path
        for path in sorted(folder.rglob("*") if folder.is_dir() else ())
        if not any(part.startswith(_HIDDEN) for part in path.relative_to(folder).parts)
        and path.is_file()
        and wanted(path)
    ]


def has_labels(folder: Path, labels: Labels) -> bool:
    """Whether any folder in it is named for a script."""
    return any(_is_label(child.name, labels) for child in folder.iterdir() if child.is_dir())


def _is_label(name: str, labels: Labels) -> bool:
    try:
        return bool(labels.code(name))
    except ValueError:
        return False


def read(folder: Path, labels: Labels) -> list[Entry]:
    entries, problems = [], []
    for child in sorted(folder.iterdir()):
        images = [] if child.name.startswith(_HIDDEN) else files_in(child)
        try:
            entries += [Entry(path, labels.code(child.name)) for path in images]
        except ValueError as error:
            problems.append(f"{child}: {error}")
    if problems:
        raise UsageError("\n".join(problems))
    return entries
