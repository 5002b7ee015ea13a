"""A picture of a page with its words coloured by script and its warnings framed, above a legend."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO
from itertools import cycle
from statistics import median

from PIL import Image, ImageColor, ImageDraw, ImageFont, ImageStat

from scriptnet.reading import Scan
from scriptnet.results import Page
from scriptnet.scripts import describe
from scriptnet.writers import palette, pictures
from scriptnet.writers.geometry import finest_with_turns, upright_box

_LONGEST_SIDE = 4000
_NARROWEST = 320
_TINT_OPACITY = 44  # of 255
_LIGHT_PAPER = 180  # the grey level above which every colour shows unaided

_Rectangle = tuple[float, float, float, float]


@dataclass(frozen=True)
class _Marker:
    colour: str
    dashes: tuple[float, ...]


_Mark = tuple[_Marker, _Rectangle, int]  # with its place, and the turn that its text still needs


def png(page: Page, scan: Scan) -> bytes:
    """The scan lies as it came, at the top left. Without words, lines are coloured."""
    markers = {
        script: _Marker(colour, dashes)
        for (script, colour), dashes in zip(palette.colours(page).items(), cycle(palette.DASHES))
    }
    # Drawn upright and turned back, so that underlines run under the text.
    image = pictures.shown(scan, _LONGEST_SIDE).rotate(-page.rotation, expand=True).convert("RGB")
    marks = [
        (markers[part.other or part.script], _scaled(upright_box(part.box, page), *image.size), turn)
        for part, turn in finest_with_turns(page)
    ]
    heights = [box[2] - box[0] if turn % 180 else box[3] - box[1] for _, box, turn in marks]
    thickness = max(2, round(median(heights or [0]) / 9))
    _mark(image, marks, thickness)
    for warning in page.warnings:
        if warning.box:
            box = _scaled(upright_box(warning.box, page), *image.size)
            _frame(image, box, max(thickness, max(image.size) // 600))
    image = image.rotate(page.rotation, expand=True)

    warnings = Counter(warning.code for warning in page.warnings)
    legend = _legend(markers, palette.counts(page), warnings, max(image.width, _NARROWEST))
    picture = Image.new("RGB", (legend.width, image.height + legend.height), "white")
    picture.paste(image)
    picture.paste(legend, (0, image.height))
    buffer = BytesIO()
    picture.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()


def _scaled(box: _Rectangle, width: int, height: int) -> _Rectangle:
    return box[0] * width, box[1] * height, box[2] * width, box[3] * height


def _mark(image: Image.Image, marks: Sequence[_Mark], thickness: int) -> None:
    dark = [ImageStat.Stat(image.crop(box).convert("L")).median[0] < _LIGHT_PAPER for _, box, _ in marks]
    pen = ImageDraw.Draw(image, "RGBA")
    for marker, box, _ in marks:
        pen.rectangle(box, (*ImageColor.getrgb(marker.colour), _TINT_OPACITY))
    # Underlines come last, or the next line's tint would cover them. Dark paper gives them a white edge.
    for (marker, box, turn), is_dark in zip(marks, dark, strict=True):
        dashes = _underline(box, turn, marker.dashes, thickness)
        for left, top, right, bottom in dashes if is_dark else ():
            pen.rectangle((left - 1, top - 1, right + 1, bottom + 1), (255, 255, 255, 200))
        for dash in dashes:
            pen.rectangle(dash, marker.colour)


def _underline(box: _Rectangle, turn: int, dashes: Sequence[float], thickness: int) -> list[_Rectangle]:
    left, top, right, bottom = box
    near = {0: bottom + 1, 90: right + 1, 180: top - 1 - thickness, 270: left - 1 - thickness}[turn]
    far = near + thickness - 1
    start, stop = (top, bottom) if turn % 180 else (left, right)
    pieces = []
    lengths = cycle(dashes)
    while start < stop:
        end = start + next(lengths) * thickness
        last = min(end - 1, stop)
        pieces.append((near, start, far, last) if turn % 180 else (start, near, last, far))
        start = end + next(lengths) * thickness
    return pieces


def _frame(image: Image.Image, box: _Rectangle, thickness: int) -> None:
    """Hatched, so that it differs from a script's tint by more than its colour."""
    left, top, right, bottom = map(round, box)
    width, height = max(right - left, 1), max(bottom - top, 1)
    hatching = Image.new("1", (width, height))
    pen = ImageDraw.Draw(hatching)
    for start in range(0, width + height, 10 * thickness):
        pen.line((start, 0, start - height, height), 1, max(1, thickness // 3))
    pen.rectangle((0, 0, width - 1, height - 1), outline=1, width=thickness)
    image.paste("white", (left + 1, top + 1), hatching)  # for red and dark pages
    image.paste(palette.WARNING_COLOUR, (left, top), hatching)


def _legend(
    markers: dict[str, _Marker], counts: Counter[str], warnings: Counter[str], width: int
) -> Image.Image:
    size = max(14, width // 48)
    font = ImageFont.load_default(size)
    swatch, row = 3 * size, 2 * size
    entries = []
    x = y = size
    counts = counts + warnings
    for code in *markers, *warnings:
        # The built-in font has no accented letters.
        name = describe(code).name if code in markers and describe(code).name.isascii() else code
        count = f"  {counts[code]}" if counts[code] else ""
        length = round(swatch + font.getlength(name + count))
        if x > size and x + length > width - size:
            x, y = size, y + row
        entries.append((code, name, count, x, y))
        x += length + round(1.5 * size)

    legend = Image.new("RGB", (width, y + row), "white")
    pen = ImageDraw.Draw(legend)
    pen.line((0, 0, width, 0), fill="#CCCCCC", width=max(1, size // 8))
    for code, name, count, x, y in entries:
        right = x + swatch - 0.6 * size
        if code in markers:
            _mark(legend, [(markers[code], (x, y, right, y + 0.8 * size), 0)], size // 5)
        else:
            _frame(legend, (x, y, right, y + size), size // 7)
        pen.text((x + swatch, y - size // 12), name, fill="#1A1A1A", font=font)
        pen.text((x + swatch + font.getlength(name), y - size // 12), count, fill="#666666", font=font)
    return legend
