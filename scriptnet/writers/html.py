"""A viewer in one self-contained file. Its style sheet and program lie in `viewer/`."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from io import BytesIO

from PIL import Image

from scriptnet import __version__
from scriptnet.results import Failure, Label, Line, Page, Word
from scriptnet.scripts import describe
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import finest, upright_box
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
    content = [_mark(part, page) for part in finest(page.lines)]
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
    return _section("page", page.source, " · ".join(filter(None, facts)), sheet)


def _mark(part: Word | Line, page: Page) -> str:
    left, top, right, bottom = upright_box(part.box, page)
    attributes = {
        "class": "word",
        "tabindex": 0,
        "role": "img",
        "aria-label": _described(part),
        "data-script": part.script,
        "data-name": describe(part.script).name,
        "data-confidence": part.confidence,
        "style": f"--colour:{describe(part.script).colour};"
        f"inset:{top:.2%} {1 - right:.2%} {1 - bottom:.2%} {left:.2%}",
    }
    return element("span", attributes, "")


def _described(label: Label) -> str:
    confidence = None if label.confidence is None else f"confidence {label.confidence:.1%}"
    return ", ".join(
        filter(None, [f"{describe(label.script).name} ({label.script})", confidence, _STYLES[label.style]])
    )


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
