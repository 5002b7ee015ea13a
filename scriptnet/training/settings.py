"""What may stand in a training config."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from scriptnet.scripts import NO_TEXT
from scriptnet.synthesis.settings import Code, Config, Place, Section, Share


class NetworkSettings(Section):
    name: Literal["strip", "resnet18", "mobilenet_v3_small"] = "strip"
    channels: tuple[PositiveInt, PositiveInt, PositiveInt, PositiveInt] = (32, 64, 96, 192)
    context: Annotated[int, Field(ge=0, le=6)] = 0  # further layers along the line
    spaces: bool = True  # whether it marks the spaces between words
    quick: bool = False  # whether a small network is taught beside it, to settle clear print


class DataSettings(Section):
    crops: NonNegativeInt = 100_000  # with 0, nothing is rendered and `folder` is learnt alone
    at_once: PositiveInt = 500_000  # more crops than this are rendered and learnt in rounds
    photo: Share = 0.0  # of words as a camera sees signs
    validation: PositiveInt = 5_000
    not_text: NonNegativeFloat = 0.4  # against the weights under `scripts`
    folder: Place | None = None  # the user's own labelled data
    folder_share: Annotated[float, Field(gt=0, lt=1)] = 0.25


class TrainerSettings(Section):
    """Passed to Lightning's Trainer."""

    accelerator: str = "auto"
    devices: PositiveInt = 1
    precision: Literal["auto", "32-true", "bf16-mixed", "16-mixed"] = "auto"


class RunConfig(Config):
    """What the configs of both networks have."""

    task: str
    epochs: PositiveInt = 3
    batch_size: Annotated[int, Field(ge=2)] = 64
    learning_rate: PositiveFloat = 0.003
    weight_decay: NonNegativeFloat = 0.05
    cores: NonNegativeInt = 0  # 0 is all
    quantise: bool = True
    trainer: TrainerSettings = TrainerSettings()


class TrainConfig(RunConfig):
    task: Literal["scripts"] = "scripts"
    scripts: dict[Code, PositiveFloat] = Field(default_factory=dict)
    names: dict[Code, str] = Field(default_factory=dict)
    rare: dict[Code, PositiveFloat] = Field(default_factory=dict)  # each one's prior odds, against 1
    hand_odds: dict[Code, PositiveFloat] = Field(default_factory=dict)  # further odds, for handwriting
    network: NetworkSettings = NetworkSettings()
    start_from: Literal["shipped", "shipped/start"] | Place | None = None
    frozen: NonNegativeInt = 0  # first convolutions that stay as `start_from` has them, which saves time
    # The share of the change from `start_from` that the model keeps. Less of it forgets less.
    keep: Annotated[float, Field(gt=0, le=1)] = 1.0
    data: DataSettings = DataSettings()
    # The last share of the steps, with normalisation fixed as it is when identifying.
    settle: Share = 0.15
    # Real hands are stranger than rendered ones, so the logits of handwriting are scaled down by this.
    caution: Annotated[float, Field(gt=0, le=1)] = 1.0

    @model_validator(mode="after")
    def _has_something_to_learn(self) -> Self:
        if self.data.crops and not self.scripts:
            raise ValueError("scripts: name at least one, such as {Knda: 1, Latn: 1}")
        if not self.data.crops and self.data.folder is None:
            raise ValueError("with data.crops 0, data.folder must name your labelled data")
        if self.keep < 1 and self.start_from is None:
            raise ValueError("keep: needs start_from")
        return self

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.scripts, NO_TEXT)))
