"""Turns a data set's names for scripts into codes."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

from scriptnet.errors import UsageError
from scriptnet.scripts import NO_TEXT, UNKNOWN, is_code, iso_names, resolve


class Labels:
    """`renamed` maps the data's own labels to scripts, and `added` has the codes that a model added."""

    def __init__(self, renamed: Mapping[str, str], added: Collection[str]) -> None:
        # Any script of the standard may be a label, also one that no model knows yet.
        standard = [code for code in iso_names() if not code.startswith("Z")]
        names = {code: code for code in (*standard, *added)} | {NO_TEXT: "not text"}
        self._resolve = cache(partial(resolve, added=names))
        self._renamed = {name.strip().lower(): self._target(name, to) for name, to in renamed.items()}

    def _target(self, name: str, script: str) -> str:
        with suppress(UsageError):
            return self._resolve(script)
        raise UsageError(f"--map {name}={script}: unknown script {script!r}; use a name or an ISO 15924 code")

    def code(self, name: object, any_code: bool = False) -> str:
        if not isinstance(name, str):
            raise ValueError(f"the script must be a code or a name, not {name!r}")
        with suppress(UsageError):
            return self._renamed.get(name.strip().lower()) or self._resolve(name)
        if any_code and is_code(name):
            return name
        raise ValueError(f"unknown script {name!r}; say which it is with --map '{name}=SCRIPT', or '=other'")

    def of(self, script: object, other: object = None) -> dict[str, Any]:
        """The fields `script`, and `other` if that is `Zzzz`."""
        code = self.code(script, any_code=True)
        return {
            "script": code,
            "other": self.code(other, any_code=True) if code == UNKNOWN and other else None,
        }
