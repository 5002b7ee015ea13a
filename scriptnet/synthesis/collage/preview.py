"""Writes the first collages that a config of the text map trains on, so that one can look at them."""

import io
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from pydantic import PositiveInt

from scriptnet import outputs
from scriptnet.arrays import Floats, Grey
from scriptnet.synthesis import settings
from scriptnet.synthesis.collage.capture import Camera, MapSample
from scriptnet.synthesis.collage.stock import StockSettings, make_stock

_DARK_CORE, _LIGHT_CORE, _RULE = (255, 0, 0), (0, 220, 0), (0, 110, 255)
_OPACITY = 0.5


class PreviewConfig(settings.Config):
    stock: StockSettings = StockSettings()
    samples: PositiveInt = 48


def write_collages(path: Path, overrides: Sequence[str], output: Path) -> None:
    """The config's keys that only training reads are passed over."""
    wanted = {*PreviewConfig.model_fields, *(override.split("=")[0].split(".")[0] for override in overrides)}
    values = {key: value for key, value in settings.read(path, overrides).items() if key in wanted}
    config = settings.check(values, PreviewConfig, " ".join((str(path), *overrides)), path.resolve().parent)
    stems = [f"{number:06d}" for number in range(config.samples)]
    outputs.claim_folder(output, [stem + end for stem in stems for end in (".png", "-targets.png", ".npz")])
    camera = Camera(make_stock(config, config.stock))
    for number, stem in enumerate(stems):
        sample = camera.sample(config.seed, number)
        for name, pixels in ((f"{stem}.png", sample.picture), (f"{stem}-targets.png", _overlay(sample))):
            with outputs.writing(output / name) as part:
                Image.fromarray(pixels).save(part)
        np.savez_compressed(arrays := io.BytesIO(), **asdict(sample))
        outputs.write(output / f"{stem}.npz", arrays.getvalue())


def _overlay(sample: MapSample) -> Grey:
    def enlarged(layer: Floats) -> Floats:
        return cv2.resize(layer, sample.picture.shape, interpolation=cv2.INTER_NEAREST)[..., None]

    core, rule = (_OPACITY * enlarged(layer) for layer in sample.lines)
    ink = np.where(enlarged(sample.traits[1]) > 0.5, _LIGHT_CORE, _DARK_CORE)
    pixels = sample.picture[..., None] * (1 - core) + ink * core
    return (pixels * (1 - rule) + np.array(_RULE) * rule).astype(np.uint8)
