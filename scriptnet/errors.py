"""The failures that scriptnet reports, each tied to an exit status."""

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
    """Fail with the install command unless every module of an extra can be imported.

    pip reads the extras of the scriptnet that is installed, wherever that came from.
    """
    if missing := [module for module in modules if find_spec(module) is None]:
        raise MissingDependencyError(
            f"this needs the '{extra}' extra (missing: {', '.join(missing)}); "
            f'run: pip install "scriptnet[{extra}]"'
        )
