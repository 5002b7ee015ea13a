"""Claims a model folder, and fills it only once every file is ready."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from scriptnet import outputs
from scriptnet.description import (
    CARD_FILE,
    DESCRIPTION_FILE,
    MAP_FILE,
    ONNX_FILE,
    QUICK_FILE,
    SAMPLE_FILE,
    WEIGHTS_FILE,
    Description,
)
from scriptnet.errors import ModelError

MAP_FILES = (MAP_FILE, "map.safetensors")
_OPTIONAL = (QUICK_FILE, SAMPLE_FILE, "confusion.png", "reliability.png")
_FILES = (DESCRIPTION_FILE, CARD_FILE, ONNX_FILE, WEIGHTS_FILE, *_OPTIONAL, *MAP_FILES)
_RUN_FILES = ("curves.png", "checkpoints/last.ckpt", "checkpoints/best.ckpt")


def claim(folder: Path, run: bool = False) -> None:
    """Refuse a folder in which a model, or a training run, would replace a file of the user's."""
    outputs.claim_folder(folder, (*_FILES, *_RUN_FILES) if run else _FILES, ours=belongs_to_model)
    for name in ("cache", "logs") if run else ():
        outputs.claim_folder(folder / name)


def belongs_to_model(path: Path) -> bool:
    """Knows the pictures and the map of a folder that was copied, or that an older release wrote."""
    if not (description := _description(path.parent)):
        return False
    if path.suffix == ".png":
        with path.open("rb") as file:
            return b"Matplotlib" in file.read(200)
    return path.name in MAP_FILES and bool(description.map)


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yields an empty folder to write a model in. If the block ends well, its files go to `folder`."""
    claim(folder)
    with TemporaryDirectory() as scratch:
        stage = Path(scratch)
        yield stage
        claim(folder)
        new, old = Description.load(stage), _description(folder)
        if old and old.map and not new.map and (folder / MAP_FILE).exists():
            replace(new, map=old.map).save(stage)  # new strip networks leave a folder's map in place
        # The description goes last, so that a new folder is never taken for a model too early.
        files = sorted(filter(Path.is_file, stage.iterdir()), key=lambda path: path.name == DESCRIPTION_FILE)
        for name in _OPTIONAL:
            if not (stage / name).exists():
                (folder / name).unlink(missing_ok=True)
        for path in files:
            outputs.write(folder / path.name, path.read_bytes(), ours=belongs_to_model)


def _description(folder: Path) -> Description | None:
    with suppress(ModelError):
        return Description.load(folder)
    return None
