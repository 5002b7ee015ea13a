"""What OCR returns: a `Page` whose lines and words carry their text."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from scriptnet.results import Line, Page, Word

# Shows where a word was found that no language is set for.
UNREAD = "\N{REPLACEMENT CHARACTER}"


@dataclass(frozen=True, kw_only=True)
class ReadWord(Word):
    """`confidence` is still the script's; `text_confidence` is Tesseract's, from 0 to 1."""

    text: str = UNREAD
    language: str | None = None
    text_confidence: float | None = None

    def to_dict(self) -> dict[str, Any]:
        reading = {"text": self.text, "language": self.language, "text_confidence": self.text_confidence}
        return super().to_dict() | reading


@dataclass(frozen=True, kw_only=True)
class ReadLine(Line):
    words: tuple[ReadWord, ...] = ()

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"text": self.text}


@dataclass(frozen=True, kw_only=True)
class ReadPage(Page):
    lines: tuple[ReadLine, ...] = ()

    @property
    def text(self) -> str:
        """Lines in reading order, with an empty line between blocks."""
        blocks = groupby(self.lines, key=lambda line: line.block)
        return "\n".join("".join(line.text + "\n" for line in lines) for _, lines in blocks)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"text": self.text}
