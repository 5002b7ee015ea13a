"""Fills a block with a page as it looks from afar, where only its display type can be read.

The map looks for large letters on a much reduced page. A portrait, a barcode or a paragraph is there
as small as a word, and must not be taken for one.
"""

import cv2
import numpy as np

from scriptnet.arrays import Grey
from scriptnet.synthesis.collage import prose
from scriptnet.synthesis.collage.block import Block, log_uniform
from scriptnet.synthesis.collage.grounds import cut_from
from scriptnet.synthesis.collage.stock import Stock
from scriptnet.synthesis.pages import figures

_SAMPLE_SIDE, _SAMPLE_BODY = 200, 5  # of the text that is reduced


def page(block: Block, stock: Stock, body: float) -> None:
    """Columns of small pictures, codes, headlines of about `body`, and text too small to be told."""
    rng = block.rng
    text, airy = _illegible(block, stock), rng.choice((4, 12, 12, 70))
    left = 0.0
    while left < block.width - 20:
        width, top = round(min(log_uniform(rng, 35, 220), block.width - left)), rng.uniform(0, airy)
        while top < block.height - 12:
            height = round(min(width * log_uniform(rng, 0.3, 1.3), block.height - top))
            if (kind := rng.random()) < 0.22:
                size = body * log_uniform(rng, 0.7, 3)
                top = prose.headline(block, stock, size, left, left + width, top)
            else:
                block.paste(_figure(block, stock, text, width, height, kind), left, top)
                top += height
            top += rng.uniform(2, airy)
        left += width + rng.uniform(5, 5 + airy)


def _figure(block: Block, stock: Stock, text: Grey, width: int, height: int, kind: float) -> Grey:
    rng = block.rng
    if kind < 0.52:
        return np.tile(text, (height // len(text) + 1, width // len(text) + 1))[:height, :width]
    if kind < 0.58:
        return figures.barcode(width, max(3, min(height, width * rng.uniform(0.12, 0.4))), rng)
    if kind < 0.7:
        return 255 - cut_from(stock.drawings, width, height, rng)
    scene = cut_from(stock.scenes, width, height, rng)
    return 255 - (cv2.equalizeHist(scene) if rng.random() < 0.4 else scene)


def _illegible(block: Block, stock: Stock) -> Grey:
    rng = block.rng
    sample = Block(_SAMPLE_SIDE, _SAMPLE_SIDE, rng)
    rng.choice((prose.paragraphs, prose.paragraphs, prose.handwriting))(sample, stock, _SAMPLE_BODY)
    scale = log_uniform(rng, 0.5, 1.7) / _SAMPLE_BODY
    return cv2.resize(sample.ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
