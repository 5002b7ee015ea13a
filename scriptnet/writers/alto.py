"""ALTO 4.3. It has no attribute for a script, so `LANG` holds a tag such as `und-Knda`."""

from scriptnet import __version__
from scriptnet.results import Box, Label, Line, Page, Word
from scriptnet.writers.blocks import TableBlock, TextBlock, blocks
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import as_stored, is_right_to_left, tilt
from scriptnet.writers.markup import XML_DECLARATION, element, text
from scriptnet.writers.transcript import ReadWord, tag_of


def _opening(first: Page | None) -> str:
    software = [element("softwareName", {}, "scriptnet"), element("softwareVersion", {}, __version__)]
    image = [element("fileName", {}, text(first.source))] if first else []
    description = [
        element("MeasurementUnit", {}, "pixel"),
        element("sourceImageInformation", {}, image),
        element("Processing", {"ID": "scriptnet"}, [element("processingSoftware", {}, software)]),
    ]
    tags = [
        element("OtherTag", {"ID": style, "TYPE": "style", "LABEL": style}) for style in ("print", "hand")
    ]
    return (
        XML_DECLARATION
        + '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" SCHEMAVERSION="4.3">\n'
        + element("Description", {}, description)
        + element("Tags", {}, tags)
        + "<Layout>\n"
    )


def _page(page: Page, place: int, _picture: bytes | None) -> str:
    page, name = as_stored(page), f"p{place + 1}"
    size = {"WIDTH": page.width, "HEIGHT": page.height}
    content = [_block(block, f"{name}b{number}", page.skew) for number, block in enumerate(blocks(page), 1)]
    space = element("PrintSpace", {"HPOS": 0, "VPOS": 0, **size}, content)
    attributes = {"ID": name, "PHYSICAL_IMG_NR": page.page, **size, "PAGECLASS": page.script}
    # ALTO names one image for the whole file, but these pages may come from many.
    source = f'<?scriptnet source="{text(page.source)}"?>\n'
    return element("Page", {**attributes, "PC": page.confidence}, [source, _other(page) or "", space])


def _block(block: TextBlock | TableBlock, name: str, skew: float) -> str:
    if isinstance(block, TableBlock):
        cells = [
            _block(cell, f"{name}r{number}c{column + 1}", skew)
            for number, row in enumerate(block.rows, 1)
            for column, cell in row.items()
        ]
        return element("ComposedBlock", {"ID": name, **_place(block.box), "TYPE": "table"}, cells)
    lines = [_line(line, f"{name}l{number}") for number, line in enumerate(block.lines, 1)]
    return element(
        "TextBlock", {**_common(block, name), "ROTATION": tilt(block.rotation, skew) or None}, lines
    )


def _line(line: Line, name: str) -> str:
    # A TextLine must hold a String, so a line without words gets one of its own size.
    words: tuple[Word | Line, ...] = line.words or (line,)
    strings = [_string(word, f"{name}w{number}") for number, word in enumerate(words, 1)]
    direction = "ttb" if line.vertical else "rtl" if is_right_to_left(line) else "ltr"
    return element("TextLine", {**_common(line, name), "BASEDIRECTION": direction}, ["<SP/>\n".join(strings)])


def _string(word: Word | Line, name: str) -> str:
    if not isinstance(word, ReadWord):
        return element("String", {**_common(word, name), "CONTENT": "", "WC": word.confidence}, _other(word))
    rating = "" if word.confidence is None else f'<?scriptnet confidence="{word.confidence}"?>'
    reading = {"CONTENT": word.text, "WC": word.text_confidence}
    return element("String", {**_common(word, name), **reading}, (_other(word) or "") + rating or None)


def _other(label: Label) -> str | None:
    """No attribute is free for it, and `LANG` must show no code that was not asked for."""
    return label.other and f'<?scriptnet other="{text(label.other)}"?>'


def _common(part: TextBlock | Line | Word, name: str) -> dict[str, object]:
    return {"ID": name, **_place(part.box), "LANG": tag_of(part), "TAGREFS": part.style}


def _place(box: Box) -> dict[str, int]:
    left, top, right, bottom = box
    return {"HPOS": left, "VPOS": top, "WIDTH": right - left, "HEIGHT": bottom - top}


FORMAT = Format(suffix=".xml", page=_page, head=_opening(None), opening=_opening, tail="</Layout>\n</alto>\n")
