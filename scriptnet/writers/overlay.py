"""A picture of a page with its words coloured by script, above a legend."""

from collections import Counter
from itertools import cycle
from statistics import median

from PIL import Image, ImageChops, ImageColor, ImageDraw, ImageFont

from scriptnet.arrays import Grey
from scriptnet.results import Page
from scriptnet.scripts import describe
from scriptnet.writers.geometry import finest, upright_box
from scriptnet.writers.pictures import shrunk

_LONGEST_SIDE = 4000
_NARROWEST = 320
_TINT = 0.24
# No palette keeps eleven colours apart for every eye, so each script on a page also gets its own
# underline: lengths of ink and gap in turn, in units of the line's thickness.
_DASHES = (
    (1000, 0),
    (3, 1.2),
    (1, 1),
    (4, 1, 1, 1),
    (1, 3),
    (8, 2),
    (1, 1, 1, 3),
    (3, 4),
    (4, 1, 1, 1, 1, 1),
    (1, 1, 1, 1, 1, 4),
    (3, 1, 3, 4),
    (3, 1, 3, 1, 1, 1),
    (1, 6),
)

_Rectangle = tuple[float, float, float, float]
_Dashes = tuple[float, ...]


def draw(page: Page, grey: Grey) -> Image.Image:
    """The scan lies as it came, at the top left. Without words, lines are coloured."""
    parts = finest(page.lines)
    counts = Counter(part.script for part in parts)
    scripts = [script for script, _ in counts.most_common()] or list(page.shares) or [page.script]
    dashes: dict[str, _Dashes] = dict(zip(scripts, cycle(_DASHES)))

    # Drawn upright and turned back, so that underlines run under the text.
    scan = shrunk(grey, _LONGEST_SIDE).rotate(-page.rotation, expand=True).convert("RGB")
    marks = Image.new("RGB", scan.size, "white")
    boxes = [_scaled(upright_box(part.box, page), *scan.size) for part in parts]
    thickness = max(2, round(median([bottom - top for _, top, _, bottom in boxes] or [0]) / 9))
    _mark(marks, [(part.script, box) for part, box in zip(parts, boxes, strict=True)], dashes, thickness)
    scan = ImageChops.multiply(scan, marks).rotate(page.rotation, expand=True)

    legend = _legend(dashes, counts, max(scan.width, _NARROWEST))
    picture = Image.new("RGB", (legend.width, scan.height + legend.height), "white")
    picture.paste(scan)
    picture.paste(legend, (0, scan.height))
    return picture


def _scaled(box: _Rectangle, width: int, height: int) -> _Rectangle:
    return box[0] * width, box[1] * height, box[2] * width, box[3] * height


def _mark(
    image: Image.Image, boxes: list[tuple[str, _Rectangle]], dashes: dict[str, _Dashes], thickness: int
) -> None:
    pen = ImageDraw.Draw(image)
    pad = thickness // 2 + 1
    for script, (left, top, right, bottom) in boxes:
        colour = ImageColor.getrgb(describe(script).colour)
        tint = tuple(round(255 - (255 - channel) * _TINT) for channel in colour)
        pen.rectangle((left - pad, top - pad, right + pad, bottom + pad), fill=tint)
    # Underlines come last, or the next line's tint would cover them.
    for script, (left, _, right, bottom) in boxes:
        lengths = cycle(dashes[script])
        start, stop, top = left - pad, right + pad, bottom + pad
        while start < stop:
            end = start + next(lengths) * thickness
            pen.rectangle((start, top, min(end - 1, stop), top + thickness - 1), fill=describe(script).colour)
            start = end + next(lengths) * thickness


def _legend(dashes: dict[str, _Dashes], counts: Counter[str], width: int) -> Image.Image:
    size = max(14, width // 48)
    font = ImageFont.load_default(size)
    swatch, row = 3 * size, 2 * size
    entries = []
    x = y = size
    for script in dashes:
        # The built-in font has no accented letters.
        name = describe(script).name if describe(script).name.isascii() else script
        count = f"  {counts[script]}" if counts else ""
        length = round(swatch + font.getlength(name + count))
        if x > size and x + length > width - size:
            x, y = size, y + row
        entries.append((script, name, count, x, y))
        x += length + round(1.5 * size)

    legend = Image.new("RGB", (width, y + row), "white")
    pen = ImageDraw.Draw(legend)
    pen.line((0, 0, width, 0), fill="#CCCCCC", width=max(1, size // 8))
    for script, name, count, x, y in entries:
        _mark(legend, [(script, (x, y, x + swatch - 0.6 * size, y + 0.8 * size))], dashes, size // 6)
        pen.text((x + swatch, y - size // 12), name, fill="#1A1A1A", font=font)
        pen.text((x + swatch + font.getlength(name), y - size // 12), count, fill="#666666", font=font)
    return legend
