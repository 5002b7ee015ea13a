"""A word on a sign or a screen, as a camera sees it."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Colour, Floats, Grey
from scriptnet.synthesis.drawing.marks import draw_marks
from scriptnet.synthesis.drawing.wear import noise_field

_LEAST_CONTRAST = 90  # between the colours of letters and ground, as a distance in RGB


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
    if rng.random() < 0.2:  # the shadow of raised letters
        moved = np.roll(ink, (rng.randint(0, 4), rng.randint(-3, 3)), (0, 1))
        lay(cv2.GaussianBlur(moved, (0, 0), rng.uniform(0.5, 2)) * rng.uniform(0.4, 0.9), ground * 0.2)
    if rng.random() < 0.15:  # an outline
        lay(cv2.dilate(ink, np.ones((rng.choice((3, 5)),) * 2, np.uint8)), _colours(rng, paint)[1])
    if rng.random() < 0.15:  # the glow of lit letters
        lay(cv2.GaussianBlur(ink, (0, 0), rng.uniform(2, 5)) * rng.uniform(0.5, 1), paint)
    lay(ink, paint)
    light = cv2.resize(noise_field((3, 4), 0.5, rng), mask.shape[::-1], interpolation=cv2.INTER_CUBIC)
    picture *= 1 + light[..., None] * rng.uniform(0, 0.1)
    lay((light - 0.8).clip(0, 1) * rng.choice((0, 0, 0.5)), np.full(3, 255))  # glare
    matrix, size = _perspective(mask, rng)
    seen = cv2.warpPerspective(picture, matrix, size, borderMode=cv2.BORDER_REPLICATE)
    taken = _through_a_lens(seen, rng)
    return taken, cv2.resize(cv2.warpPerspective(mask, matrix, size), taken.shape[1::-1]) // 128


def _colour(rng: Random) -> Floats:
    shade = np.array([rng.uniform(0, 255) for _ in range(3)], np.float32)
    return shade + (rng.choice((0, 255, shade.mean())) - shade) * rng.choice((0, 0.5, 0.9))


def _colours(rng: Random, first: Floats | None = None) -> tuple[Floats, Floats]:
    first = _colour(rng) if first is None else first
    while np.linalg.norm((second := _colour(rng)) - first) < _LEAST_CONTRAST:
        pass
    return first, second


def _perspective(mask: Grey, rng: Random) -> tuple[Floats, list[int]]:
    """The map to the word as seen from one side, and the size of the box around it."""
    x, y, width, height = cv2.boundingRect(mask)
    flat = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    rise = np.clip(rng.gauss(0, 0.05) * width, -0.7 * height, 0.7 * height)
    shear, far, wide = rng.gauss(0, 0.12) * height, rng.gauss(0, 0.08) * height, width * rng.uniform(0.7, 1.1)
    seen = np.array(
        [(shear, 0), (wide + shear, rise + far), (wide, rise + height - far), (0, height)], np.float32
    )
    margins = np.array([rng.uniform(-1, 9) for _ in range(4)], np.float32)
    seen += margins[:2] - seen.min(axis=0)
    size = np.maximum(seen.max(axis=0) + margins[2:], 4).astype(int)
    matrix = cv2.getPerspectiveTransform(flat + np.array((x, y), np.float32), seen)
    return matrix, size.tolist()


def _through_a_lens(picture: Floats, rng: Random) -> Colour:
    picture = cv2.GaussianBlur(picture, (0, 0), 0.3 + 1.5 * rng.random() ** 2)
    scale = min(1, rng.uniform(22, 90) / len(picture))
    size = [max(4, round(side * scale)) for side in picture.shape[1::-1]]
    picture = cv2.resize(picture, size, interpolation=cv2.INTER_AREA)
    picture = picture + noise_field(picture.shape[:2], 0.5, rng)[..., None] * rng.uniform(0, 5)
    packed = cv2.imencode(
        ".jpg", picture.clip(0, 255).astype(np.uint8), (cv2.IMWRITE_JPEG_QUALITY, rng.randint(35, 95))
    )
    return np.asarray(cv2.imdecode(packed[1], cv2.IMREAD_COLOR))
