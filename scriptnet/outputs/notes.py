"""A few facts kept with an output, outside its content: plain text and pictures have no room for them.

They lie in an extended attribute of the file, or where the system has none in the user's state folder.
A note is only ever a help, so failing to keep or find one is no error.
"""

import json
import os
import sys
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

_ATTRIBUTE = "user.scriptnet"

Note = dict[str, Any]


def read(path: Path) -> Note:
    text: str | bytes | None = None
    if sys.platform == "linux":
        with suppress(OSError):
            text = os.getxattr(path, _ATTRIBUTE)
    if text is None and os.path.isfile(_database()):  # noqa: PTH113
        text = _query("SELECT note FROM notes WHERE path = ?", path)
    with suppress(ValueError):
        if isinstance(note := json.loads(text or "{}"), dict):
            return note
    return {}


def update(path: Path, **facts: object) -> None:
    text = json.dumps(read(path) | facts)
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(path, _ATTRIBUTE, text.encode())
            return
    _query("REPLACE INTO notes VALUES (?, ?)", path, text)


def _database() -> Path:
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")  # noqa: PTH111
    return Path(state, "scriptnet", "outputs.sqlite")


def _query(statement: str, path: Path, *values: str) -> str | None:
    import sqlite3

    with suppress(OSError, sqlite3.Error):
        _database().parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(_database(), isolation_level=None)) as database:
            database.execute("PRAGMA synchronous = OFF")
            database.execute("CREATE TABLE IF NOT EXISTS notes (path BLOB PRIMARY KEY, note TEXT)")
            row = database.execute(statement, (os.fsencode(os.path.realpath(path)), *values)).fetchone()
            return row and row[0]
    return None
