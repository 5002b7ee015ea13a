"""The methods that label crops. Importing this package loads none of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from scriptnet.description import shipped_folder
from scriptnet.errors import UsageError
from scriptnet.scripts import COMMON, UNKNOWN, asks_for_all, resolve_all

if TYPE_CHECKING:
    from scriptnet.methods.protocol import Classifier

# Each method's name, and its folder. A folder provides `classifier.load` and `explain.explain`.
# A handcrafted method's folder also provides `fit.fit`.
METHODS = {
    "cnn": "cnn",
    "tree": "tree",
    "rules": "rules",
    "headline": "headline",
    "reservoir": "reservoir",
    "lbp-knn": "lbp",
    "lbp-svm": "lbp",
    "ensemble": "ensemble",
}


@dataclass(frozen=True)
class Request:
    """What the user asked of a method. `folder` holds the CNN, and `baselines/` for the others."""

    method: str
    folder: Path
    scripts: str | tuple[str, ...] | None
    threads: int

    def narrow(self, known: Iterable[str], names: dict[str, str] | None = None) -> tuple[str, ...]:
        """The labels among `known` that may occur; asking for any other script is an error."""
        known = tuple(known)
        if self.scripts is None or asks_for_all(self.scripts):
            return known
        wanted = resolve_all(self.scripts, {code: code for code in known} | (names or {}))
        if strange := [code for code in wanted if code not in (*known, COMMON, UNKNOWN)]:
            raise UsageError(
                f"method '{self.method}' cannot tell {', '.join(strange)}; it knows {', '.join(known)}"
            )
        if not (labels := tuple(code for code in known if code in (*wanted, COMMON))):
            raise UsageError(f"method '{self.method}' needs at least one of {', '.join(known)}")
        return labels


def load(
    method: str = "cnn",
    model: str | Path | None = None,
    scripts: str | Iterable[str] | None = None,
    threads: int = 1,
) -> "Classifier":
    if method not in METHODS:
        raise UsageError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    folder = shipped_folder() if model is None else Path(model)
    wanted = scripts if scripts is None or isinstance(scripts, str) else tuple(scripts)
    return part(method, "classifier").load(Request(method, folder, wanted, threads))


def part(method: str, name: str) -> ModuleType:
    """One module of a method's folder. It is imported only now, so fitting's libraries stay optional."""
    return import_module(f"{__name__}.{METHODS[method]}.{name}")
