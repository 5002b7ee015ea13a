"""Keeps each finished piece of work, so that a run that was stopped goes on from there."""

import json
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from scriptnet import __version__, outputs

Arrays = dict[str, np.ndarray]
Progress = Callable[[Iterable[Any], str, int], Iterable[Any]]  # takes the items, a title and their number


def path_for(folder: Path, kind: str, *inputs: object) -> Path:
    """A name that stands for all that the piece depends on, so that no other config's piece is taken."""
    recipe = json.dumps([__version__, *inputs], default=str)
    return folder / f"{kind}-{sha256(recipe.encode()).hexdigest()[:20]}.npz"


def load(path: Path) -> Arrays:
    with np.load(path, allow_pickle=False) as arrays:
        return dict(arrays)


def fill(work: Mapping[Path, Callable[[], Arrays]], jobs: int, progress: Progress, title: str) -> None:
    """Do the pieces that are missing. Each takes one thread, so none depends on `jobs`."""
    if missing := [path for path in work if not _is_whole(path)]:
        run = Parallel(min(jobs, len(missing)), return_as="generator_unordered", batch_size=1)
        done = run(delayed(_store)(path, work[path]) for path in missing)
        for _ in progress(done, title, len(missing)):
            pass


def _is_whole(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except (OSError, zipfile.BadZipFile, zlib.error):
        return False


def _store(path: Path, make: Callable[[], Arrays]) -> None:
    arrays = make()
    # Nobody else gives a file this name, so one that is there is a damaged piece.
    with outputs.writing(path, ours=lambda _: True) as part:
        np.savez_compressed(part, allow_pickle=False, **arrays)
