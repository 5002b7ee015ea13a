"""What a notebook or a form adds to a word: its rules, a frame, a pencil's grain. Masks are 255 on ink."""

from random import Random

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.drawing.wear import noise_field


def ruled(mask: Grey, baseline: int, body: float, rng: Random) -> Grey:
    """On lined or squared paper, whose rules may have been lifted badly. Letters are `body` high."""
    height, width = mask.shape
    squared = rng.random() < 0.2
    pitch = body * (rng.uniform(0.9, 1.8) if squared else rng.choice((1, rng.uniform(1.6, 3), 3)))
    # Letters stand on a rule, hang from one, or pay it no heed.
    level = baseline - body * rng.choice((0, 0, 1, rng.uniform(-0.4, 1))) + rng.gauss(0, 2)
    rules, breadth, fall = np.zeros_like(mask), rng.choice((1, 1, 2, 3)), round(rng.gauss(0, 0.012) * width)
    for y in np.arange(level % pitch, height, pitch).astype(int):
        cv2.line(rules, (0, y), (width, y + fall), 255, breadth, cv2.LINE_AA)
    columns = np.arange(rng.uniform(0, pitch), width, pitch).astype(int) if squared else ()
    for x in columns:
        cv2.line(rules, (x, 0), (x, height), 255, breadth, cv2.LINE_AA)
    if rng.random() < 0.5:
        return cv2.max(mask, cv2.convertScaleAbs(rules, alpha=rng.uniform(0.15, 0.55 if squared else 0.85)))
    return _lifted(mask, rules, body, rng)


def _lifted(mask: Grey, rules: Grey, body: float, rng: Random) -> Grey:
    """Lifting takes the strokes that run along a rule, may cut those that cross it, and leaves scraps."""
    lost = cv2.dilate(rules, np.ones((rng.choice((1, 3, 5)), 1), np.uint8))
    if rng.random() < 0.7:
        lost = cv2.min(lost, cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((1, int(body / 3)), np.uint8)))
    scraps = (noise_field(mask.shape, 4.0, rng) - rng.uniform(0, 1.8)).clip(0, rng.uniform(0.3, 0.9))
    return cv2.max(cv2.subtract(mask, lost), (rules * scraps).astype(np.uint8))


def pencilled(mask: Grey, rng: Random) -> Grey:
    """Graphite catches only the paper's tooth, and is so pale that the paper's own grain shows."""
    tooth = 0.7 + noise_field(mask.shape, 0.8, rng) * rng.uniform(0.1, 0.28)
    grain = 15 + noise_field(mask.shape, rng.choice((0.8, 1.5)), rng) * rng.uniform(2, 11)
    return np.maximum(mask * tooth, grain).clip(0, 255).astype(np.uint8)


def framed(mask: Grey, rng: Random) -> Grey:
    """In a box, a table's cell or a ring, of which some sides may be cut off."""
    mask = np.pad(mask, ((rng.randint(3, 10),) * 2, (rng.randint(4, 16),) * 2))
    height, width = mask.shape
    if rng.random() < 0.25:
        axes = round(width * 0.53), round(height * 0.53)
        return cv2.ellipse(mask, (width // 2, height // 2), axes, 0, 0, 360, 255, 2, cv2.LINE_AA)
    left, top, right, bottom = (rng.choice((1, 1, -9)) for _ in range(4))
    return cv2.rectangle(mask, (left, top), (width - 1 - right, height - 1 - bottom), 255, rng.randint(1, 3))
