"""One JSON record to a page or a failure, with every field checked: people and programs edit them."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from scriptnet.results import SCHEMA, Box, Failure, Line, Page, PageWarning, Word
from scriptnet.scripts import NO_TEXT, SCRIPTS, is_code

_Record = dict[str, Any]
_REQUIRED = object()
_MOST_PIXELS = 2**31  # along one side


@dataclass(frozen=True, kw_only=True)
class SavedPage(Page):
    """`checked` says that a person went over the page; `not_text` has the words that they struck out."""

    checked: bool = False
    not_text: tuple[Word, ...] = ()
    # As it was read, with any fields that other programs added. A changed copy has none.
    record: _Record | None = field(default=None, init=False, compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return self.record or super().to_dict() | ({"checked": True} if self.checked else {})


class RecordError(ValueError):
    """What is wrong with a record; the reader adds where it stands."""

    def __init__(self, cause: str, code: str = "corrupt") -> None:
        super().__init__(cause)
        self.code = code


def parse(record: object) -> SavedPage | Failure:
    if not isinstance(record, dict) or "schema" not in record or "source" not in record:
        raise RecordError('not a result of scriptnet identify, which has "schema" and "source"')
    if (schema := _field(record, "schema", _COUNT)) > SCHEMA:
        raise RecordError(
            f"written by a newer scriptnet (schema {schema}, and this one reads {SCHEMA}); upgrade it",
            "unsupported",
        )
    source = _field(record, "source", _PATH)
    if record.get("error") is not None:
        error = _field(record, "error", _OBJECT)
        code, message = _field(error, "code", _TEXT), _field(error, "message", _TEXT)
        return Failure(source=source, page=_field(record, "page", _COUNT, None), code=code, message=message)
    page = SavedPage(
        source=source,
        page=_field(record, "page", _COUNT),
        width=_field(record, "width", _COUNT),
        height=_field(record, "height", _COUNT),
        dpi=_field(record, "dpi", _RESOLUTION, None),
        exif_orientation=_field(record, "exif_orientation", _ORIENTATION, 1),
        rotation=_field(record, "rotation", _TURN, 0),
        rotation_confidence=_field(record, "rotation_confidence", _PROBABILITY, None),
        skew=_field(record, "skew", _ANGLE, 0.0),
        shares=_field(record, "shares", _SHARES, {}),
        checked=_field(record, "checked", _FLAG, False),
        warnings=_parts(record, "warnings", _warning, ()),
        not_text=_parts(record, "not_text", lambda word: Word(box=_box(word), script=NO_TEXT), ()),
        lines=_parts(record, "lines", _line),
        **_label(record),
    )
    object.__setattr__(page, "record", record)
    return page


def _line(record: _Record) -> Line:
    return Line(
        box=_box(record),
        block=_field(record, "block", _INDEX, 0),
        row=_field(record, "row", _INDEX, None),
        rotation=_field(record, "rotation", _TURN, None),
        vertical=_field(record, "vertical", _FLAG, False),
        words=_parts(record, "words", _word),
        **_label(record),
    )


def _word(record: _Record) -> Word:
    # An archive has millions of words, and a frozen dataclass's own __init__ would take most of the time.
    word = object.__new__(Word)
    fields = _label(record)
    fields["box"] = _box(record)
    object.__setattr__(word, "__dict__", fields)
    return word


def _warning(record: _Record) -> PageWarning:
    box = None if record.get("box") is None else _box(record)
    return PageWarning(code=_field(record, "code", _TEXT), message=_field(record, "message", _TEXT), box=box)


def _label(record: _Record) -> _Record:
    script, confidence, style = record.get("script"), record.get("confidence"), record.get("style")
    # The usual label is let through with few calls.
    usual = type(script) is str and script in SCRIPTS and type(confidence) is float and 0 <= confidence <= 1
    if usual and style in _STYLES and "other" not in record:
        return {"script": script, "confidence": confidence, "style": style, "other": None}
    return {
        "script": _field(record, "script", _CODE),
        "confidence": _field(record, "confidence", _PROBABILITY, None),
        "style": _field(record, "style", _STYLE, None),
        "other": _field(record, "other", _CODE, None),
    }


def _box(record: _Record) -> Box:
    box = record.get("box")
    if type(box) is list and len(box) == 4:
        left, top, right, bottom = box
        if (
            type(left) is type(top) is type(right) is type(bottom) is int
            and -_MOST_PIXELS < left <= right < _MOST_PIXELS
            and -_MOST_PIXELS < top <= bottom < _MOST_PIXELS
        ):
            return left, top, right, bottom
    raise _wrong("box", box, "left, top, right and bottom in whole pixels")


def _parts(record: _Record, name: str, build: Callable[[_Record], Any], default: Any = _REQUIRED) -> Any:
    parts = []
    for part in _field(record, name, _LIST, default):
        try:
            if type(part) is not dict:
                raise RecordError("not an object")
            parts.append(build(part))
        except RecordError as error:
            raise RecordError(f"{name}[{len(parts)}]: {error}") from None
    return tuple(parts)


def _field(record: _Record, name: str, kind: "_Kind", default: Any = _REQUIRED) -> Any:
    value = record.get(name)
    if value is None and default is not _REQUIRED:
        return default
    if not kind[1](value):
        raise _wrong(name, value, kind[0])
    return value


def _wrong(name: str, value: object, expected: str) -> RecordError:
    found = "missing" if value is None else json.dumps(value)[:60]
    return RecordError(f'"{name}" is {found}, and must be {expected}')


def _whole(least: int, most: int) -> Callable[[Any], bool]:
    return lambda value: type(value) is int and least <= value <= most


def _number(least: float, most: float) -> Callable[[Any], bool]:
    return lambda value: type(value) in (int, float) and least <= value <= most


def _is_shares(value: Any) -> bool:
    return type(value) is dict and all(is_code(key) and _PROBABILITY[1](part) for key, part in value.items())


# Each kind of value: how a message names it, and its test.
_Kind = tuple[str, Callable[[Any], bool]]
_STYLES = ("print", "hand", None)
_ANGLE: _Kind = "an angle in degrees", _number(-360, 360)
_CODE: _Kind = 'a script\'s code, such as "Knda"', lambda value: type(value) is str and is_code(value)
_COUNT: _Kind = "a whole number from 1", _whole(1, _MOST_PIXELS)
_FLAG: _Kind = "true or false", lambda value: type(value) is bool
_INDEX: _Kind = "a whole number from 0", _whole(0, _MOST_PIXELS)
_LIST: _Kind = "a list", lambda value: type(value) is list
_OBJECT: _Kind = "an object", lambda value: type(value) is dict
_ORIENTATION: _Kind = "a whole number from 1 to 8", _whole(1, 8)
_PATH: _Kind = "a file's name", lambda value: type(value) is str and value != "" and "\0" not in value
_PROBABILITY: _Kind = "a number from 0 to 1", _number(0, 1)
_RESOLUTION: _Kind = "a number above 0", lambda value: _number(0, _MOST_PIXELS)(value) and value > 0
_SHARES: _Kind = "an object that gives each script's code a number from 0 to 1", _is_shares
_STYLE: _Kind = '"print", "hand" or null', lambda value: value in _STYLES
_TEXT: _Kind = "text", lambda value: type(value) is str
_TURN: _Kind = "0, 90, 180 or 270", lambda value: type(value) is int and value in (0, 90, 180, 270)
