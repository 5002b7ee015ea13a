"""A viewer in one self-contained file. Its markup, style sheet and program lie in `viewer/`."""

import json
from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.resources import files
from io import BytesIO

from PIL import Image

from scriptnet.results import Failure, Page
from scriptnet.scripts import FURTHER, SCRIPTS, describe, iso_names
from scriptnet.writers import jsonl, palette, standalone
from scriptnet.writers.format import Format
from scriptnet.writers.markup import element

_FOLDER = files(__package__) / "viewer"
# One program, in this order: the data, then what shows it, then what acts on it.
_PARTS = (
    "dom boxes scripts voting correcting entries storage history saving "
    "camera marks choice list panel script_menu navigation pointer commands main"
)


def _head() -> str:
    tables = {
        "names": {code: describe(code).name for code in (*SCRIPTS, *iso_names())},
        "known": {code: script.aliases for code, script in SCRIPTS.items()},
        "further": FURTHER,
        "rightToLeft": [code for code, script in SCRIPTS.items() if script.right_to_left],
        "colours": {code: script.colour for code, script in SCRIPTS.items()},
        "spareColours": palette.SPARE_COLOURS,
        "warningColour": palette.WARNING_COLOUR,
        "dashes": palette.DASHES,
    }
    parts = [(_FOLDER / f"{name}.js").read_text("utf-8") for name in _PARTS.split()]
    program = "\n".join(['"use strict";', f"const TABLES = {json.dumps(tables)};", *parts])
    return (
        standalone.head("Scripts found by scriptnet", (_FOLDER / "viewer.css").read_text("utf-8"), program)
        + (_FOLDER / "body.html").read_text("utf-8")
        # The program comes before the pages, so that the first can be read while the rest load.
        + f'<div id="entries" hidden>\n<script>{program}</script>\n'
    )


def _page(page: Page, place: int, picture: bytes | None) -> str:
    line = jsonl.FORMAT.page(page, place, None)
    attributes: dict[str, object] = {
        "data-digest": sha256(line.encode()).hexdigest()[:16],
        "data-colours": json.dumps(palette.colours(page)),
    }
    return _entry(line, attributes, _image(picture) if picture else "")


def _image(picture: bytes) -> str:
    image = Image.open(BytesIO(picture))
    address = f"data:{image.get_format_mimetype()};base64,{b64encode(picture).decode()}"
    return f'<img width="{image.width}" height="{image.height}" src="{address}">'


def _entry(line: str, attributes: dict[str, object], image: str = "") -> str:
    """A browser neither decodes nor lays out what a template holds."""
    if "NaN" in line or "Infinity" in line:  # Python allows them in a user's own field, and JSON does not
        line = json.dumps(json.loads(line, parse_constant=lambda _: None))
    return element("template", attributes, f"<p>{escape(line.rstrip(), quote=False)}</p>{image}")


def _failure(failure: Failure) -> str:
    return _entry(jsonl.FORMAT.failure(failure), {})


FORMAT = Format(
    suffix=".html",
    page=_page,
    failure=_failure,
    head=_head(),
    tail="</div>\n" + standalone.TAIL,
    needs_picture=True,
)
