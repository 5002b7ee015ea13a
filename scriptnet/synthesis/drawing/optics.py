"""Writing as it arrives small: from the web, a fax or a phone. Images are dark on light."""

import os
from random import Random

os.environ.setdefault("NO_ALBUMENTATIONS_UPDATE", "1")  # or importing it asks PyPI for news

import albumentations as A
import cv2
import numpy as np

from scriptnet.arrays import Grey

__all__ = ["A", "faxed", "reduced", "seeded"]

_JPEG_BLOCK = 8
_SAVED_TWICE = A.Compose(
    [
        A.GaussianBlur(blur_limit=0, sigma_limit=(0.3, 0.75), p=0.35),
        A.ImageCompression(quality_range=(35, 92), p=0.7),
        A.UnsharpMask(blur_limit=(3, 5), alpha=(0.4, 1), threshold=0, p=0.15),
        A.Downscale(
            scale_range=(0.75, 0.95),
            interpolation_pair={"downscale": cv2.INTER_AREA, "upscale": cv2.INTER_CUBIC},
            p=0.12,
        ),
        A.ImageCompression(quality_range=(55, 90), p=0.5),
    ]
)


def seeded(transforms: A.Compose, rng: Random) -> A.Compose:
    seed = rng.getrandbits(31)
    transforms.set_random_state(np.random.default_rng(seed), Random(seed))
    return transforms


def reduced(image: Grey, scale: float, rng: Random) -> Grey:
    """Scaled down, perhaps out of focus or sharpened, and compressed up to twice."""
    small = _shrunk(image, scale, rng)
    x, y = rng.randrange(_JPEG_BLOCK), rng.randrange(_JPEG_BLOCK)
    padded = cv2.copyMakeBorder(small, y, 2, x, 2, cv2.BORDER_CONSTANT, value=int(small.max()))
    small = seeded(_SAVED_TWICE, rng)(image=padded)["image"][y:-2, x:-2]
    return _enlarged(small) if rng.random() < 0.6 else small


def faxed(image: Grey, scale: float, rng: Random) -> Grey:
    """Cut to one bit on a coarse grid, which fills small letters or breaks them."""
    small = _shrunk(image, scale, rng)
    darkest, paper = float(small.min()), float(small.max())
    bits = cv2.threshold(small, darkest + (paper - darkest) * rng.uniform(0.5, 0.8), 255, cv2.THRESH_BINARY)
    return cv2.GaussianBlur(_enlarged(bits[1]), (0, 0), rng.uniform(0.3, 1.3))


def _shrunk(image: Grey, scale: float, rng: Random) -> Grey:
    width, height = (max(3, round(side * scale)) for side in image.shape[::-1])
    if rng.random() < 0.25:  # a careless scaler skips pixels, so strokes come out uneven
        image = cv2.resize(image, (2 * width, 2 * height), interpolation=cv2.INTER_LINEAR)
    small = cv2.resize(image, (width, height), interpolation=cv2.INTER_AREA)
    # Thin strokes come out pale or heavy, as the scaler's gamma has it.
    return cv2.LUT(small, (255 * np.linspace(0, 1, 256) ** rng.lognormvariate(0.1, 0.3)).astype(np.uint8))


def _enlarged(image: Grey) -> Grey:
    """As segmentation enlarges small print."""
    return cv2.resize(image, None, fx=2, fy=2, interpolation=cv2.INTER_CUBIC)
