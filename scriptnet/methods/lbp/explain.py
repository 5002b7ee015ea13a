"""A line's local binary patterns and their histograms."""

import cv2
import numpy as np
from PIL import Image, ImageDraw

from scriptnet.arrays import Floats, Grey
from scriptnet.methods.lbp import features
from scriptnet.methods.lbp.classifier import SHORTEST
from scriptnet.methods.panels import Panel, Reasons, ranking
from scriptnet.methods.protocol import Classifier, Unit


def explain(classifier: Classifier, crop: Grey, unit: Unit) -> Reasons:
    bins = features.patterns(features.prepare(crop))
    picture = Image.fromarray(np.where(bins[..., None] == 0, np.uint8(255), _colours()[bins]))
    histograms = features.vector(crop).reshape(-1, features.BINS)
    panels = [Panel("each pixel's pattern, in the colour of its bin", picture)]
    for band, histogram in enumerate(histograms, 1):
        caption = f"{features.BINS} bins of band {band} from the top"
        panels.append(Panel(caption, _bars(histogram / max(histograms.max(), 1e-9))))
    length = f"The line holds {features.length(crop):.1f} text heights; under {SHORTEST:.1f} is rejected."
    return panels, [length, ranking("Votes", classifier.labels, classifier.classify([crop], unit).scores[0])]


def _colours() -> Grey:
    """Red, green and blue for each bin."""
    levels = (np.arange(features.BINS) * (255 / features.BINS)).astype(np.uint8)
    return cv2.applyColorMap(levels, cv2.COLORMAP_TURBO).reshape(-1, 3)[:, ::-1]


def _bars(heights: Floats) -> Image.Image:
    picture = Image.new("RGB", (6 * len(heights), 104), "white")
    pen = ImageDraw.Draw(picture)
    for index, (height, colour) in enumerate(zip(heights, _colours().tolist(), strict=True)):
        pen.rectangle((6 * index, round(104 - 100 * height), 6 * index + 4, 104), tuple(colour))
    return picture
