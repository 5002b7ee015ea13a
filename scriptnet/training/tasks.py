"""Hands a config or a checkpoint to the network that its `task` names."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType

from scriptnet.errors import UsageError
from scriptnet.synthesis import settings
from scriptnet.training.checkpoints import Checkpoint
from scriptnet.training.exporting import output_folder

# Each module has CONFIG, train(config, output, resume) and export(checkpoint, output).
_TASKS = {"scripts": "scriptnet.training.run", "map": "scriptnet.training.text_map.run"}


def train(path: Path, overrides: Sequence[str], output: Path, resume: bool) -> None:
    task = _task(settings.read(path, overrides).get("task", "scripts"), path)
    config = settings.load(path, task.CONFIG, overrides)
    output_folder.claim(output, run=True)
    task.train(config, output, resume)


def export(path: Path, output: Path) -> None:
    checkpoint = Checkpoint.read(path)
    output_folder.claim(output)
    _task(checkpoint.record["task"], path).export(checkpoint, output)


def _task(name: object, path: Path) -> ModuleType:
    if str(name) not in _TASKS:
        raise UsageError(f"{path}: task must be {' or '.join(_TASKS)}, not {name!r}")
    return import_module(_TASKS[str(name)])
