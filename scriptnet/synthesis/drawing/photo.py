"""A word on a sign or a screen, as a camera sees it."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Colour, Floats, Grey
from scriptnet.synthesis.drawing.marks import draw_marks
from scriptnet.synthesis.drawing.optics import A, seeded
from scriptnet.synthesis.drawing.wear import noise_field

_LEAST_CONTRAST = 90  # between the colours of letters and ground, as a distance in RGB
_VIEW = A.Compose(
    [
        A.Affine(
            scale={"x": (0.7, 1.1), "y": (1, 1)},
            rotate=(-4, 4),
            shear={"x": (-12, 12), "y": (0, 0)},
            fit_output=True,
            border_mode=cv2.BORDER_REPLICATE,
            p=0.8,
        ),
        A.Perspective((0.01, 0.06), keep_size=False, fit_output=True, border_mode=cv2.BORDER_REPLICATE),
    ]
)
_LENS = A.Compose([A.GaussianBlur(blur_limit=0, sigma_limit=(0.5, 1.8), p=0.6)])
_SENSOR = A.Compose(
    [
        A.GaussNoise(std_range=(0, 0.02), per_channel=False, p=0.8),
        A.ImageCompression(quality_range=(35, 95), p=1),
    ]
)


def photograph(mask: Grey, rng: Random) -> tuple[Colour, Grey]:
    """An RGB picture, boxed about as tightly as a detector would, and where its letters lie."""
    mask = np.pad(mask, 14)
    ink = mask.astype(np.float32) / 255
    ground, paint = _colours(rng)
    picture = np.empty((*mask.shape, 3), np.float32)
    picture[:] = ground

    def lay(shape: Floats, colour: Floats) -> None:
        picture[:] += shape[..., None] * (colour - picture)

    if rng.random() < 0.2:
        lay(
            cv2.resize(draw_marks(rng), mask.shape[::-1]) * np.float32(rng.uniform(0.1, 0.35) / 255),
            _colour(rng),
        )
    if rng.random() < 0.25:  # the edge of the board, or of the next line
        edge = np.zeros_like(ink)
        edge[: rng.randint(8, 14)] = 1
        lay(edge[:: rng.choice((1, -1))], rng.choice((paint, _colour(rng))))
    if rng.random() < 0.16:  # letters nearly of the ground's colour, which show by their rim
        rim = _rim(ink, rng)
        lay(rim, paint)
        paint = ground + (paint - ground) * rng.uniform(-0.4, 0.4)
        mask = (255 * (rim - ink).clip(0, 1)).astype(np.uint8)
    elif rng.random() < 0.22:  # the shadow of raised letters
        moved = np.roll(ink, (rng.randint(0, 4), rng.randint(-3, 3)), (0, 1))
        lay(cv2.GaussianBlur(moved, (0, 0), rng.uniform(0.5, 2)) * rng.uniform(0.4, 0.9), ground * 0.2)
    elif rng.random() < 0.2:  # an outline
        lay(cv2.dilate(ink, np.ones((rng.choice((3, 5)),) * 2, np.uint8)), _colours(rng, paint)[1])
    if rng.random() < 0.15:  # the glow of lit letters
        lay(cv2.GaussianBlur(ink, (0, 0), rng.uniform(2, 5)) * rng.uniform(0.5, 1), paint)
    lay(ink, paint)
    light = cv2.resize(noise_field((3, 4), 0.5, rng), mask.shape[::-1], interpolation=cv2.INTER_CUBIC)
    picture *= 1 + light[..., None] * rng.uniform(0, 0.1)
    lay((light - 0.8).clip(0, 1) * rng.choice((0, 0, 0.5)), np.full(3, 255))  # glare
    return _taken(picture.clip(0, 255).astype(np.uint8), mask, rng)


def _rim(ink: Floats, rng: Random) -> Floats:
    """The letters with an outline, or with their depth as it shows from one side."""
    if rng.random() < 0.4:
        return cv2.dilate(ink, np.ones((rng.choice((4, 5, 6)),) * 2, np.uint8))
    down, across = rng.choice(((1, 1), (1, -1), (1, 1), (1, -1), (-1, 1), (0, 1), (1, 0)))
    return np.max([np.roll(ink, (n * down, n * across), (0, 1)) for n in range(rng.randint(3, 5))], axis=0)


def _taken(picture: Colour, mask: Grey, rng: Random) -> tuple[Colour, Grey]:
    seen = seeded(_VIEW, rng)(image=picture, mask=mask)
    x, y, width, height = cv2.boundingRect(seen["mask"])
    left, top, right, bottom = (rng.randint(0, 8) for _ in range(4))
    box = np.s_[max(y - top, 0) : y + height + bottom + 1, max(x - left, 0) : x + width + right + 1]
    picture = seeded(_LENS, rng)(image=seen["image"][box])["image"]
    scale = min(1, rng.uniform(22, 90) / len(picture))
    size = [max(4, round(side * scale)) for side in picture.shape[1::-1]]
    picture = seeded(_SENSOR, rng)(image=cv2.resize(picture, size, interpolation=cv2.INTER_AREA))["image"]
    return picture, cv2.resize(seen["mask"][box], size) // 128


def _colour(rng: Random) -> Floats:
    shade = np.array([rng.uniform(0, 255) for _ in range(3)], np.float32)
    return shade + (rng.choice((0, 255, shade.mean())) - shade) * rng.choice((0, 0.5, 0.9))


def _colours(rng: Random, first: Floats | None = None) -> tuple[Floats, Floats]:
    first = _colour(rng) if first is None else first
    while np.linalg.norm((second := _colour(rng)) - first) < _LEAST_CONTRAST:
        pass
    return first, second
