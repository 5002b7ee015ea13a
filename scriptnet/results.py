"""What identifying returns: frozen values that turn into JSON records and back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from scriptnet.errors import InputError
from scriptnet.scripts import UNKNOWN

SCHEMA = 1

Box = tuple[int, int, int, int]
Level = Literal["page", "line", "word"]
Style = Literal["print", "hand"]


@dataclass(frozen=True, kw_only=True)
class Label:
    """A script, its calibrated probability and the writing style; None where a method has none.

    `other` is the code of a `Zzzz` script, where the model can name it.
    """

    script: str
    confidence: float | None = None
    style: Style | None = None
    other: str | None = None

    def to_dict(self) -> dict[str, Any]:
        other = {"other": self.other} if self.script == UNKNOWN else {}
        return {"script": self.script, **other, "confidence": self.confidence, "style": self.style}


@dataclass(frozen=True, kw_only=True)
class Word(Label):
    """`box` is left, top, right, bottom in the input's pixels, the last two exclusive."""

    box: Box

    def to_dict(self) -> dict[str, Any]:
        return {"box": list(self.box), **super().to_dict()}


@dataclass(frozen=True, kw_only=True)
class Line(Label):
    """Words are in reading order. Lines of one column or paragraph share a `block` number.

    A line that is turned against its page has a `rotation`: the clockwise quarter-turn that makes it upright.
    The lines of a table's cells have a `row`. Upright Han or Hangul written downwards is `vertical`.
    """

    box: Box
    block: int = 0
    words: tuple[Word, ...] = ()
    rotation: int | None = None
    row: int | None = None
    vertical: bool = False

    def to_dict(self) -> dict[str, Any]:
        words = [word.to_dict() for word in self.words]
        optional = {"row": self.row, "rotation": self.rotation, "vertical": self.vertical or None}
        stated = {name: value for name, value in optional.items() if value is not None}
        return {"box": list(self.box), **super().to_dict(), "block": self.block, **stated, "words": words}


@dataclass(frozen=True, kw_only=True)
class PageWarning:
    """Something on a page that a user should look at; `box` is its place, where it has one."""

    code: str
    message: str
    box: Box | None = None

    def to_dict(self) -> dict[str, Any]:
        place = {} if self.box is None else {"box": list(self.box)}
        return {"code": self.code, "message": self.message, **place}


@dataclass(frozen=True, kw_only=True)
class Page(Label):
    """`rotation` is the clockwise quarter-turn that makes the page upright.

    `skew` is the further clockwise turn, in degrees, that makes its lines level. Both, and every box,
    are of the image as a viewer shows it; `exif_orientation` says how its file stores it, from 1 to 8.
    """

    source: str
    page: int = 1
    width: int
    height: int
    dpi: float | None = None
    exif_orientation: int = 1
    rotation: int = 0
    rotation_confidence: float | None = None
    skew: float = 0.0
    shares: Mapping[str, float] = field(default_factory=dict, hash=False)
    lines: tuple[Line, ...] = ()
    warnings: tuple[PageWarning, ...] = ()

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    def to_dict(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "source": self.source,
            "page": self.page,
            "width": self.width,
            "height": self.height,
            **({} if self.dpi is None else {"dpi": self.dpi}),
            **({} if self.exif_orientation == 1 else {"exif_orientation": self.exif_orientation}),
            "rotation": self.rotation,
            "rotation_confidence": self.rotation_confidence,
            "skew": self.skew,
            **super().to_dict(),
            "shares": dict(self.shares),
            **({"warnings": [warning.to_dict() for warning in self.warnings]} if self.warnings else {}),
            "lines": [line.to_dict() for line in self.lines],
        }

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> "Page":
        """Read back a record that `to_dict` or `--format jsonl` wrote."""
        if record.get("schema") != SCHEMA:
            raise InputError(f"the record has schema {record.get('schema')!r}, not {SCHEMA}", "unsupported")
        try:
            lines = tuple(
                _build(Line, line, words=tuple(_build(Word, word) for word in line["words"]))
                for line in record["lines"]
            )
            warnings = tuple(_build(PageWarning, warning) for warning in record.get("warnings", ()))
            return _build(cls, record, lines=lines, warnings=warnings)
        except (KeyError, TypeError) as error:
            raise InputError(f"the record is not a whole page: {error}") from error


@dataclass(frozen=True, kw_only=True)
class Failure:
    """Stands in a run's output for a file, or one page of it, that got no answer."""

    source: str
    code: str
    message: str
    page: int | None = None

    def to_dict(self) -> dict[str, Any]:
        place = {} if self.page is None else {"page": self.page}
        error = {"code": self.code, "message": self.message}
        return {"schema": SCHEMA, "source": self.source, **place, "error": error}


def _build(kind: Any, record: Mapping[str, Any], **parts: object) -> Any:
    values = {key: record[key] for key in kind.__dataclass_fields__ if key in record}
    if values.get("box") is not None:
        values["box"] = tuple(values["box"])
    return kind(**values | parts)
