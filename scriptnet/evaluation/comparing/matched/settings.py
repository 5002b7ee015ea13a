"""What may stand in a config of `compare --matched`."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, NonNegativeInt, PositiveInt, model_validator

from scriptnet.scripts import NO_TEXT, UNKNOWN
from scriptnet.synthesis.settings import Config, Section, Share

_FEWEST_WORDS = 4  # of a script, at the smallest size


def _in_order(numbers: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(sorted(set(numbers)))


class CnnSettings(Section):
    channels: tuple[PositiveInt, PositiveInt, PositiveInt, PositiveInt] = (16, 32, 64, 96)
    epochs: PositiveInt = 12
    least_steps: PositiveInt = 400  # few words are gone through more often, until so many batches are done
    batch_size: Annotated[int, Field(ge=2)] = 32
    augment: bool = False  # warped copies would give the CNN pixels that the other methods never see


class MatchedConfig(Config):
    sizes: Annotated[tuple[PositiveInt, ...], Field(min_length=1), AfterValidator(_in_order)] = (
        400,
        1600,
        6400,
    )
    seeds: Annotated[tuple[NonNegativeInt, ...], Field(min_length=1), AfterValidator(_in_order)] = (0, 1, 2)
    wear: Annotated[tuple[Share, ...], Field(min_length=1)] = (0, 0.3, 0.5, 0.8)  # each word draws one
    cnn: CnnSettings = CnnSettings()
    boosting_rounds: PositiveInt = 300

    @model_validator(mode="after")
    def _teachable(self) -> Self:
        if len(self.scripts) < 2 or {UNKNOWN, NO_TEXT} & set(self.scripts):
            raise ValueError(f"scripts: give two or more, and neither {UNKNOWN} nor {NO_TEXT}")
        if self.sizes[0] * min(self.scripts.values()) < _FEWEST_WORDS * sum(self.scripts.values()):
            raise ValueError(f"sizes: {self.sizes[0]} words leave a script fewer than {_FEWEST_WORDS}")
        return self
