"""PAGE XML, schema of 2019-07-15: one page a file."""

from datetime import UTC, datetime

from scriptnet import __version__
from scriptnet.results import Label, Line, Page, Word
from scriptnet.scripts import COMMON, iso_names
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import Block, as_stored, blocks, is_right_to_left, tilt
from scriptnet.writers.markup import XML_DECLARATION, element

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
# PAGE has no value for handwriting of an unknown kind.
_PRODUCTION = {"print": "printed", "hand": "handwritten-cursive", None: None}


def _document(page: Page, _place: int, _picture: bytes | None) -> str:
    now = datetime.now(UTC).isoformat(timespec="seconds")
    metadata = [
        element("Creator", {}, f"scriptnet {__version__}"),
        element("Created", {}, now),
        element("LastChange", {}, now),
        element("MetadataItem", {"type": "imageProperties", "name": "page", "value": page.page}),
    ]
    content = [element("Metadata", {}, metadata), _page(as_stored(page))]
    return XML_DECLARATION + element("PcGts", {"xmlns": _NAMESPACE}, content)


def _page(page: Page) -> str:
    regions = {f"r{number}": block for number, block in enumerate(blocks(page), 1)}
    order = [element("RegionRefIndexed", {"index": i, "regionRef": name}) for i, name in enumerate(regions)]
    # The schema forbids an empty group.
    content = (
        [element("ReadingOrder", {}, [element("OrderedGroup", {"id": "order"}, order)])] if order else []
    )
    content += [_region(block, name, page) for name, block in regions.items()]
    others = [code for code in page.shares if code not in (page.script, COMMON)]
    attributes = {
        "imageFilename": page.source,
        "imageWidth": page.width,
        "imageHeight": page.height,
        "imageXResolution": page.dpi,
        "imageYResolution": page.dpi,
        "imageResolutionUnit": page.dpi and "PPI",
        "orientation": tilt(page.rotation, page.skew),
        **_script(page),
        "secondaryScript": _enumerated(max(others, key=page.shares.__getitem__)) if others else None,
    }
    return element("Page", attributes, content)


def _region(block: Block, name: str, page: Page) -> str:
    # A line cannot state a turn of its own, so turned lines make up a region.
    angle = None if block.rotation == page.rotation else tilt(block.rotation, page.skew)
    lines = [_line(line, f"{name}l{number}") for number, line in enumerate(block.lines, 1)]
    return _part("TextRegion", block, name, lines, orientation=angle)


def _line(line: Line, name: str) -> str:
    words = [_part("Word", word, f"{name}w{number}", []) for number, word in enumerate(line.words, 1)]
    return _part("TextLine", line, name, words)


def _part(tag: str, part: Block | Line | Word, name: str, children: list[str], **more: object) -> str:
    left, top, right, bottom = part.box
    outline = element("Coords", {"points": f"{left},{top} {right},{top} {right},{bottom} {left},{bottom}"})
    attributes = {"id": name, **more, **_script(part), "production": _PRODUCTION[part.style]}
    return element(tag, attributes, [outline, *children])


def _script(label: Label) -> dict[str, object]:
    # PAGE's `conf` attributes rate outlines and text, so the script's confidence goes in `custom`.
    facts = {"code": label.script, "conf": label.confidence, "other": label.other}
    custom = " ".join(f"{key}:{value};" for key, value in facts.items() if value is not None)
    return {
        "primaryScript": _enumerated(label.script),
        # Always stated, as a part without it inherits its parent's.
        "readingDirection": "right-to-left" if is_right_to_left(label) else "left-to-right",
        "custom": f"script {{{custom}}}",
    }


def _enumerated(code: str) -> str:
    return f"{code} - {iso_names()[code]}" if code in iso_names() else "other"


FORMAT = Format(suffix=".xml", page=_document, one_page_a_file=True)
