"""PAGE XML, schema of 2019-07-15: one page a file."""

from collections.abc import Mapping
from datetime import UTC, datetime

from scriptnet import __version__
from scriptnet.results import Box, Label, Line, Page, Word
from scriptnet.scripts import COMMON, iso_names
from scriptnet.tesseract_names import page_language
from scriptnet.writers.blocks import TableBlock, TextBlock, blocks
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import as_stored, is_right_to_left, tilt
from scriptnet.writers.markup import XML_DECLARATION, element, text
from scriptnet.writers.transcript import ReadWord, text_of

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
    content = [_reading_order(regions)] if regions else []  # the schema forbids an empty group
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


def _reading_order(regions: dict[str, TextBlock | TableBlock]) -> str:
    """A table is a group of its cells. Indices run on through it, for readers that flatten the groups."""
    order: list[str] = []
    index = 0
    for name, block in regions.items():
        names = [cell for cell, *_ in _cells(block, name)] if isinstance(block, TableBlock) else [name]
        references = [
            element("RegionRefIndexed", {"index": number, "regionRef": region})
            for number, region in enumerate(names, index)
        ]
        if isinstance(block, TableBlock):
            group = {"id": f"order_{name}", "index": index, "regionRef": name}
            references = [element("OrderedGroupIndexed", group, references)]
        order, index = order + references, index + len(names)
    return element("ReadingOrder", {}, [element("OrderedGroup", {"id": "order"}, order)])


def _cells(table: TableBlock, name: str) -> list[tuple[str, int, int, TextBlock]]:
    """Each with its name, row and column."""
    return [
        (f"{name}r{number + 1}c{column + 1}", number, column, cell)
        for number, row in enumerate(table.rows)
        for column, cell in row.items()
    ]


def _region(block: TextBlock | TableBlock, name: str, page: Page) -> str:
    if isinstance(block, TextBlock):
        return _text_region(block, name, page, [])
    cells = []
    for cell_name, row, column, cell in _cells(block, name):
        role = element("TableCellRole", {"rowIndex": row, "columnIndex": column})
        cells.append(_text_region(cell, cell_name, page, [element("Roles", {}, [role])]))
    attributes = {"id": name, "rows": len(block.rows), "columns": block.columns}
    return element("TableRegion", attributes, [_coords(block.box), *cells])


def _text_region(block: TextBlock, name: str, page: Page, roles: list[str]) -> str:
    # A line cannot state a turn of its own, so turned lines make up a region.
    angle = None if block.rotation == page.rotation else tilt(block.rotation, page.skew)
    lines = [_line(line, f"{name}l{number}") for number, line in enumerate(block.lines, 1)]
    more = {"orientation": angle, "textLineOrder": "right-to-left" if block.vertical else None}
    return _part("TextRegion", block, name, [*roles, *lines], block.vertical, more)


def _line(line: Line, name: str) -> str:
    words = [_word(word, f"{name}w{number}", line.vertical) for number, word in enumerate(line.words, 1)]
    return _part("TextLine", line, name, words, line.vertical, {})


def _word(word: Word, name: str, vertical: bool) -> str:
    language = word.language if isinstance(word, ReadWord) else None
    return _part("Word", word, name, [], vertical, {"language": language and page_language(language)})


def _part(
    tag: str,
    part: TextBlock | Line | Word,
    name: str,
    children: list[str],
    vertical: bool,
    more: Mapping[str, object],
) -> str:
    attributes = {"id": name, **more, **_script(part), "production": _PRODUCTION[part.style]}
    if vertical:
        attributes["readingDirection"] = "top-to-bottom"
    return element(tag, attributes, [_coords(part.box), *children, _text(part)])


def _coords(box: Box) -> str:
    left, top, right, bottom = box
    return element("Coords", {"points": f"{left},{top} {right},{top} {right},{bottom} {left},{bottom}"})


def _text(part: Label) -> str:
    if (read := text_of(part)) is None:
        return ""
    rating = {"conf": part.text_confidence if isinstance(part, ReadWord) else None}
    return element("TextEquiv", rating, [element("Unicode", {}, text(read))])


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
