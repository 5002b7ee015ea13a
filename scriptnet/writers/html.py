"""A viewer in one self-contained file. Its style sheet and program lie in `viewer/`."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from io import BytesIO

from PIL import Image

from scriptnet import __version__
from scriptnet.results import Box, Failure, Label, Line, Page, PageWarning, Word
from scriptnet.scripts import describe
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import finest_with_turns, upright_box
from scriptnet.writers.markup import element, text

_STYLES = {"print": "printed", "hand": "handwritten", None: None}
_FOLDER = files(__package__) / "viewer"
_PROGRAM = (_FOLDER / "viewer.js").read_text("utf-8")
_HEAD = (
    (_FOLDER / "head.html")
    .read_text("utf-8")
    .format(
        version=__version__,
        digest=b64encode(sha256(_PROGRAM.encode()).digest()).decode(),
        style=(_FOLDER / "viewer.css").read_text("utf-8"),
    )
)


def _page(page: Page, _place: int, picture: bytes | None) -> str:
    # Warnings come first, so that words within one can still be pointed at.
    content = [_frame(warning, warning.box, page) for warning in page.warnings if warning.box]
    content += [_mark(part, turn, page) for part, turn in finest_with_turns(page)]
    width, height = page.width, page.height
    if picture:
        # A fax's pixels are not square, so the picture knows the page's shape best.
        width, height = Image.open(BytesIO(picture)).size
        address = f"data:image/jpeg;base64,{b64encode(picture).decode()}"
        content.insert(0, element("img", {"src": address, "alt": "The scan"}))
    if page.rotation % 180:
        width, height = height, width
    shape = f"aspect-ratio:{width}/{height};max-width:{2 * width}px"
    sheet = element("div", {"class": "sheet", "data-turn": page.rotation, "style": shape}, content)
    shares = ", ".join(f"{describe(code).name} {share:.1%}" for code, share in page.shares.items())
    facts = [
        f"Page {page.page}",
        _described(page),
        f"shares: {shares}" if len(page.shares) > 1 else None,
        f"shown turned {page.rotation}° clockwise" if page.rotation else None,
    ]
    notes = [
        element("p", {"class": "note", "tabindex": -1}, text(note))
        for note in dict.fromkeys(map(_warned, page.warnings))
    ]
    return _section("page", page.source, " · ".join(filter(None, facts)), *notes, sheet)


def _mark(part: Word | Line, turn: int, page: Page) -> str:
    attributes = {
        "class": "word",
        "tabindex": 0,
        "role": "img",
        "aria-label": _described(part) + f", needs a turn of {turn}° clockwise" * bool(turn),
        "data-script": part.script,
        "data-other": part.other,
        "data-name": _name(part),
        "data-confidence": part.confidence,
        "data-turn": turn or None,
        "style": f"--colour:{describe(part.other or part.script).colour};{_inset(part.box, page)}",
    }
    return element("span", attributes, "")


def _frame(warning: PageWarning, box: Box, page: Page) -> str:
    attributes = {"class": "warning", "tabindex": 0, "role": "img", "aria-label": _warned(warning)}
    return element("span", {**attributes, "style": _inset(box, page)}, "")


def _inset(box: Box, page: Page) -> str:
    left, top, right, bottom = upright_box(box, page)
    return f"inset:{top:.2%} {1 - right:.2%} {1 - bottom:.2%} {left:.2%}"


def _warned(warning: PageWarning) -> str:
    return f"Warning ({warning.code}): {warning.message}"


def _name(label: Label) -> str:
    return describe(label.script).name + (f": {describe(label.other).name}" if label.other else "")


def _described(label: Label) -> str:
    codes = ", ".join(filter(None, [label.script, label.other]))
    confidence = None if label.confidence is None else f"confidence {label.confidence:.1%}"
    return ", ".join(filter(None, [f"{_name(label)} ({codes})", confidence, _STYLES[label.style]]))


def _failure(failure: Failure) -> str:
    place = "Not read" if failure.page is None else f"Page {failure.page} not read"
    return _section("failure", failure.source, f"{place}: {failure.message}")


def _section(kind: str, source: str, facts: str, *rest: str) -> str:
    heading = [element("h2", {}, text(source)), element("p", {}, text(facts))]
    return element("section", {"class": kind}, [*heading, *rest])


FORMAT = Format(
    suffix=".html",
    page=_page,
    failure=_failure,
    head=_HEAD,
    tail=f"</main>\n<script>{_PROGRAM}</script>\n</body>\n</html>\n",
    needs_picture=True,
)
