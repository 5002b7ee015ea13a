"""Configs: what may stand in one, and how a YAML file becomes one."""

import difflib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

import yaml
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from scriptnet import scripts
from scriptnet.errors import UsageError
from scriptnet.synthesis.assets import default_folder
from scriptnet.textfiles import read_text

# Whole families, matched without case, that training and fitting never see.
HELD_OUT = (
    "baloo bhaina*", "baloo paaji*", "baloo bhaijaan*", "hind*", "mukta*", "suranna", "ntr", "rasa", "yrsa",
    "suruma", "gayathri", "lateef", "nafees web naskh", "sahitya", "mukti*", "lohit tamil classical",
    "libre baskerville", "p052", "kristi",
    "cedarville cursive", "indie flower", "dekko", "david libre", "taviraj", "nanumsquare*",
)  # fmt: skip


def _code(name: Any) -> str:
    if not isinstance(name, str):
        raise ValueError(f"{name!r} is not a script")
    try:
        return scripts.resolve_or_new(name)
    except UsageError as error:
        raise ValueError(f"{error}, or the ISO 15924 code of a new script") from None


def _from_working_folder(path: Any) -> Any:
    return str(Path(path).expanduser().absolute()) if isinstance(path, _Typed) else path


def _beside_config(path: Path, info: ValidationInfo) -> Path:
    if info.context == _INSTALLED_EXAMPLES:
        # Nobody keeps scans inside an installed package, so the working folder stands for the clone.
        return Path(os.path.normpath(Path.cwd() / "configs" / path.expanduser()))
    return (info.context or Path()) / path.expanduser()


Code = Annotated[str, BeforeValidator(_code)]
Place = Annotated[Path, BeforeValidator(_from_working_folder), AfterValidator(_beside_config)]
Share = Annotated[float, Field(ge=0, le=1)]
Split = Literal["train", "held_out"]
_INSTALLED_EXAMPLES = Path(__file__).resolve().parents[1] / "configs"


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _no_strange_keys(cls, values: Any) -> Any:
        for key in values if isinstance(values, dict) else ():
            if key not in cls.model_fields:
                close = difflib.get_close_matches(str(key), cls.model_fields, 1)
                hint = f"did you mean '{close[0]}'?" if close else f"use {', '.join(cls.model_fields)}"
                raise ValueError(f"unknown key '{key}'; {hint}")
        return values


class Sources(Section):
    """Where fonts and words come from."""

    assets: Place = Field(default_factory=default_folder)
    gathered_fonts: bool = True
    font_folders: tuple[Place, ...] = ()
    word_lists: dict[Code, Place] = {}
    held_out: tuple[str, ...] = HELD_OUT
    also_held_out: tuple[str, ...] = ()
    # How often a family is picked, against 1: more of Urdu's Nastaliq, none of broken or repeated fonts.
    emphasis: dict[str, NonNegativeFloat] = {
        "*nastaliq*": 6, "gulzar": 4, "mitra": 0, "paktype naskh basic *": 0, "*expanded one": 0.3,
        "noto serif *": 2, "benne": 1.5, "gubbi": 1.5, "liberation s*": 5, "nimbus roman": 8, "c059": 4,
        "roboto*": 3, "open sans": 3, "carlito": 3, "nimbus sans*": 3, "joscelyn": 3, "kacst*": 0.4,
        "ukij qolyazma": 3, "ukij ruqi": 3, "ukij diwani": 1, "ukij nasq": 1, "ukij*": 0,
        "zawgyi*": 0, "bpg dedaena*": 0, "tibetanyigchung": 0.2, "tibetantsugring": 0.2,
    }  # fmt: skip
    # The scripts that stand for Zzzz, and how often each is drawn.
    others: dict[Code, PositiveFloat] = {
        "Grek": 3, "Cyrl": 2, "Hebr": 2, "Thai": 2, "Hani": 1.5, "Jpan": 2, "Kore": 2, "Sinh": 1,
        "Armn": 0.5, "Mymr": 0.4, "Ethi": 0.4, "Tibt": 0.4,
    }  # fmt: skip


class Config(Section):
    """What every config has."""

    version: Annotated[int, Field(ge=1, le=1)] = 1
    seed: NonNegativeInt = 0
    scripts: Annotated[dict[Code, PositiveFloat], Field(min_length=1)]
    hand: Share = 0.0
    sources: Sources = Field(default_factory=Sources)

    @model_validator(mode="after")
    def _named_scripts_are_not_others(self) -> Self:
        for script in self.scripts:
            self.sources.others.pop(script, None)
        return self


def _layout(name: str) -> str:
    from scriptnet.synthesis.pages.layouts import check_kind  # which needs this module

    try:
        return check_kind(name)
    except UsageError as error:
        raise ValueError(str(error)) from None


class SynthConfig(Config):
    split: Split = "train"
    words: NonNegativeInt = 0
    lines: NonNegativeInt = 0
    pages: NonNegativeInt = 0
    layouts: dict[Annotated[str, AfterValidator(_layout)], NonNegativeInt] = {}
    wear: Share = 0.5
    plain: bool = False
    min_letters: Annotated[int, Field(ge=1, le=8)] = 1
    scripts_a_page: Annotated[int, Field(ge=1)] = 3
    lines_a_page: Annotated[int, Field(ge=1, le=200)] = 22
    columns: Annotated[int, Field(ge=1, le=4)] = 1
    max_skew: Annotated[float, Field(ge=0, le=30)] = 0.0
    turned: Share = 0.0


ConfigT = TypeVar("ConfigT", bound=Section)


class _Loader(yaml.SafeLoader):
    """Refuses a key that is given twice, of which PyYAML would silently keep the last."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node, seen = super().compose_mapping_node(anchor), set()
        for key, _ in node.value:
            if (name := str(key.value)) in seen and name != "<<":
                raise yaml.YAMLError(f"line {key.start_mark.line + 1} gives '{name}' a second time")
            seen.add(name)
        return node


def read(path: Path, overrides: Sequence[str] = ()) -> dict[str, Any]:
    """A config's keys and values, unchecked. Each override is KEY=VALUE, with dots between nested keys."""
    try:
        values = yaml.load(read_text(path), _Loader)
    except yaml.YAMLError as error:
        raise UsageError(f"{path} is not valid YAML: {error}") from error
    if not isinstance(values, dict):
        raise UsageError(f"{path} must hold keys and values, such as 'scripts: {{Knda: 1, Latn: 1}}'")
    for override in overrides:
        _override(values, override)
    if (version := str(values.get("version"))).isdecimal() and int(version) > 1:
        raise UsageError(f"{path} is a version {version} config; upgrade scriptnet to read it")
    return values


def _override(values: dict[str, Any], override: str) -> None:
    key, equals, text = override.partition("=")
    *sections, last = names = key.split(".")
    if not equals or not all(names):
        raise UsageError(f"{override!r} is not KEY=VALUE, such as seed=1 or data.crops=5000")
    try:
        value = yaml.load(text, _Loader)
    except yaml.YAMLError as error:
        raise UsageError(f"the value in {override!r} is not valid YAML: {error}") from error
    for section in sections:
        values = values.setdefault(section, {})
        if not isinstance(values, dict):
            raise UsageError(f"{override}: {section} has no keys of its own")
    values[last] = _marked(value)


class _Typed(str):
    """Text from the command line. If it is a path, it starts at the working folder and not at the config."""


def _marked(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _marked(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_marked(item) for item in value]
    return _Typed(value) if isinstance(value, str) else value


def load(path: Path, kind: type[ConfigT], overrides: Sequence[str] = ()) -> ConfigT:
    """Read a config. Paths in it are taken from the folder that it lies in."""
    return check(read(path, overrides), kind, " ".join((str(path), *overrides)), path.resolve().parent)


def check(values: Any, kind: type[ConfigT], source: str, folder: Path | None = None) -> ConfigT:
    """The values as a config, or an error that names their `source` and each fault."""
    try:
        return kind.model_validate(values, context=folder)
    except ValidationError as error:
        faults = "; ".join(_describe(dict(fault)) for fault in error.errors())
        raise UsageError(f"{source}: {faults}") from error


def _describe(fault: dict[str, Any]) -> str:
    key = ".".join(str(part) for part in fault["loc"] if part != "[key]")
    message = fault["msg"].removeprefix("Value error, ")
    if fault["type"] not in ("value_error", "missing"):
        message += f", not {fault['input']!r}"
    return f"{key}: {message}" if key else message
