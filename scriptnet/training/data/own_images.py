"""Turns a user's <label>/<image> folder into training strips."""

import logging
from pathlib import Path

from scriptnet.errors import InputError, UsageError
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.reading import read
from scriptnet.scripts import resolve
from scriptnet.segmentation import segment
from scriptnet.training.data.crops import Example
from scriptnet.training.settings import TrainConfig

log = logging.getLogger(__name__)


def load_examples(folder: Path, config: TrainConfig) -> list[Example]:
    """Every word found in an image, be it a word, a line or a page, takes its folder's label."""
    if not folder.is_dir():
        raise UsageError(f"data.folder: {folder} is not a folder")
    added = {code: config.names.get(code, code) for code in config.labels}
    examples = []
    for place in sorted(p for p in folder.iterdir() if p.is_dir() and not p.name.startswith(".")):
        try:
            label = resolve(place.name, added)
        except UsageError as error:
            raise UsageError(f"{place}: {error}") from error
        if label not in config.labels:
            raise UsageError(f"{place} holds {label}, which the config's scripts do not list")
        for path in sorted(p for p in place.rglob("*") if p.is_file() and not p.name.startswith(".")):
            try:
                examples += _words_of(path, label)
            except InputError as error:
                log.warning("left out: %s", error)
    if not examples:
        raise UsageError(f"data.folder: found no text in {folder}; it should hold <label>/<image>")
    return examples


def _words_of(path: Path, label: str) -> list[Example]:
    examples = []
    for scan in read(path):
        if isinstance(scan, InputError):
            raise scan
        lines = segment(scan.grey, "page", rotation=0).lines
        examples += [Example(prepare(word.crop()), label, None) for line in lines for word in line.words]
    return examples
