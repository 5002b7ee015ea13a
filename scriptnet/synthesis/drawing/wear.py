"""What ink, paper, age and a scanner do to a drawn word or page."""

from functools import cache
from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey
from scriptnet.synthesis.drawing.optics import A


@cache
def _texture(grain: float) -> Floats:
    """Smooth noise of unit spread. Cutting windows from it is far cheaper than drawing new noise."""
    noise = np.random.default_rng(0).standard_normal((768, 1024), np.float32)
    field: Floats = cv2.GaussianBlur(noise, (0, 0), grain)
    return (field - field.mean()) / field.std()


def noise_field(shape: tuple[int, ...], grain: float, rng: Random) -> Floats:
    texture = _texture(grain)
    short = [(0, max(0, need - have)) for need, have in zip(shape, texture.shape, strict=True)]
    if any(after for _, after in short):
        texture = np.pad(texture, short, mode="symmetric")
    y, x = (rng.randint(0, have - need) for need, have in zip(shape, texture.shape, strict=True))
    return texture[y : y + shape[0], x : x + shape[1]]


class Wear:
    """`amount` runs from 0, untouched, to 1, the worst that is still readable."""

    def __init__(self, rng: Random) -> None:
        self._rng = rng
        self._scanner = A.Compose(
            [
                A.GaussianBlur(blur_limit=0, sigma_limit=(0.5, 1.3), p=0.35),
                A.MotionBlur(blur_limit=(3, 5), p=0.05),
                A.Downscale(
                    scale_range=(0.35, 0.8),
                    interpolation_pair={"downscale": cv2.INTER_AREA, "upscale": cv2.INTER_LINEAR},
                    p=0.3,
                ),
                A.ImageCompression(quality_range=(15, 75), p=0.25),
            ],
            seed=rng.getrandbits(31),
        )

    def apply(self, mask: Grey, amount: float, by_hand: bool) -> Grey:
        """Grey paper with dark ink, from a mask where ink is 255."""
        if not amount:
            return 255 - mask
        rng = self._rng
        ink = mask.astype(np.float32) / 255
        ink = self._pen_pressure(ink, amount) if by_hand else self._impression(ink, amount)
        image = self._paper(ink, amount, by_hand)
        if rng.random() < 0.3 + amount:
            image = self._scanner(image=image)["image"]
        if rng.random() < 0.25 * min(1, amount * 3):
            darkest, paper = float(image.min()), float(np.median(image[::3, ::3]))
            level = darkest + (paper - darkest) * rng.uniform(0.55 if by_hand else 0.45, 0.72)
            image = cv2.threshold(image, level, 255, cv2.THRESH_BINARY)[1]
        return image

    def _impression(self, ink: Floats, amount: float) -> Floats:
        """Letterpress: ink spreads or starves, edges roughen, and worn type leaves gaps."""
        rng = self._rng
        if rng.random() < 0.75:
            soft = cv2.GaussianBlur(ink, (0, 0), 0.6 + rng.random() * amount * 1.1)
            rough = noise_field(ink.shape, rng.choice((0.8, 1.5)), rng) * (rng.random() * 0.22 * amount)
            level = (0.45 + rng.uniform(-0.28, 0.14) * amount) * float(soft.max())
            ink = np.clip((soft * (1 + rough * 1.5) - level) * rng.uniform(3, 7) + 0.5, 0, 1) * (soft > 0.04)
        if rng.random() < 0.5 * amount:
            gaps = noise_field(ink.shape, rng.choice((1.5, 2.5, 4.0)), rng)
            ink = ink * np.clip((gaps + rng.uniform(1.9 - amount, 2.1)) * 1.4, rng.uniform(0, 0.4), 1)
        return ink

    def _pen_pressure(self, ink: Floats, amount: float) -> Floats:
        pressure = noise_field(ink.shape, self._rng.choice((1.5, 4.0, 8.0)), self._rng)
        return ink * np.clip(0.85 + pressure * (self._rng.random() * 0.28 * amount), 0.15, 1)

    def _paper(self, ink: Floats, amount: float, by_hand: bool) -> Grey:
        rng = self._rng
        paper = 255 - rng.random() * 70 * amount
        depth = paper * (1 - rng.random() * (0.65 if by_hand else 0.45) * amount)
        if rng.random() < 0.2 * amount:
            behind = cv2.GaussianBlur(np.roll(ink[:, ::-1], rng.randint(5, 30), axis=0), (0, 0), 1.5)
            ink = np.maximum(ink, behind * rng.uniform(0.08, 0.3))
        if rng.random() < 0.25 * amount:
            specks = noise_field(ink.shape, rng.choice((0.8, 1.5)), rng) - rng.uniform(2.7, 3.5)
            ink = np.maximum(ink, np.clip(specks * 4, 0, 1))
        if rng.random() < 0.3:
            ink = ink + noise_field(ink.shape, 8.0, rng) * (rng.random() * 0.05 * amount)
        if rng.random() < 0.6:
            ink = ink + noise_field(ink.shape, 0.5, rng) * (rng.random() * 0.05 * amount)
        return np.clip(paper - ink * depth, 0, 255).astype(np.uint8)
