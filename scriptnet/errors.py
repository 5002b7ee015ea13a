"""The failures that scriptnet reports, each tied to an exit status."""

import sys
from importlib.util import find_spec


class ScriptnetError(Exception):
    """Base of every failure that scriptnet raises on purpose."""

    exit_status = 1


class InputError(ScriptnetError):
    """A file or page cannot be read. `code` names the cause in one word."""

    def __init__(self, message: str, code: str = "corrupt", page: int | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.page = page


class UsageError(ScriptnetError):
    """An option, argument or config value is wrong."""

    exit_status = 2


class ModelError(UsageError):
    """A model folder is missing, broken or too new."""


class MissingDependencyError(UsageError):
    """An optional package or an outside program is not installed."""


def require(extra: str, *modules: str) -> None:
    """Fail with the install command unless every module of an extra can be imported."""
    if missing := [module for module in modules if find_spec(module) is None]:
        raise MissingDependencyError(
            f"this needs the [{extra}] extra (missing: {', '.join(missing)}); run: {install_command(extra)}"
        )


def install_command(extra: str) -> str:
    """Installs an extra's packages for the Python that is running.

    It never names scriptnet itself, which is on no index: that name there may be a stranger's.
    """
    if find_spec("pip") is None:  # as in the environments that uv makes
        installer = ["uv", "pip", "install", "--python", sys.executable]
    else:
        installer = [sys.executable, "-m", "pip", "install"]
    # Double quotes suit every shell, Windows' too.
    words = [*installer, *_packages(extra, _extras())]
    return " ".join(f'"{word}"' if set(word) & set(" <>[]!;()") else word for word in words)


def _packages(extra: str, extras: dict[str, list[str]]) -> dict[str, None]:
    packages: dict[str, None] = {}
    for requirement in extras.get(extra, ()):
        if requirement.startswith("scriptnet["):
            for other in requirement.removeprefix("scriptnet[").removesuffix("]").split(","):
                packages |= _packages(other, extras)
        else:
            packages[requirement] = None
    return packages


def _extras() -> dict[str, list[str]]:
    """From the source tree, where scriptnet runs from one, or else from what was installed."""
    import tomllib
    from contextlib import suppress
    from importlib.metadata import requires
    from pathlib import Path

    with suppress(OSError, KeyError, ValueError):
        project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
        if project["name"] == "scriptnet":
            return project["optional-dependencies"]
    extras: dict[str, list[str]] = {}
    with suppress(ImportError):
        for line in requires("scriptnet") or ():
            requirement, _, marker = line.partition(";")
            extras.setdefault(marker.partition("extra ==")[2].strip(" '\""), []).append(requirement.strip())
    return extras
