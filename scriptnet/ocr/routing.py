"""Sending each run of words to the Tesseract model for its script."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.ocr import rereading, tesseract
from scriptnet.ocr.languages import script_of
from scriptnet.ocr.strips import LevelPage, Strip
from scriptnet.results import Box, Label, Line, Page, Word
from scriptnet.scripts import COMMON
from scriptnet.tesseract_names import vertical_model
from scriptnet.writers.geometry import is_right_to_left, reading_turn
from scriptnet.writers.transcript import ReadLine, ReadPage, ReadWord

_DOUBTFUL = 0.8  # the confidence in a word's script below which other languages are tried
_RIVALS = 2
# Gaps that end a run, in heights of its words. Tesseract sees dashes and signs in a long blank.
_WIDE = 2.0
# Its spaces mean nothing in these scripts, where it parts syllables or dictionary words, so ours are used.
_SPACES = {"Hani": 1.0, "Jpan": 1.0} | dict.fromkeys(("Kore", "Thai", "Laoo", "Khmr", "Mymr", "Tibt"), 0.0)

Levels = dict[int, LevelPage]  # by the turn that lays a line across the page


@dataclass
class _Run:
    """Words that lie side by side on a line and share a language."""

    language: str | None
    words: list[Word]
    whole: bool  # it is one word, however Tesseract parts it
    read: list[ReadWord] = field(default_factory=list)


def transcribe(
    page: Page,
    grey: Grey,
    chosen: dict[str, str | None],
    deadline: float | None = None,
    checked: bool = False,
) -> ReadPage:
    """Words are split as Tesseract splits them, and lines in which it finds no text are dropped.

    `chosen` is what `Languages.for_page` gives. Past `deadline`, of `time.monotonic`, it fails.
    If a person has `checked` the page, no word's script is doubted.
    """
    levels = {turn: LevelPage(page, grey, turn) for turn in {reading_turn(line, page) for line in page.lines}}
    settled = {} if checked else _settle_doubts(page, levels, chosen, deadline)
    runs = [_runs(line, levels[reading_turn(line, page)], chosen, settled) for line in page.lines]

    work: dict[str, list[tuple[_Run, Strip]]] = defaultdict(list)
    for line, its_runs in zip(page.lines, runs, strict=True):
        for run in its_runs:
            if run.language is None:
                run.read = [ReadWord(**vars(word)) for word in sorted(run.words, key=line.words.index)]
            else:
                work[run.language].append((run, levels[reading_turn(line, page)].cut(run.words, line)))
    for language, pieces in work.items():
        latin = language in (chosen.get("Latn"), chosen.get(COMMON))
        found = rereading.read([strip for _, strip in pieces], language, latin, deadline)
        for (run, strip), tokens in zip(pieces, found, strict=True):
            run.read = _words(tokens, strip, page, run)

    lines = (
        ReadLine(**_fields(line, words=tuple(word for run in its_runs for word in run.read)))
        for line, its_runs in zip(page.lines, runs, strict=True)
    )
    return ReadPage(**_fields(page, lines=tuple(line for line in lines if line.words)))


def _settle_doubts(
    page: Page, levels: Levels, chosen: dict[str, str | None], deadline: float | None
) -> dict[Word, str]:
    """The language for each word of doubtful script, from reading it alone with the page's main ones too.

    Tesseract is often sure of nonsense in the wrong script, so the odds of the script weigh in.
    """
    main = [*dict.fromkeys(name for script, name in chosen.items() if name and script != COMMON)][:_RIVALS]
    trials: dict[str, list[tuple[Word, Grey]]] = defaultdict(list)
    for line in (line for line in page.lines if not line.vertical):
        for word in line.words:
            own = chosen.get(script_of(word, chosen))
            if own and word.script != COMMON and (word.confidence or 1) < _DOUBTFUL and {*main} - {own}:
                image = levels[reading_turn(line, page)].cut([word], line).image
                for language in dict.fromkeys([own, *main]):
                    trials[language].append((word, image))
    merits: dict[Word, dict[str, float]] = defaultdict(dict)
    for language, pieces in trials.items():
        found = tesseract.read_strips([image for _, image in pieces], language, deadline)
        for (word, _), tokens in zip(pieces, found, strict=True):
            chance = word.confidence or 1
            if language != chosen[script_of(word, chosen)]:
                chance = (1 - chance) * any(c.isalpha() for token in tokens for c in token.text)
            merits[word][language] = chance**0.5 * (rereading.confidence(tokens) + 0.1)
    return {word: max(merit, key=merit.__getitem__) for word, merit in merits.items()}


def _runs(
    line: Line, level: LevelPage, chosen: dict[str, str | None], settled: dict[Word, str]
) -> list[_Run]:
    """In reading order. Words are grouped by position, as reading order may jump about in Arabic."""
    words = sorted(line.words, key=lambda word: level.box(word)[::2].sum())
    scripts = [script_of(word, chosen) for word in words]
    # Numerals in a vertical line stand upright like its characters, so they are read with those.
    anchors = [
        index
        for index, word in enumerate(words)
        if scripts[index] in chosen
        and not _is_mark(word, level)
        and not (line.vertical and word.script == COMMON)
    ]
    places = {word: place for place, word in enumerate(line.words)}

    def kind(index: int) -> tuple[str | None, float | None, bool]:
        """The language, its least space, and whether the word is light on dark: one strip cannot be both."""
        index = min(anchors, key=lambda anchor: abs(anchor - index), default=index)
        language = settled.get(words[index]) or chosen.get(scripts[index], next(iter(chosen.values()), None))
        if language and line.vertical:
            language = "+".join(map(vertical_model, language.split("+")))
        space = _SPACES.get(words[index].other or words[index].script)
        return language, space, level.is_negative(words[index])

    runs = [
        _Run(language, part, space is not None)
        for (language, space, _), group in groupby(range(len(words)), kind)
        for part in _parted(
            [words[index] for index in group], level, _WIDE if space is None else space, places
        )
    ]
    return sorted(runs, key=lambda run: min(places[word] for word in run.words))


def _parted(words: list[Word], level: LevelPage, gap: float, places: dict[Word, int]) -> Iterator[list[Word]]:
    """At wide gaps, and wherever Tesseract's order would not be the line's."""
    lefts, tops, rights, bottoms = np.transpose([level.box(word) for word in words])
    wide = lefts[1:] - rights[:-1] >= gap * (bottoms - tops).max()
    step = -1 if any(map(is_right_to_left, words)) else 1
    # Letters run their script's way whatever the line says, as after a correction of their script.
    jumps = [
        (shift := places[two] - places[one]) != step
        and (shift != -step or COMMON in (one.script, two.script))
        for one, two in pairwise(words)
    ]
    cuts = (1 + np.flatnonzero(wide | np.array(jumps, bool))).tolist()
    return (words[start:end] for start, end in pairwise([0, *cuts, len(words)]))


def _is_mark(word: Word, level: LevelPage) -> bool:
    """A lone dash, colon or danda reads better with the word beside it than with the numerals."""
    left, top, right, bottom = level.box(word)
    return word.script == COMMON and right - left < 0.35 * (bottom - top)


def _words(tokens: list[tesseract.Token], strip: Strip, page: Page, run: _Run) -> list[ReadWord]:
    if run.whole and tokens:
        text = "".join(token.text for token in tokens)
        tokens = [tesseract.Token(text, 0, round(rereading.confidence(tokens), 4))]
    words = []
    for token, box in zip(tokens, strip.places([token.left for token in tokens], page), strict=True):
        reading = {"text": token.text, "language": run.language, "text_confidence": token.confidence}
        words.append(ReadWord(**_fields(max(run.words, key=partial(_overlap, box)), box=box, **reading)))
    return words


def _overlap(box: Box, word: Word) -> int:
    width = min(box[2], word.box[2]) - max(box[0], word.box[0])
    return max(width, 0) * max(min(box[3], word.box[3]) - max(box[1], word.box[1]), 0)


def _fields(label: Label, **changes: object) -> dict[str, Any]:
    return vars(label) | changes
