"""Fits the factor that turns logits into honest probabilities."""

import numpy as np
from scipy.optimize import minimize

from scriptnet.arrays import Floats, Ints
from scriptnet.methods.cnn.classifier import log_softmax
from scriptnet.methods.cnn.description import Calibration


def fit(logits: Floats, widths: Ints, hand: Floats, truth: Ints) -> Calibration:
    """Temperature scaling, with a temperature that depends on a word's length and style."""

    def calibration(values: Floats) -> Calibration:
        scale, growth, hand_scale = (round(float(v), 6) for v in values)
        return Calibration(scale, growth, hand_scale)

    def loss(values: Floats) -> float:
        factor = Calibration(*values).factor(widths, hand)
        return -log_softmax(logits * factor[:, None])[np.arange(len(truth)), truth].mean()

    return calibration(minimize(loss, (1, 0, 1), bounds=((0.3, 3), (-0.5, 0.5), (0.3, 1.5))).x)
