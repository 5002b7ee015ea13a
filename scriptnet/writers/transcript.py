"""What OCR returns: a `Page` whose lines and words carry their text."""

from dataclasses import dataclass
from typing import Any

from scriptnet.results import Label, Line, Page, Word
from scriptnet.tesseract_names import language_tag
from scriptnet.writers.blocks import TableBlock, TextBlock, blocks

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
        """Lines in reading order, with an empty line between blocks, and a table's row on one line."""
        return "\n".join("".join(line + "\n" for line in _lines(block)) for block in blocks(self))

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"text": self.text}


def text_of(part: Label) -> str | None:
    """What was read in a word, a line or a block; None without OCR."""
    if isinstance(part, TextBlock):
        return "\n".join(_lines(part)) if isinstance(part.lines[0], ReadLine) else None
    return part.text if isinstance(part, ReadWord | ReadLine) else None


def tag_of(part: Label) -> str:
    """A language tag such as `und-Knda`, or `kn-Knda` for a word that was read."""
    return f"{language_tag(part.language if isinstance(part, ReadWord) else None)}-{part.script}"


def _lines(block: TextBlock | TableBlock) -> list[str]:
    """Tabs part a row's cells, and an empty cell keeps its place."""
    if isinstance(block, TextBlock):
        return [text_of(line) or "" for line in block.lines]
    return [
        "\t".join(" ".join(_lines(row[column])) if column in row else "" for column in range(max(row) + 1))
        for row in block.rows
    ]
