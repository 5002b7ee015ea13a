"""What may stand in a config of the text map."""

from typing import Literal

from pydantic import PositiveInt

from scriptnet.synthesis.collage.stock import StockSettings
from scriptnet.synthesis.settings import Place
from scriptnet.training.settings import RunConfig


class MapConfig(RunConfig):
    task: Literal["map"] = "map"
    channels: tuple[PositiveInt, PositiveInt, PositiveInt, PositiveInt] = (16, 32, 64, 96)
    start_from: Literal["shipped"] | Place | None = None  # a model folder with a map, whose shape is kept
    stock: StockSettings = StockSettings()
    collages: PositiveInt = 20_000  # each is learnt `epochs` times
    validation: PositiveInt = 320
