"""The fonts and word lists that rendering draws on."""

import logging
import zlib
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import islice
from random import Random

from scriptnet.errors import UsageError
from scriptnet.results import Style
from scriptnet.scripts import COMMON, UNKNOWN
from scriptnet.synthesis import vocabulary
from scriptnet.synthesis.assets import HOW_TO_GATHER
from scriptnet.synthesis.fonts.checking import draws_its_letters
from scriptnet.synthesis.fonts.finding import Font, find_fonts, uses_system_fonts
from scriptnet.synthesis.fonts.shaping import Face
from scriptnet.synthesis.settings import Sources, Split
from scriptnet.synthesis.vocabulary import Vocabulary

log = logging.getLogger(__name__)

MIN_COVERAGE = 0.97
# Families a script. Checking each of a designer's thousands would take minutes; with few, a model
# learns those faces rather than the script.
_MOST_INSTALLED, _TOO_FEW = 60, 4
# How often a family of each kind is picked, against a text family.
_KIND_WEIGHTS: dict[str, dict[str, float]] = {
    "plain": {"text": 1},
    "print": {"text": 1, "display": 0.35},
    "hand": {"text": 1, "display": 0.5, "hand": 6},
}


class Library:
    """The fonts of one split and the word lists, loaded as they are needed."""

    def __init__(self, sources: Sources, split: Split) -> None:
        self.sources, self.split = sources, split
        self.fonts = [
            f
            for f in find_fonts(sources)
            if f.is_held_out(sources) == (split == "held_out") and f.emphasis(sources)
        ]
        self._listed = vocabulary.listed_scripts(sources)
        self._vocabularies: dict[str, Vocabulary] = {}
        self._families: dict[str, dict[str, list[Font]]] = {}
        self._faces: dict[tuple[Font, str], Face] = {}
        self._odds = cache(self._weigh)

    def vocabulary(self, script: str) -> Vocabulary:
        if script not in self._vocabularies:
            self._vocabularies[script] = vocabulary.load_vocabulary(self.sources, script)
        return self._vocabularies[script]

    def families(self, script: str) -> dict[str, list[Font]]:
        if script not in self._families:
            words, found = self.vocabulary(script), defaultdict(list)
            for font in self.fonts:
                if (
                    ord(words.letters[0]) in font.characters
                    and words.coverage(font.characters) >= MIN_COVERAGE
                ):
                    found[font.family].append(font)
            installed = sorted(
                (fonts for fonts in found.values() if fonts[0].installed), key=self._preference
            )
            given = (fonts for fonts in found.values() if not fonts[0].installed)
            self._families[script] = {
                fonts[0].family: fonts
                for group, most in ((given, None), (installed, _MOST_INSTALLED))
                for fonts in islice((f for f in group if draws_its_letters(f[0], words.letters)), most)
            }
        return self._families[script]

    def _preference(self, family: list[Font]) -> tuple[float, int]:
        """Emphasised families first, and then a fixed choice from the whole alphabet."""
        return -family[0].emphasis(self.sources), zlib.crc32(family[0].family.encode())

    def check(self, labels: Iterable[str]) -> None:
        """Name everything that is missing for these labels at once, before any work starts."""
        labels = set(labels)
        scripts = labels - {COMMON, UNKNOWN} | ({"Latn"} if COMMON in labels else set())
        faults = []
        for script in sorted(scripts | (set(self.sources.others) if UNKNOWN in labels else set())):
            try:
                self.vocabulary(script)
                # A split needs fonts for only some of the scripts that stand for Zzzz.
                if script in scripts:
                    self._odds(script, "print", False)
            except UsageError as error:
                faults.append(str(error))
        if faults:
            raise UsageError("\n".join(faults))
        if uses_system_fonts(self.sources):
            _say_once(self._describe_stand_ins(sorted(scripts)))

    def _describe_stand_ins(self, scripts: list[str]) -> str:
        lines = [f"using this system's fonts, as {self.sources.assets} lacks gathered ones; {HOW_TO_GATHER}"]
        for script in scripts:
            taken = sorted(family for family, fonts in self.families(script).items() if fonts[0].installed)
            lines += [f"  {script}: {', '.join(taken)}"] if taken else []
        if few := [f"{s} ({len(self.families(s))})" for s in scripts if len(self.families(s)) < _TOO_FEW]:
            lines.append(f"too few font families to stand for the script: {', '.join(few)}")
        return "\n".join(lines)

    def can_draw(self, label: str) -> bool:
        scripts = {COMMON: ["Latn"], UNKNOWN: list(self.sources.others)}.get(label, [label])
        return any(script in self._listed and self.families(script) for script in scripts)

    def face(self, font: Font, script: str) -> Face:
        if (font, script) not in self._faces:
            self._faces[font, script] = Face(font, "".join(self.vocabulary(script).letters[:9]))
        return self._faces[font, script]

    def pick(self, script: str, rng: Random, style: Style, italic: bool | None, plain: bool) -> Face:
        """A family is drawn first, so that having many weights does not favour it."""
        fonts = rng.choices(*self._odds(script, style, plain))[0]
        if style == "hand":  # the skeleton of a heavy face loses its letters' details
            fonts = [min(fonts, key=lambda font: (font.italic, abs(font.weight - 370), len(font.path.name)))]
        slanted = rng.random() < 0.25 and not plain if italic is None else italic
        return self.face(rng.choice([f for f in fonts if f.italic == slanted] or fonts), script)

    def _weigh(self, script: str, style: Style, plain: bool) -> tuple[list[list[Font]], list[float] | None]:
        families = list(self.families(script).values())
        if not families:
            which = "held-out font" if self.split == "held_out" else "font"
            raise UsageError(
                f"no {which} covers {script}; {HOW_TO_GATHER}, "
                "or see sources.font_folders and sources.held_out"
            )
        kinds = _KIND_WEIGHTS["plain" if plain and style == "print" else style]
        weights = [kinds.get(first.kind, 0) * first.emphasis(self.sources) for first, *_ in families]
        if style == "hand" and script == "Latn":
            # Latin handwriting differs most from its print, and has fonts enough to show how.
            weights = [
                w if first.kind == "hand" else w / 4 for w, (first, *_) in zip(weights, families, strict=True)
            ]
        return families, weights if any(weights) else None


@cache
def _say_once(message: str) -> None:
    log.warning("%s", message)
