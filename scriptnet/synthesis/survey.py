"""Shows which scripts each font family really covers, in words and in contact sheets."""

from collections import defaultdict
from pathlib import Path
from random import Random

from PIL import Image, ImageDraw

from scriptnet import outputs
from scriptnet.synthesis.drawing.press import Press
from scriptnet.synthesis.fonts.finding import Font
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.shaping import Ink
from scriptnet.synthesis.settings import Sources
from scriptnet.synthesis.vocabulary import listed_scripts

_CELL = (400, 110)
_COLUMNS = 4
_TRIALS = 20


def survey(sources: Sources, scripts: list[str] | None, sheets: Path | None) -> dict[str, list[str]]:
    """For each family, the scripts of which it sets most words with no missing glyph or dotted circle."""
    if sheets:
        outputs.claim_folder(
            sheets, [f"{s}.png" for s in scripts or listed_scripts(sources)], option="--sheets"
        )
    libraries = (Library(sources, "train"), Library(sources, "held_out"))
    covered: dict[str, list[str]] = defaultdict(list)
    if scripts is None:
        covered.update({_title(font, sources): [] for library in libraries for font in library.fonts})
    for script in scripts or listed_scripts(sources):
        specimens = {}
        for library in libraries:
            for fonts in library.families(script).values():
                font = min(fonts, key=lambda font: font.italic)
                if ink := _specimen(library, font, script):
                    specimens[_title(font, sources)] = ink
                    covered[_title(font, sources)].append(script)
        if sheets and specimens:
            with outputs.writing(sheets / f"{script}.png") as part:
                _contact_sheet(specimens).save(part)
    return dict(sorted(covered.items()))


def _title(font: Font, sources: Sources) -> str:
    return f"{font.family} ({font.kind}{', held out' if font.is_held_out(sources) else ''})"


def _specimen(library: Library, font: Font, script: str) -> Ink | None:
    rng, face, words = Random(0), library.face(font, script), library.vocabulary(script)
    trials = sorted((words.word(rng) for _ in range(_TRIALS)), key=len, reverse=True)
    shaped = [result[0] for word in trials if (result := face.shape(word))]
    return Press().draw(shaped[0], rng) if len(shaped) > _TRIALS / 2 else None


def _contact_sheet(specimens: dict[str, Ink]) -> Image.Image:
    width, height = _CELL
    sheet = Image.new("L", (width * _COLUMNS, height * -(-len(specimens) // _COLUMNS)), 255)
    for number, (title, ink) in enumerate(specimens.items()):
        x, y = number % _COLUMNS * width, number // _COLUMNS * height
        sheet.paste(Image.fromarray(255 - ink.mask[: height - 20, :width]), (x, y + 20))
        ImageDraw.Draw(sheet).text((x + 4, y + 2), title, 90, font_size=15)
    return sheet
