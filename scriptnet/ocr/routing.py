"""Sending each run of words to the Tesseract model for its script."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from scriptnet.arrays import Grey
from scriptnet.ocr import tesseract
from scriptnet.ocr.strips import LevelPage, Strip
from scriptnet.ocr.transcript import ReadLine, ReadPage, ReadWord
from scriptnet.results import Box, Label, Line, Page, Word
from scriptnet.scripts import COMMON


@dataclass
class _Run:
    """Words that lie side by side on a line and share a language."""

    language: str | None
    words: list[Word]
    read: list[ReadWord] = field(default_factory=list)


def transcribe(page: Page, grey: Grey, chosen: dict[str, str | None]) -> ReadPage:
    """Words are split as Tesseract splits them, and lines in which it finds no text are dropped.

    `chosen` is what `Languages.for_page` gives.
    """
    level = LevelPage(page, grey)
    runs = [_runs(line, level, chosen) for line in page.lines]

    work: dict[str, list[tuple[_Run, Strip]]] = defaultdict(list)
    for line, its_runs in zip(page.lines, runs, strict=True):
        for run in its_runs:
            if run.language is None:
                run.read = [ReadWord(**vars(word)) for word in sorted(run.words, key=line.words.index)]
            else:
                work[run.language].append((run, level.cut(run.words, line)))
    for language, pieces in work.items():
        found = tesseract.read_strips([strip.image for _, strip in pieces], language)
        for (run, strip), tokens in zip(pieces, found, strict=True):
            boxes = strip.places([token.left for token in tokens], page)
            run.read = [_word(token, box, run) for token, box in zip(tokens, boxes, strict=True)]

    lines = (
        ReadLine(**_fields(line, words=tuple(word for run in its_runs for word in run.read)))
        for line, its_runs in zip(page.lines, runs, strict=True)
    )
    return ReadPage(**_fields(page, lines=tuple(line for line in lines if line.words)))


def _runs(line: Line, level: LevelPage, chosen: dict[str, str | None]) -> list[_Run]:
    """In reading order. Words are grouped by position, as reading order may jump about in Arabic."""
    words = sorted(line.words, key=lambda word: level.box(word)[::2].sum())
    anchors = [i for i, word in enumerate(words) if word.script in chosen and not _is_mark(word, level)]

    def language(index: int) -> str | None:
        if not anchors:
            return chosen.get(words[index].script, next(iter(chosen.values()), None))
        return chosen[words[min(anchors, key=lambda anchor: abs(anchor - index))].script]

    runs = [_Run(key, [words[i] for i in group]) for key, group in groupby(range(len(words)), language)]
    return sorted(runs, key=lambda run: min(map(line.words.index, run.words)))


def _is_mark(word: Word, level: LevelPage) -> bool:
    """A lone dash, colon or danda reads better with the word beside it than with the numerals."""
    left, top, right, bottom = level.box(word)
    return word.script == COMMON and right - left < 0.35 * (bottom - top)


def _word(token: tesseract.Token, box: Box, run: _Run) -> ReadWord:
    def overlap(word: Word) -> int:
        width = min(box[2], word.box[2]) - max(box[0], word.box[0])
        return max(width, 0) * max(min(box[3], word.box[3]) - max(box[1], word.box[1]), 0)

    label = _fields(max(run.words, key=overlap), box=box)
    return ReadWord(**label, text=token.text, language=run.language, text_confidence=token.confidence)


def _fields(label: Label, **changes: object) -> dict[str, Any]:
    return vars(label) | changes
