"""Scans or photographs a collage, and draws the targets that the text map learns from."""

import math
import os
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.synthesis.collage.sheet import OVERSAMPLING, Collage
from scriptnet.synthesis.collage.stock import Stock
from scriptnet.synthesis.pages.figures import clouds

os.environ.setdefault("NO_ALBUMENTATIONS_UPDATE", "1")  # or importing it calls the network
import albumentations

SIDE = 256
CORE_SHARE = 0.7  # of the letters' height
_MIN_CORE, _RULE_BREADTH = 2.4, 2.4  # pixels; anything thinner could fall between two cells
_ZONES = 4
_BAND, _END, _CORE = 1, 2, 3  # the whole of a line's letters, the clear place beyond each end, the core


@dataclass(frozen=True)
class MapSample:
    picture: Grey
    lines: Floats  # core and rule, at half the picture's size
    core_weights: Floats
    traits: Floats  # log of height, light on dark, cosine and sine of twice the angle; at a quarter
    trait_weights: Floats  # 0 away from writing


class Camera:
    """The same seed and number give the same sample."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        blurs = [
            albumentations.GaussianBlur(sigma_limit=(0.35, 0.8), p=0.7),
            albumentations.MotionBlur(blur_limit=(3, 3), p=0.1),
            albumentations.Sharpen(alpha=(0.1, 0.4), lightness=(1, 1), p=0.2),
        ]
        self._degrade = albumentations.Compose(
            [
                albumentations.OneOf(blurs, p=0.4),
                albumentations.RandomGamma((60, 170), p=0.4),
                albumentations.GaussNoise((0.004, 0.035), p=0.25),
                albumentations.ImageCompression(quality_range=(25, 90), p=0.25),
            ]
        )

    def sample(self, seed: int, number: int) -> MapSample:
        rng = Random(f"{seed} {number}")
        grid, side = _view(rng)
        collage = Collage(self.stock, side, rng)
        picture = _shaded(_seen(collage.pixels, grid), rng)
        self._degrade.set_random_seed(rng.getrandbits(32))
        cv2.setRNGSeed(rng.getrandbits(31))
        picture = self._degrade(image=picture)["image"]
        sample = _with_targets(picture, collage, grid)
        if rng.random() < 0.12:
            most = rng.choice((36, 36, 36, 180))
            _pad(sample, SIDE - rng.randrange(4, most, 4), SIDE - rng.randrange(4, most, 4))
        return sample


def _view(rng: Random) -> tuple[Floats, int]:
    """Where on the sheet each pixel of the picture lies, and how large a sheet that needs."""
    skew = rng.choices((0, rng.gauss(0, 1.5), rng.gauss(0, 7), rng.uniform(-45, 45)), (43, 28, 15, 14))[0]
    angle = math.radians(skew + rng.choices((0, 90, 180, 270), (84, 6, 4, 6))[0])
    steps = (np.arange(SIDE, dtype=np.float32) - (SIDE - 1) / 2) * OVERSAMPLING
    x, y = steps[None, :], steps[:, None]
    if skew and rng.random() < 0.35:  # perspective, and a curl
        depth = 1 + x * rng.gauss(0, 2.5e-4) + y * rng.gauss(0, 2.5e-4)
        curl = np.sin(x / rng.uniform(90, 260) + rng.uniform(0, 6.3)) * rng.uniform(
            0, rng.choice((12, 12, 36))
        )
        x, y = x / depth, (y + curl) / depth
    cos, sin = math.cos(angle), math.sin(angle)
    grid = cv2.merge([x * cos + y * sin, y * cos - x * sin])
    side = 2 * round(float(np.abs(grid[:: SIDE - 1, :: SIDE - 1]).max()) + 1)
    return grid + np.float32((side - 1) / 2), side


def _seen(pixels: Grey, grid: Floats) -> Grey:
    """A bilinear sample between four of the sheet's pixels is their mean, as a sensor's would be."""
    return cv2.remap(pixels, grid, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def _shaded(picture: Grey, rng: Random) -> Grey:
    if rng.random() < 0.6:
        return picture
    light = clouds(picture.shape, rng.uniform(70, 250), rng)
    if rng.random() < 0.3:  # a shadow with an edge
        light = np.tanh(light * rng.uniform(3, 30))
    gain = rng.uniform(0.5, 1) * (1 + light * rng.uniform(0.03, 0.2)).clip(0.45, 1.2)
    return (picture * gain + rng.uniform(0, 30)).clip(0, 255).astype(np.uint8)


def _with_targets(picture: Grey, collage: Collage, grid: Floats) -> MapSample:
    # Row 0 stands for no line.
    lines = np.array([(0, 0, 1, 0, 1, 0, 0), *collage.lines], np.float32)
    start, end, body = lines[:, :2], lines[:, 2:4], lines[:, 4]
    length = np.maximum(np.linalg.norm(end - start, axis=1), 1e-3)
    along = (end - start) / length[:, None]
    zones = np.zeros(collage.pixels.shape, np.uint16)
    core = np.maximum(CORE_SHARE * body, _MIN_CORE * OVERSAMPLING)
    least = np.maximum(2.5 * OVERSAMPLING - length, 0) / 2  # so that a lone 1 covers a cell
    written = lines[:, 6] == 0
    for zone, beyond, breadth in (
        (_END, np.where(written, 1.3, 0.5) * body, 1.5 * body),
        (_BAND, least, 1.7 * body),
        (_CORE, least, core),
    ):
        for row, corners in enumerate(_strips(start, end, along, beyond, breadth)[1:], 1):
            if zone == _END or written[row]:
                cv2.fillConvexPoly(zones, corners, row * _ZONES + zone, cv2.LINE_8, 4)
    number, zone_of = np.divmod(cv2.remap(zones, grid, None, cv2.INTER_NEAREST), _ZONES)

    height = body / OVERSAMPLING
    # A large line covers many cells, and a short item few, yet each is one thing to find.
    size_weight = (6 / height).clip(0.55, 1) ** 0.5
    weights = np.ones((len(lines), _ZONES), np.float32)
    weights[:, _END] = np.where(height < 2.4, 1.5, 4 * size_weight)
    weights[:, _CORE] = size_weight * (
        1.45 + 2.3 * (length < 4 * body) + 1.5 * (length < 2 * body) * (height < 12)
    )
    # Letters larger than the network's view are easily confused with things in a photograph.
    weights[height > 30, _CORE] *= 0.5
    weights[:, _BAND] = size_weight
    halved = [_halved(layer) for layer in ((zone_of == _CORE).astype(np.float32), weights[number, zone_of])]

    cells, cell_zones = number[2::4, 2::4], zone_of[2::4, 2::4]
    # The sheet's direction of each line, carried into the picture.
    across, down = grid[2::4, 2::4] - grid[2::4, 1::4], grid[2::4, 2::4] - grid[1::4, 2::4]
    direction = along[cells]
    angle = 2 * np.arctan2(_cross(across, direction), _cross(direction, down))
    zoom = np.linalg.norm(down, axis=2)
    traits = np.stack((np.log(body[cells] / zoom), lines[cells, 5], np.cos(angle), np.sin(angle)))
    trait_weights = (size_weight[cells] * np.array((0, 0.5, 0.15, 1), np.float32)[cell_zones]).astype(
        np.float32
    )
    return MapSample(picture, np.stack((halved[0], _rules(collage, grid))), halved[1], traits, trait_weights)


def _cross(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _rules(collage: Collage, grid: Floats) -> Floats:
    if not collage.rules:
        return np.zeros((SIDE // 2, SIDE // 2), np.float32)
    start, end = np.split(np.array(collage.rules, np.float32), 2, axis=1)
    along = (end - start) / np.maximum(np.linalg.norm(end - start, axis=1, keepdims=True), 1e-3)
    mask, breadth = np.zeros_like(collage.pixels), np.full(len(start), _RULE_BREADTH * OVERSAMPLING)
    for corners in _strips(start, end, along, 0 * breadth, breadth):
        cv2.fillConvexPoly(mask, corners, 255, cv2.LINE_8, 4)
    return np.minimum(_halved(_seen(mask, grid)) / np.float32(200), 1)


def _strips(start: Floats, end: Floats, along: Floats, beyond: Floats, breadth: Floats) -> Floats:
    """The corners of a rectangle along each segment, in sixteenths. OpenCV fills the outline's pixels too."""
    reach, half = along * (beyond[:, None] - 0.5), along[:, ::-1] * (-1, 1) * (breadth[:, None] - 1) / 2
    corners = np.stack(
        (start - reach - half, end + reach - half, end + reach + half, start - reach + half), 1
    )
    return ((corners - 0.5) * 16).round().astype(np.int32)


def _halved(layer: Floats) -> Floats:
    return cv2.resize(layer, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def _pad(sample: MapSample, height: int, width: int) -> None:
    """Repeat the last row and column, as is done to a page whose sides the network cannot take."""
    sample.picture[height:] = sample.picture[height - 1]
    sample.picture[:, width:] = sample.picture[:, width - 1 : width]
    for layer, step in ((sample.lines, 2), (sample.trait_weights, 4)):
        layer[..., height // step :, :] = layer[..., width // step :] = 0
