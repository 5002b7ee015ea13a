"""The reservoirs and patterns of the methods for handwriting, and the ensemble that uses every feature."""

import cv2
import numpy as np
from PIL import Image, ImageDraw

from scriptnet.arrays import Floats, Grey
from scriptnet.classifiers.ensemble import Forest
from scriptnet.classifiers.lbp import SHORTEST
from scriptnet.classifiers.protocol import Classifier, Unit
from scriptnet.explaining.printed import tree_features
from scriptnet.explaining.sheet import (
    BLUE,
    DARK,
    GREEN,
    RED,
    Panel,
    Reasons,
    mask_panel,
    ranking,
    rows_of,
)
from scriptnet.features import combined, handwriting, lbp


def reservoir(classifier: Classifier, crop: Grey, unit: Unit) -> Reasons:
    notes = [ranking("The network's outputs", classifier.labels, classifier.classify([crop], unit).scores[0])]
    if (word := handwriting.dissect(crop)) is None:
        return [], notes
    values = zip(handwriting.NAMES, handwriting.measure(word), strict=True)
    return _water(word), notes + [f"{name}: {value:.2f}" for name, value in values]


def _water(word: handwriting.Anatomy) -> list[Panel]:
    return [
        mask_panel("joins (red)", (word.joined, RED), (word.ink, DARK)),
        mask_panel("top reservoirs", (word.top.water, BLUE), (word.joined, DARK)),
        mask_panel("bottom reservoirs", (word.bottom.water, GREEN), (word.joined, DARK)),
        mask_panel("busy zone", (rows_of(word.ink, slice(*word.zone)), "#FBE9B7"), (word.joined, DARK)),
    ]


def patterns(classifier: Classifier, crop: Grey, unit: Unit) -> Reasons:
    bins = lbp.patterns(lbp.prepare(crop))
    colours = cv2.applyColorMap((bins * (255 / lbp.BINS)).astype(np.uint8), cv2.COLORMAP_TURBO)[..., ::-1]
    picture = Image.fromarray(np.where(bins[..., None] == 0, np.uint8(255), colours))
    histograms = lbp.vector(crop).reshape(-1, lbp.BINS)
    panels = [Panel("each pixel's pattern, in the colour of its bin", picture)]
    for band, histogram in enumerate(histograms, 1):
        caption = f"{lbp.BINS} bins of band {band} from the top"
        panels.append(Panel(caption, _bars(histogram / max(histograms.max(), 1e-9))))
    length = f"The line holds {lbp.length(crop):.1f} text heights of ink; under {SHORTEST:.1f} is rejected."
    return panels, [length, ranking("Votes", classifier.labels, classifier.classify([crop], unit).scores[0])]


def ensemble(classifier: Forest, crop: Grey, unit: Unit) -> Reasons:
    values = combined.vector(crop)
    papers = np.array([name.split(":")[0] for name in combined.NAMES])
    cases = {"With every feature": values} | {
        f"With the {paper} features set to zero": np.where(papers == paper, 0, values)
        for paper in dict.fromkeys(papers)
    }
    scores = classifier.scores(np.array(list(cases.values())))
    word = handwriting.dissect(crop)
    panels = tree_features(crop) + (_water(word) if word else [])
    return panels, [ranking(case, classifier.labels, row) for case, row in zip(cases, scores, strict=True)]


def _bars(heights: Floats) -> Image.Image:
    picture = Image.new("RGB", (6 * len(heights), 104), "white")
    levels = (np.arange(len(heights)) * (255 / len(heights))).astype(np.uint8)
    colours = cv2.applyColorMap(levels, cv2.COLORMAP_TURBO).reshape(-1, 3)[:, ::-1].tolist()
    pen = ImageDraw.Draw(picture)
    for index, (height, colour) in enumerate(zip(heights, colours, strict=True)):
        pen.rectangle((6 * index, round(104 - 100 * height), 6 * index + 4, 104), tuple(colour))
    return picture
