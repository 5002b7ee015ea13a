"""A page's text as an invisible PDF page, for OCRmyPDF to lay over the scan."""

from io import BytesIO
from math import cos, radians, sin
from pathlib import Path
from unicodedata import bidirectional

import numpy as np
import pikepdf

from scriptnet.arrays import Grey
from scriptnet.ocr import tesseract
from scriptnet.ocr.strips import LevelPage
from scriptnet.writers.geometry import reading_turn
from scriptnet.writers.transcript import ReadLine, ReadPage

_ADVANCE = 0.5  # of every character in Tesseract's font, in ems


def write(page: ReadPage, grey: Grey, points: tuple[float, float], language: str, path: Path) -> None:
    """`points` is the page's width and height; `language` is any that is installed."""
    # Tesseract's empty page brings a font without glyphs that maps every character to itself.
    with pikepdf.open(BytesIO(tesseract.empty_pdf(language))) as pdf:
        sheet = pdf.pages[0]
        (font,) = sheet.Resources.Font.keys()
        turns = [reading_turn(line, page) for line in page.lines]
        levels = {turn: LevelPage(page, grey, turn) for turn in set(turns)}
        operators = [f"q {points[0] / grey.shape[1]:f} 0 0 {-points[1] / grey.shape[0]:f} 0 {points[1]:f} cm"]
        for line, turn in zip(page.lines, turns, strict=True):
            angle = radians(turn + page.skew)
            turning = f"{cos(angle):f} {-sin(angle):f} {sin(angle):f} {cos(angle):f} 0 0 cm"
            operators += [f"q {turning}", _line(line, levels[turn], font), "Q"]
        operators.append("Q")
        sheet.MediaBox = pikepdf.Array([0, 0, *points])
        sheet.Contents = pdf.make_stream("\n".join(operators).encode())
        pdf.save(path)


def _line(line: ReadLine, level: LevelPage, font: str) -> str:
    boxes = np.array([level.box(word) for word in line.words])
    top, bottom = np.median(boxes[:, 1::2], axis=0)
    size = max(bottom - top, 1)
    operators = [f"BT 3 Tr {font} {size:f} Tf"]
    for word, (left, _, right, _) in zip(line.words, boxes, strict=True):
        if word.language is None:
            continue
        # Readers guess where words end unless spaces are written. Right-to-left words are mirrored,
        # as Tesseract writes them, and may have a neighbour that runs the other way at either end.
        if any(bidirectional(character) in ("R", "AL") for character in word.text):
            way, start, text = -1, right, f" {word.text} "
        else:
            way, start, text = 1, left, f"{word.text} "
        # Most of the last space lies beyond the word.
        step = max(right - left, 1) / (len(text.encode("utf-16-be")) / 2 - 0.75)
        placing = f"{way} 0 0 -1 {start:f} {bottom:f} Tm {100 * step / (_ADVANCE * size):f} Tz"
        operators.append(f"{placing} <{text.encode('utf-16-be').hex()}> Tj")
    return "\n".join([*operators, "ET"])
