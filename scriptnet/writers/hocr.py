"""hOCR 1.2, well-formed both as XML and as HTML. `lang` holds a tag such as `und-Knda`."""

from scriptnet import __version__
from scriptnet.results import Label, Line, Page, Word
from scriptnet.writers.format import Format
from scriptnet.writers.geometry import Block, as_stored, blocks, is_right_to_left
from scriptnet.writers.markup import XML_DECLARATION, element

_HEAD = f"""{XML_DECLARATION}<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
 <title>Scripts found by scriptnet</title>
 <meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
 <meta name="ocr-system" content="scriptnet {__version__}"/>
 <meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_lang ocrp_dir"/>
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
    areas = [_area(block, f"{place + 1}_{n}") for n, block in enumerate(blocks(page), 1)]
    return element("div", _attributes("ocr_page", f"page_{place + 1}", page, properties), areas)


def _area(block: Block, name: str) -> str:
    lines = [_line(line, f"{name}_{number}", block.rotation) for number, line in enumerate(block.lines, 1)]
    paragraph = element("p", _attributes("ocr_par", f"par_{name}", block, [_bbox(block)]), lines)
    return element("div", _attributes("ocr_carea", f"block_{name}", block, [_bbox(block)]), [paragraph])


def _line(line: Line, name: str, angle: int) -> str:
    words = [
        element("span", _attributes("ocrx_word", f"word_{name}_{number}", word, [_bbox(word)]), "")
        for number, word in enumerate(line.words, 1)
    ]
    properties = [_bbox(line), f"textangle {angle}"] if angle else [_bbox(line)]
    return element("span", _attributes("ocr_line", f"line_{name}", line, properties), words)


def _bbox(part: Block | Line | Word) -> str:
    return "bbox {} {} {} {}".format(*part.box)


def _attributes(kind: str, name: str, label: Label, properties: list[str]) -> dict[str, object]:
    if label.confidence is not None:
        key = "x_wconf" if kind == "ocrx_word" else "x_scriptconf"
        properties = [*properties, f"{key} {round(100 * label.confidence)}"]
    if label.other:
        properties = [*properties, f"x_otherscript {label.other}"]
    return {
        "class": kind,
        "id": name,
        "lang": f"und-{label.script}",
        "dir": "rtl" if is_right_to_left(label) else "ltr",
        "title": "; ".join(properties),
    }


FORMAT = Format(suffix=".hocr", page=_page, head=_HEAD, tail="</body>\n</html>\n")
