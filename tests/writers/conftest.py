from dataclasses import replace

import pytest

from scriptnet import writers
from scriptnet.results import Line, Page, PageWarning, Word


@pytest.fixture(scope="session")
def page():
    """Two blocks: Kannada with an English word and a numeral, then a handwritten Urdu line."""
    kannada = (
        Word(box=(20, 20, 160, 50), script="Knda", confidence=0.999, style="print"),
        Word(box=(180, 20, 260, 50), script="Latn", confidence=0.62, style="print"),
        Word(box=(280, 20, 320, 50), script="Zyyy", confidence=0.97, style="print"),
    )
    urdu = (
        Word(box=(300, 120, 380, 160), script="Arab", confidence=0.99, style="hand"),
        Word(box=(200, 120, 280, 160), script="Arab", confidence=0.8, style="hand"),
    )
    lines = (
        Line(box=(20, 20, 320, 50), script="Knda", confidence=0.99, style="print", words=kannada),
        Line(box=(200, 120, 380, 160), script="Arab", confidence=0.98, style="hand", block=1, words=urdu),
    )
    shares = {"Knda": 0.4, "Arab": 0.35, "Latn": 0.15, "Zyyy": 0.1}
    return Page(
        source="scans/a.tif",
        width=400,
        height=200,
        script="Knda",
        confidence=0.97,
        shares=shares,
        lines=lines,
    )


@pytest.fixture(scope="session")
def troubled(page):
    """The same, with a Hebrew note up the margin and two warnings, of which one has a place."""
    facts = {"box": (20, 70, 50, 190), "script": "Zzzz", "other": "Hebr", "confidence": 0.95}
    note = Line(**facts, block=1, rotation=90, words=(Word(**facts),))
    warnings = (
        PageWarning(code="unread-ink", message="this <b>looks</b> like writing", box=(80, 100, 160, 180)),
        PageWarning(code="undrawn-image", message="an image is lost"),
    )
    return replace(page, lines=(*page.lines, note), warnings=warnings)


@pytest.fixture(scope="session")
def document():
    """Writes pages as one document in a format, and encodes it as the command does."""

    def write(name, *pages, failures=()):
        form = writers.load(name)
        head = form.opening(pages[0]) if pages and form.opening else form.head
        pieces = [form.page(page, place, None) for place, page in enumerate(pages)]
        return "".join([head, *pieces, *map(form.failure, failures), form.tail]).encode()

    return write
