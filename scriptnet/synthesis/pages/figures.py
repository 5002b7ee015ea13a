"""What pages carry beside text: codes, stamps, signatures, patterns and pictures. Masks have ink at 255."""

import math
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.synthesis.pages.sheets import paste
from scriptnet.synthesis.pages.typesetting import LATIN, Compositor, Type

# The colours of the zenith, the horizon and the nearest ground.
_SCENES = (
    ((70, 130, 200), (205, 225, 235), (25, 75, 45)),
    ((85, 95, 160), (250, 190, 130), (55, 35, 60)),
    ((95, 160, 205), (240, 225, 190), (120, 70, 35)),
    ((120, 150, 185), (225, 230, 230), (20, 50, 75)),
)


def clouds(shape: tuple[int, ...], grain: float, rng: Random) -> Floats:
    """Smooth noise with a spread of about 1, whose blobs are about `grain` pixels wide."""
    coarse = (math.ceil(shape[0] / grain) + 1, math.ceil(shape[1] / grain) + 1, *shape[2:])
    noise = np.random.default_rng(rng.getrandbits(32)).standard_normal(coarse, np.float32)
    return cv2.resize(noise, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)


def picture(height: int, width: int, rng: Random) -> Grey:
    """Stands for a photograph: colours that drift, shapes with edges, and fine grain."""
    shape, side = (height, width, 3), max(height, width)
    field = rng.uniform(70, 160) + clouds(shape, side / rng.uniform(2, 6), rng) * rng.uniform(10, 35)
    for _ in range(rng.randint(0, 8)):
        corners = np.array([(rng.randrange(width), rng.randrange(height)) for _ in range(4)])
        cv2.fillConvexPoly(field, cv2.convexHull(corners), [rng.uniform(20, 220) for _ in range(3)])
    for fineness, depth in ((8, 28), (30, 12), (120, 6)):
        field += clouds(shape[:2], side / fineness, rng)[..., None] * depth * rng.uniform(0.3, 1.2)
    return cv2.GaussianBlur(field, (0, 0), rng.uniform(0.6, 2.5)).clip(0, 255).astype(np.uint8)


def landscape(height: int, width: int, rng: Random) -> Grey:
    """Ranges of hills under a sky, paler with distance."""
    zenith, horizon, ground = np.array(rng.choice(_SCENES), np.float32)
    y, x = np.ogrid[:height, :width]
    field = zenith + (horizon - zenith) * (1.7 * y / height).clip(0, 1)[..., None] + np.zeros((1, width, 1))
    sun = np.hypot(y - height * rng.uniform(0.2, 0.35), x - width * rng.uniform(0.15, 0.85)) / height
    haze = 0.12 * clouds((height, width // 4 + 1), height / 8, rng).repeat(4, axis=1)[:, :width].clip(0)
    light = np.maximum(0.6 * np.exp(-5 * sun) + haze, (0.08 - sun) * height).clip(0, 1)
    field += ((255, 250, 232) - field) * light[..., None]
    for near in np.linspace(0.25, 1, rng.randint(4, 5)):
        ridge = sum(clouds((1, width), height / 2**n, rng) * 0.06 / 2**n for n in range(5))
        below = y - height * (0.3 + 0.55 * near + ridge)
        shade = near * (1 + 0.05 * clouds((height, width), 3, rng)) - (0.7 * below / height).clip(0, 0.15)
        field += (horizon + (ground - horizon) * shade[..., None] - field) * below.clip(0, 1)[..., None]
    return field.clip(0, 255).astype(np.uint8)


def barcode(width: float, height: float, rng: Random) -> Grey:
    widths = rng.choices((1, 2, 3, 4), (5, 3, 2, 1), k=2 * rng.randint(20, 32) + 1)
    bars = np.repeat(np.resize(np.array((255, 0), np.uint8), len(widths)), widths)
    return cv2.resize(bars.repeat(4)[None], (round(width), round(height)), interpolation=cv2.INTER_AREA)


def qr_code(side: float, rng: Random) -> Grey:
    digits = "".join(rng.choices("0123456789", k=rng.randint(30, 160)))
    code = 255 - cv2.QRCodeEncoder.create().encode(digits)
    return cv2.resize(code, (round(side), round(side)), interpolation=cv2.INTER_AREA)


def waves(height: int, width: int, size: float, rng: Random) -> Grey:
    """A security pattern: families of fine wavy lines that cross."""
    mask = np.zeros((height, width), np.uint8)
    x = np.arange(0, width + 4, 4)
    for _ in range(rng.randint(1, 2)):
        swing, period = size * rng.uniform(0.5, 2), size * rng.uniform(0.8, 3)
        pitch, drift = size * rng.uniform(0.4, 0.9), rng.uniform(-0.4, 0.4)
        for number, y in enumerate(np.arange(-swing, height + swing, pitch)):
            _stroke(mask, x, y + swing * np.sin(x / period + number * drift), 1)
    return mask


def signature(size: float, rng: Random) -> Grey:
    width, height = round(size * rng.uniform(10, 16)), round(size * rng.uniform(4, 6))
    mask = np.zeros((height, width), np.uint8)
    along = np.linspace(0, 1, 600)
    turn = along * 2 * np.pi * rng.uniform(5, 10)
    swell = np.interp(along, np.linspace(0, 1, 9), [rng.uniform(0.08, 0.36) for _ in range(9)])
    y = 0.5 + swell * np.sin(turn) + (0.5 - along) * rng.uniform(0, 0.2)
    x = 0.12 + 0.76 * along + swell * (0.2 * np.cos(turn) - rng.uniform(0, 0.15) * np.sin(turn))
    weight = max(1, round(size * rng.uniform(0.07, 0.15)))
    _stroke(mask, x * width, y * height, weight)
    _stroke(mask, (0.05 + 0.9 * along) * width, (0.95 - along * rng.uniform(0.1, 0.4)) * height, weight)
    return mask


def stamp(setter: Compositor, radius: int) -> Grey:
    """A round rubber stamp, with words round its rim and across its middle, unevenly inked."""
    rng, side = setter.rng, 2 * radius
    type = Type(radius * 0.12, bold=True, tracking=0.15, capitals=True)
    rim = np.zeros((radius, round(2 * np.pi * radius * 0.75)), np.uint8)
    x = 0.0
    for slug in setter.row(type, rim.shape[1] * 0.95, script=LATIN):
        paste(rim, slug.mask, round(x), round(radius * 0.31) - slug.ascent)
        x += slug.width + slug.gap
    flags = cv2.WARP_INVERSE_MAP | cv2.WARP_FILL_OUTLIERS | cv2.INTER_LINEAR
    mask = cv2.warpPolar(np.rot90(rim, -1).copy(), (side, side), (radius, radius), radius, flags)
    y, across = np.ogrid[-radius:radius, -radius:radius]
    mask[np.hypot(y, across) > 0.9 * radius] = 0
    for share, weight in ((0.97, 0.03), (0.9, 0.012), (0.62, 0.015)):
        cv2.circle(mask, (radius, radius), int(radius * share), 255, math.ceil(radius * weight), cv2.LINE_AA)
    middle = setter.word(type, room=radius * 1.1).mask
    paste(mask, middle, radius - middle.shape[1] // 2, radius - middle.shape[0] // 2)
    mask = cv2.warpAffine(
        mask, cv2.getRotationMatrix2D((radius, radius), rng.uniform(-40, 40), 1), mask.shape
    )
    inking = rng.uniform(0.65, 0.95) + 0.15 * clouds(mask.shape, radius / 3, rng)
    return (mask * (inking + 0.1 * clouds(mask.shape, 2, rng)).clip(0, 1)).astype(np.uint8)


def _stroke(mask: Grey, x: Floats, y: Floats, weight: int) -> None:
    cv2.polylines(mask, [(np.column_stack((x, y)) * 16).astype(np.int32)], False, 255, weight, cv2.LINE_AA, 4)
