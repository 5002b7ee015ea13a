"""A training run of the text map, from a config to a model folder."""

from pathlib import Path

import lightning

from scriptnet.description import shipped_folder
from scriptnet.synthesis.collage.capture import Camera
from scriptnet.synthesis.collage.stock import Stock, make_stock, with_held_out_fonts
from scriptnet.training import checkpoints, fitting
from scriptnet.training.checkpoints import Checkpoint
from scriptnet.training.exporting.pictures import draw_curves
from scriptnet.training.text_map.batches import MapBatches
from scriptnet.training.text_map.folder import read_map, write_folder
from scriptnet.training.text_map.module import MapModule
from scriptnet.training.text_map.network import TextMap
from scriptnet.training.text_map.settings import MapConfig

CONFIG = MapConfig
_HELD_OUT_CASES, _EXPORT_PICTURES = 120, 60


def train(config: MapConfig, output: Path, resume: bool = False) -> None:
    previous = checkpoints.previous_run(output, resume)
    lightning.seed_everything(config.seed, verbose=False)
    if config.start_from is None:
        network = TextMap(config.channels)
    else:
        network = read_map(shipped_folder() if config.start_from == "shipped" else config.start_from)
        config = config.model_copy(update={"channels": network.channels})
    if previous:
        checkpoints.require_same(config, previous.config(MapConfig), previous)
    stock = make_stock(config, config.stock)
    batches = MapBatches(Camera(stock), config.collages, config.batch_size, config.epochs, config.seed)
    held_out = _held_out(config, stock)
    module = MapModule(network, config)
    if fitting.fit(module, config, batches, held_out, output, previous.step if previous else 0):
        write_folder(Checkpoint.read(checkpoints.last_checkpoint(output)), held_out, output)
        draw_curves(output / "logs", output / "curves.png")


def export(checkpoint: Checkpoint, output: Path) -> None:
    config = checkpoint.config(MapConfig)
    few = {"typecases": _HELD_OUT_CASES, "pictures": _EXPORT_PICTURES}
    settings = config.stock.model_copy(
        update={key: min(n, getattr(config.stock, key)) for key, n in few.items()}
    )
    write_folder(checkpoint, _held_out(config, make_stock(config, settings)), output)


def _held_out(config: MapConfig, stock: Stock) -> MapBatches:
    stock = with_held_out_fonts(stock, config, min(_HELD_OUT_CASES, config.stock.typecases))
    return MapBatches(Camera(stock), config.validation, config.batch_size, 1, config.seed + 1)
