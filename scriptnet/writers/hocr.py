"""hOCR 1.2, well-formed both as XML and as HTML. `lang` holds a tag such as `und-Knda`."""

from scriptnet import __version__
from scriptnet.results import Box, Label, Line, Page, Word
from scriptnet.writers.blocks import TableBlock, TextBlock, blocks, text_block
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import as_stored, is_right_to_left
from scriptnet.writers.markup import XML_DECLARATION, element, text
from scriptnet.writers.transcript import ReadWord, tag_of, text_of

_CAPABILITIES = "ocr_page ocr_carea ocr_table ocr_par ocr_line ocrx_word ocrp_lang ocrp_dir"
_HEAD = f"""{XML_DECLARATION}<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
 <title>Scripts found by scriptnet</title>
 <meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
 <meta name="ocr-system" content="scriptnet {__version__}"/>
 <meta name="ocr-capabilities" content="{_CAPABILITIES}"/>
</head>
<body>
"""
# hOCR parsers split a title at semicolons, and its strings have no way to hold a quote.
_PERCENT = str.maketrans({";": "%3B", '"': "%22", "%": "%25"})


def _page(page: Page, place: int, _picture: bytes | None) -> str:
    page = as_stored(page)
    name = page.source.translate(_PERCENT) if ";" in page.source or '"' in page.source else page.source
    properties = [
        f'image "{name}"',
        f"bbox 0 0 {page.width} {page.height}",
        f"ppageno {place}",
        f"x_sourcepage {page.page}",
    ]
    if page.dpi:
        properties.append(f"scan_res {round(page.dpi)} {round(page.dpi)}")
    areas = [_area(block, f"{place + 1}_{n}", page) for n, block in enumerate(blocks(page), 1)]
    return element("div", _attributes("ocr_page", f"page_{place + 1}", page, properties), areas)


def _area(block: TextBlock | TableBlock, name: str, page: Page) -> str:
    if isinstance(block, TableBlock):
        rows = [_row(row, f"{name}_r{number}", page) for number, row in enumerate(block.rows, 1)]
        return element("div", {"class": "ocr_table", "id": f"table_{name}", "title": _bbox(block.box)}, rows)
    attributes = _attributes("ocr_carea", f"block_{name}", block, [_bbox(block.box)])
    return element("div", attributes, [_paragraph(block, name)])


def _row(row: dict[int, TextBlock], name: str, page: Page) -> str:
    """hOCR has no class for a row or a cell. As an area and its paragraphs, every reader finds their text."""
    cells = [_paragraph(cell, f"{name}c{column + 1}") for column, cell in row.items()]
    whole = text_block([line for cell in row.values() for line in cell.lines], page)
    return element("div", _attributes("ocr_carea", f"block_{name}", whole, [_bbox(whole.box)]), cells)


def _paragraph(block: TextBlock, name: str) -> str:
    lines = [_line(line, f"{name}_{number}", block.rotation) for number, line in enumerate(block.lines, 1)]
    return element("p", _attributes("ocr_par", f"par_{name}", block, [_bbox(block.box)]), lines)


def _line(line: Line, name: str, angle: int) -> str:
    words = [_word(word, f"word_{name}_{number}") for number, word in enumerate(line.words, 1)]
    properties = [_bbox(line.box), f"textangle {angle}"] if angle else [_bbox(line.box)]
    style = {"style": "writing-mode: vertical-rl" if line.vertical else None}
    return element("span", _attributes("ocr_line", f"line_{name}", line, properties) | style, words)


def _word(word: Word, name: str) -> str:
    properties = [_bbox(word.box)]
    if isinstance(word, ReadWord) and word.text_confidence is not None:
        properties.append(f"x_wconf {round(100 * word.text_confidence)}")
    return element("span", _attributes("ocrx_word", name, word, properties), text(text_of(word) or ""))


def _bbox(box: Box) -> str:
    return "bbox {} {} {} {}".format(*box)


def _attributes(kind: str, name: str, label: Label, properties: list[str]) -> dict[str, object]:
    if label.confidence is not None:
        # Where a word has text, `x_wconf` rates that.
        key = "x_wconf" if kind == "ocrx_word" and text_of(label) is None else "x_scriptconf"
        properties = [*properties, f"{key} {round(100 * label.confidence)}"]
    if label.other:
        properties = [*properties, f"x_otherscript {label.other}"]
    return {
        "class": kind,
        "id": name,
        "lang": tag_of(label),
        "dir": "rtl" if is_right_to_left(label) else "ltr",
        "title": "; ".join(properties),
    }


FORMAT = Format(suffix=".hocr", page=_page, head=_HEAD, tail="</body>\n</html>\n")
