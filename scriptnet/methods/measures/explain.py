"""Draws the zones and found features of the methods for print."""

from collections.abc import Sequence

import cv2
import numpy as np

from scriptnet.methods.measures.finding import Check, Feature, Measurements
from scriptnet.methods.measures.zones import Zones
from scriptnet.methods.panels import BLUE, GREEN, PALE, RED, Panel, mask_panel, rows_of

NO_INK = "The crop has no ink, so it is rejected."


def checks_made(measurements: Measurements, checks: Sequence[Check]) -> list[str]:
    return [
        f"{step}. {measurements.feature(check.measure).title}: {spoken(check.measure)} is "
        f"{check.value:.3f}, {'above' if check.above else 'not above'} {check.threshold:.3f}"
        for step, check in enumerate(checks, 1)
    ]


def spoken(measure: str) -> str:
    return measure.replace("_", " ")


def found_panels(measurements: Measurements) -> list[Panel]:
    return [_zones(measurements.zones), *(_found(measurements, feature) for feature in measurements.found)]


def _zones(zones: Zones) -> Panel:
    ink = zones.ink
    return mask_panel(
        "top-max-row (green), base line (blue), pipes",
        (rows_of(ink, zones.top_pipe), "#DDF3EC"),
        (rows_of(ink, zones.bottom_pipe), "#DDEBF5"),
        (ink, "#707070"),
        (rows_of(ink, zones.top_max_row), GREEN),
        (rows_of(ink, zones.base_line), BLUE),
    )


def _found(measurements: Measurements, feature: Feature) -> Panel:
    # Some marks are one pixel wide, and would vanish when a long line is made smaller.
    marks = cv2.dilate(measurements.found[feature].marks.astype(np.uint8), np.ones((2, 2), np.uint8))
    return mask_panel(feature.title, (measurements.zones.ink, PALE), (marks, RED))
