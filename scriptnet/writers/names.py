"""Names for any script code, also one that only a user's model knows."""

import json
import re
from functools import cache
from importlib.resources import files

from scriptnet.scripts import SCRIPTS


@cache
def iso_names() -> dict[str, str]:
    return json.loads((files(__package__) / "iso15924.json").read_text("utf-8"))["names"]


def short_name(code: str) -> str:
    """The name to show people: "Sinhala", or the code itself where ISO 15924 had no name for it."""
    if code in SCRIPTS:
        return SCRIPTS[code].name
    return re.split(r" \(|,", iso_names().get(code, code))[0]
