"""How a finished page becomes an image. With a `wear` of 0, only what defines the kind is done."""

from random import Random

import cv2
import numpy as np
from PIL import Image

from scriptnet.synthesis.pages.blocks import grey
from scriptnet.synthesis.pages.canvas import Canvas
from scriptnet.synthesis.pages.figures import clouds


def screenshot(page: Canvas, rng: Random, wear: float) -> None:
    if rng.random() < wear:
        quality = round(95 - 70 * wear * rng.random())
        _, stored = cv2.imencode(".jpg", page.pixels, (cv2.IMWRITE_JPEG_QUALITY, quality))
        page.pixels = np.asarray(cv2.imdecode(stored, cv2.IMREAD_COLOR))


def scan(page: Canvas, rng: Random, wear: float) -> None:
    """Some pages stay as clean as a PDF's; the rest lie askew, with blur, uneven light and noise."""
    if rng.random() >= 1.4 * wear:
        return
    page.turn(rng.uniform(-3, 3) * wear)
    shape = page.pixels.shape[:2]
    pixels = cv2.GaussianBlur(page.pixels, (0, 0), 0.3 + 0.9 * wear * rng.random()).astype(np.float32)
    light = 1 - 0.1 * wear * rng.random() * (1 + clouds(shape, max(shape) / 2, rng))
    noise = clouds(shape, 1.5, rng) * 9 * wear * rng.random()
    page.pixels = (pixels * light[..., None] + noise[..., None]).clip(0, 255).astype(np.uint8)
    screenshot(page, rng, wear)


def scan_askew(page: Canvas, rng: Random, wear: float) -> None:
    page.paper = rng.choice((page.paper, grey(rng.randint(170, 235))))  # what shows beyond the corners
    page.turn(rng.choice((-1, 1)) * rng.uniform(20, 40))
    scan(page, rng, wear)


def fax(page: Canvas, rng: Random, wear: float) -> None:
    """One bit a pixel, by error diffusion, an ordered dither or a halftone screen."""
    page.turn(rng.uniform(-2, 2) * wear)
    tones = cv2.cvtColor(page.pixels, cv2.COLOR_RGB2GRAY)
    y, x = np.ogrid[: page.height, : page.width]
    method = rng.choice(("diffusion", "ordered", "halftone"))
    if method == "diffusion":
        light = np.asarray(Image.fromarray(tones).convert("1"))
    elif method == "ordered":
        bayer = np.array([(0, 8, 2, 10), (12, 4, 14, 6), (3, 11, 1, 9), (15, 7, 13, 5)])
        light = tones > bayer[y % 4, x % 4] * 16 + 8
    else:
        step = 2 * np.pi / rng.uniform(4, 6)
        light = tones > 127 + 120 * np.cos(x * step) * np.cos(y * step)
    page.pixels = cv2.cvtColor(light.astype(np.uint8) * 255, cv2.COLOR_GRAY2RGB)
