"""A picture of a page with its words coloured by script and its warnings framed, above a legend."""

from collections import Counter
from itertools import cycle
from statistics import median

from PIL import Image, ImageChops, ImageColor, ImageDraw, ImageFont

from scriptnet.arrays import Grey
from scriptnet.results import Page
from scriptnet.scripts import describe
from scriptnet.writers.geometry import finest_with_turns, upright_box
from scriptnet.writers.pictures import shrunk

_LONGEST_SIDE = 4000
_NARROWEST = 320
_TINT = 0.24
_ALARM = "#D7191C"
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
_Mark = tuple[str, _Rectangle, int]  # a script, its place, and the turn that its text still needs


def draw(page: Page, grey: Grey) -> Image.Image:
    """The scan lies as it came, at the top left. Without words, lines are coloured."""
    parts = finest_with_turns(page)
    counts = Counter(part.other or part.script for part, _ in parts)
    scripts = [script for script, _ in counts.most_common()] or list(page.shares) or [page.script]
    dashes: dict[str, _Dashes] = dict(zip(scripts, cycle(_DASHES)))

    # Drawn upright and turned back, so that underlines run under the text.
    scan = shrunk(grey, _LONGEST_SIDE).rotate(-page.rotation, expand=True).convert("RGB")
    tints = Image.new("RGB", scan.size, "white")
    marks = [
        (part.other or part.script, _scaled(upright_box(part.box, page), *scan.size), turn)
        for part, turn in parts
    ]
    heights = [box[2] - box[0] if turn % 180 else box[3] - box[1] for _, box, turn in marks]
    thickness = max(2, round(median(heights or [0]) / 9))
    _mark(tints, marks, dashes, thickness)
    for warning in page.warnings:
        if warning.box:
            box = _scaled(upright_box(warning.box, page), *scan.size)
            _frame(tints, box, max(thickness, max(scan.size) // 600))
    scan = ImageChops.multiply(scan, tints).rotate(page.rotation, expand=True)

    warnings = Counter(warning.code for warning in page.warnings)
    legend = _legend(dashes, counts, warnings, max(scan.width, _NARROWEST))
    picture = Image.new("RGB", (legend.width, scan.height + legend.height), "white")
    picture.paste(scan)
    picture.paste(legend, (0, scan.height))
    return picture


def _scaled(box: _Rectangle, width: int, height: int) -> _Rectangle:
    return box[0] * width, box[1] * height, box[2] * width, box[3] * height


def _mark(image: Image.Image, marks: list[_Mark], dashes: dict[str, _Dashes], thickness: int) -> None:
    pen = ImageDraw.Draw(image)
    pad = thickness // 2 + 1
    for script, (left, top, right, bottom), _ in marks:
        colour = ImageColor.getrgb(describe(script).colour)
        tint = tuple(round(255 - (255 - channel) * _TINT) for channel in colour)
        pen.rectangle((left - pad, top - pad, right + pad, bottom + pad), fill=tint)
    # Underlines come last, or the next line's tint would cover them.
    for script, (left, top, right, bottom), turn in marks:
        before = pad + thickness - 1
        foot = {0: bottom + pad, 90: right + pad, 180: top - before, 270: left - before}[turn]
        start, stop = (top - pad, bottom + pad) if turn % 180 else (left - pad, right + pad)
        lengths = cycle(dashes[script])
        while start < stop:
            end = start + next(lengths) * thickness
            ends = (start, foot), (min(end - 1, stop), foot + thickness - 1)
            pen.rectangle(
                [corner[::-1] if turn % 180 else corner for corner in ends], describe(script).colour
            )
            start = end + next(lengths) * thickness


def _frame(image: Image.Image, box: _Rectangle, thickness: int) -> None:
    """Hatched, so that it differs from a script's tint by more than its colour."""
    left, top, right, bottom = map(round, box)
    width, height = max(right - left, 1), max(bottom - top, 1)
    hatching = Image.new("1", (width, height))
    pen = ImageDraw.Draw(hatching)
    for start in range(0, width + height, 6 * thickness):
        pen.line((start, 0, start - height, height), 1, max(1, thickness // 3))
    pen.rectangle((0, 0, width - 1, height - 1), outline=1, width=thickness)
    image.paste(_ALARM, (left, top), hatching)


def _legend(
    dashes: dict[str, _Dashes], counts: Counter[str], warnings: Counter[str], width: int
) -> Image.Image:
    size = max(14, width // 48)
    font = ImageFont.load_default(size)
    swatch, row = 3 * size, 2 * size
    entries = []
    x = y = size
    counts = counts + warnings
    for code in *dashes, *warnings:
        # The built-in font has no accented letters.
        name = describe(code).name if code in dashes and describe(code).name.isascii() else code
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
        if code in dashes:
            _mark(legend, [(code, (x, y, right, y + 0.8 * size), 0)], dashes, size // 6)
        else:
            _frame(legend, (x, y, right, y + size), size // 7)
        pen.text((x + swatch, y - size // 12), name, fill="#1A1A1A", font=font)
        pen.text((x + swatch + font.getlength(name), y - size // 12), count, fill="#666666", font=font)
    return legend
