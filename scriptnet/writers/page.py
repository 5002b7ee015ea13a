"""PAGE XML, schema of 2019-07-15: one page a file."""

from datetime import UTC, datetime

from scriptnet import __version__
from scriptnet.results import Label, Line, Page, Word
from scriptnet.scripts import COMMON, describe, iso_names
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import Block, blocks, tilt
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
    content = [element("Metadata", {}, metadata), _page(page)]
    return XML_DECLARATION + element("PcGts", {"xmlns": _NAMESPACE}, content)


def _page(page: Page) -> str:
    regions = {f"r{number}": block for number, block in enumerate(blocks(page), 1)}
    order = [element("RegionRefIndexed", {"index": i, "regionRef": name}) for i, name in enumerate(regions)]
    # The schema forbids an empty group.
    content = (
        [element("ReadingOrder", {}, [element("OrderedGroup", {"id": "order"}, order)])] if order else []
    )
    content += [_part(block, name) for name, block in regions.items()]
    others = [code for code in page.shares if code not in (page.script, COMMON)]
    attributes = {
        "imageFilename": page.source,
        "imageWidth": page.width,
        "imageHeight": page.height,
        "imageXResolution": page.dpi,
        "imageYResolution": page.dpi,
        "imageResolutionUnit": page.dpi and "PPI",
        "orientation": tilt(page),
        **_script(page),
        "secondaryScript": _enumerated(max(others, key=page.shares.__getitem__)) if others else None,
    }
    return element("Page", attributes, content)


def _part(part: Block | Line | Word, name: str) -> str:
    left, top, right, bottom = part.box
    content = [element("Coords", {"points": f"{left},{top} {right},{top} {right},{bottom} {left},{bottom}"})]
    if isinstance(part, Block):
        tag = "TextRegion"
        content += [_part(line, f"{name}l{number}") for number, line in enumerate(part.lines, 1)]
    elif isinstance(part, Line):
        tag = "TextLine"
        content += [_part(word, f"{name}w{number}") for number, word in enumerate(part.words, 1)]
    else:
        tag = "Word"
    return element(tag, {"id": name, **_script(part), "production": _PRODUCTION[part.style]}, content)


def _script(label: Label) -> dict[str, object]:
    # PAGE's `conf` attributes rate outlines and text, so the script's confidence goes in `custom`.
    confidence = "" if label.confidence is None else f" conf:{label.confidence};"
    return {
        "primaryScript": _enumerated(label.script),
        "readingDirection": "right-to-left" if describe(label.script).right_to_left else None,
        "custom": f"script {{code:{label.script};{confidence}}}",
    }


def _enumerated(code: str) -> str:
    return f"{code} - {iso_names()[code]}" if code in iso_names() else "other"


FORMAT = Format(suffix=".xml", page=_document, one_page_a_file=True)
