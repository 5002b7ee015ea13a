import gc
import weakref
from pathlib import Path

import pytest
from annotating.layouts import alto, hocr, page

from scriptnet.annotating import limits
from scriptnet.annotating.annotate import annotate as annotate_layout
from scriptnet.annotating.images import ImageSearch
from scriptnet.annotating.markup import Markup
from scriptnet.errors import InputError
from scriptnet.pipeline import Pipeline
from scriptnet.reading import Document

PLAIN_HTML = hocr()[hocr().index("<html") :].replace("</p>", "<br>")


@pytest.mark.parametrize(
    ("name", "layout", "size", "message"),
    [
        ("MAX_ELEMENTS", alto(), 21, "elements"),
        ("MAX_ATTRIBUTES", "<html>" + PLAIN_HTML + "<i a b c d e f g h i j>", 34, "attributes"),
        ("MAX_DEPTH", alto(), 7, "levels of nested elements"),
        ("MAX_PAGE_PARTS", alto(), 10, "regions, lines and words in its Page p1"),
        ("MAX_POINTS", page(), 4, "points in TextRegion r"),
    ],
    ids=lambda value: str(value)[:14],
)
def test_each_limit_is_exact(monkeypatch, name, layout, size, message):
    def run(limit):
        monkeypatch.setattr(limits, name, limit)
        return annotate_layout(layout.encode(), Path("a.xml"), Pipeline.load(), ImageSearch(), False)

    assert b"Knda" in run(size).data
    with pytest.raises(InputError, match=f"more than {size - 1} {message}"):
        run(size - 1)


def test_boxes_may_not_cover_the_page_over_and_over(annotate):
    def layout(lefts):
        words = "".join(f'<String HPOS="{left}" VPOS="10" WIDTH="700" HEIGHT="280"/>' for left in lefts)
        return alto().replace("</TextLine>", f"{words}</TextLine>", 1)

    assert annotate(layout([0] * 40)).count("und-") == 50  # equal boxes count once
    with pytest.raises(InputError, match=r"more than 16 times the area of scan\.png"):
        annotate(layout(range(40)))


def test_a_long_text_is_passed_on_and_not_gathered():
    data = b"<a>" + b"a &amp; b\n" * 50_000 + b"</a>"
    markup = Markup(data)
    assert len(markup.root.text) < 10_000 and markup.edited() == data


def test_a_book_holds_one_page_at_a_time_and_restarts_the_clock_for_each(monkeypatch):
    scans, alive, read = [], [], Document.page

    def remembering(document, number):
        scans.append(weakref.ref((scan := read(document, number)).grey))
        return scan

    monkeypatch.setattr(Document, "page", remembering)
    Path("copy.png").write_bytes(Path("scan.png").read_bytes())
    book = hocr(*["scan.png", "copy.png"] * 3).encode()
    gc.disable()  # it runs too seldom to free pictures in time
    try:
        count = lambda: alive.append(sum(scan() is not None for scan in scans))  # noqa: E731
        annotate_layout(book, Path("a.xml"), Pipeline.load(), ImageSearch(), False, count)
    finally:
        gc.enable()
    assert len(alive) == 7 and max(alive) <= 2
