"""What printers with few dots, and people with pens, do to type. Masks are 255 on ink."""

from random import Random

import cv2
import numpy as np
from PIL import Image

from scriptnet.arrays import Grey
from scriptnet.synthesis.drawing.pins import struck
from scriptnet.synthesis.fonts.shaping import BODY


def in_dots(mask: Grey, rng: Random) -> Grey:
    """As a printer's pins strike it."""
    pitch = rng.choice((3, 3, 4, 4, 5))
    height, width = mask.shape
    cells = cv2.resize(mask, (-(-width // pitch), -(-height // pitch)), interpolation=cv2.INTER_AREA)
    pins = np.zeros_like(mask)
    pins[::pitch, ::pitch] = (cells > rng.uniform(70, 130)) * 255
    radius = pitch * rng.uniform(0.22, 0.4)
    return cv2.convertScaleAbs(cv2.GaussianBlur(pins.astype(np.float32), (0, 0), radius), alpha=8 * radius**2)


def in_matrix(mask: Grey, rng: Random) -> Grey:
    """Thin capitals or digits on a grid about seven dots high, as a till or a display shows them."""
    x, y, width, height = cv2.boundingRect(mask)
    pitch = max(height / rng.choice((7, 7, 8, 9)), 3)
    size = max(round(width / pitch), 1), max(round(height / pitch), 1)
    cells = cv2.resize(
        mask[y : y + height, x : x + width] if width else mask, size, interpolation=cv2.INTER_AREA
    )
    return struck(np.pad(cells > 0.4 * cells.max(), 1), rng)


def dithered(mask: Grey, rng: Random) -> Grey:
    """Grey type, perhaps on a shaded ground, in one bit; smoothed again as often as not."""
    ground, ink = rng.choice((0, rng.uniform(0, 50))), rng.uniform(130, 220)
    grey = cv2.addWeighted(mask, (ink - ground) / 255, mask, 0, ground)
    dots = np.asarray(Image.fromarray(grey).convert("1").convert("L"))
    return cv2.GaussianBlur(dots, (0, 0), rng.uniform(0.4, 1.5))


def crossed(mask: Grey, baseline: int, rng: Random) -> Grey:
    """Struck through, underlined, or under the rim of a stamp."""
    mask, (height, width) = mask.copy(), mask.shape
    y = baseline + round(
        BODY * rng.choice((rng.uniform(-0.7, -0.3), rng.uniform(-0.1, 0.5), rng.uniform(-1.5, 0.7)))
    )
    ends = (0, y), (width, y + rng.choice((0, rng.randint(-4, 4))))
    if rng.random() < 0.25:
        ends = (rng.randrange(width), 0), (rng.randrange(width), height)
    line = cv2.line(np.zeros_like(mask), *ends, rng.randint(90, 255), rng.randint(1, 3), cv2.LINE_AA)
    return cv2.max(mask, line)
