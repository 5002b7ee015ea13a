"""Sorts the cores of lines into clusters of one height, polarity and direction."""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from scriptnet.arrays import Floats, Mask, weighted_quantile
from scriptnet.regions.cores import Cores

_LIKE_HEIGHT = 1.4  # a ratio; classical segmentation takes such letters in its stride
_LIKE_ANGLE = 12  # degrees, as on a curled page
LONG = 12  # letter heights; such a core shows its angle to a fraction of a degree
_NEAR = 6  # letter heights within which cores always share a region
_WORTH_PARTING = 2500  # square letter heights of empty page, which cost as much as another region does
# By how many degrees the angle of a core of so many letter heights may be off. A lone letter has none.
_ANGLE_ERROR = (1.6, 1.7, 6, 8), (90, 30, 20, 5)
_KINDRED_HEIGHT = 1.8  # a ratio; a word or two so unlike the lines that they lie among are still theirs
_KINDRED_LENGTH, _SIGN_LENGTH = 6, 2  # in those lines' letter heights: a word or two, and a dot or sign


def clusters(cores: Cores) -> list[Cores]:
    return [part for alike in _alike(_with_directions(cores)) for part in _apart(alike)]


def _with_directions(cores: Cores) -> Cores:
    """A lone digit or letter runs the way of the nearest line, and so does a word that nearly does."""
    relative = cores.length / cores.height
    short = relative < min(LONG, relative.max(initial=0) / 2)
    if not short.any():
        return cores
    last = cores.starts + cores.points - 1
    x, y = cores.x[last], cores.y[last]
    # The longest lines stand for the rest, which keeps the pairs few.
    lines = np.argsort(short - cores.amount / cores.amount.max())[: min(100, (~short).sum())]
    distance = (
        np.abs(x[short, None] - x[lines]) + np.abs(y[short, None] - y[lines]) + cores.height[short, None]
    )
    theirs = cores.angle.copy()
    theirs[short] = cores.angle[lines[(distance / np.sqrt(cores.amount[lines])).argmin(axis=1)]]
    follows = np.abs(turned(theirs - cores.angle)) <= np.interp(relative, *_ANGLE_ERROR)
    return replace(cores, angle=np.where(follows, theirs, cores.angle))


def _alike(cores: Cores) -> Iterator[Cores]:
    """Again and again, those that are like the usual core among the rest."""
    left, amount, size = np.ones(len(cores), bool), cores.amount, np.log(cores.height)
    while left.any():
        rest = np.flatnonzero(left)
        tried = rest[np.argsort(-amount[rest])[:50], None]
        unlike = np.maximum(
            np.abs(size[tried] - size[rest]) / np.log(_LIKE_HEIGHT),
            np.abs(turned(cores.angle[tried] - cores.angle[rest])) / _LIKE_ANGLE,
        ) + (cores.light[tried] != cores.light[rest])
        group = np.zeros_like(left)
        group[rest] = unlike[((1 - unlike**2).clip(min=0) @ amount[rest]).argmax()] < 1
        left &= ~group
        strays = _strays(cores, group, left)
        left &= ~strays
        yield cores.only(group | strays)


def _strays(cores: Cores, group: Mask, left: Mask) -> Mask:
    """Those of the cores `left` that lie among the lines of `group`, and are words or signs of theirs."""
    height = weighted_quantile(cores.height[group], cores.amount[group])
    kindred = (np.abs(np.log(cores.height / height)) < np.log(_KINDRED_HEIGHT)) & (
        cores.light == cores.light[group][0]
    )
    kindred &= np.abs(turned(cores.angle - cores.angle[group][0])) < 45
    strays = left & (cores.length < np.where(kindred, _KINDRED_LENGTH, _SIGN_LENGTH) * height)
    strays &= kindred | (cores.height < height)
    if strays.any():
        own, boxes = cores.only(strays), cores.boxes[group]
        points = np.column_stack((own.x, own.y))
        amid = (points > boxes[:, :2].min(axis=0) - height) & (points < boxes[:, 2:].max(axis=0) + height)
        near = amid.all(axis=1) & kindred[strays][own.core]
        if not near.all():
            near |= cores.only(group).around(own.x, own.y, reach=1) >= 0
        strays[strays] = own.share(near) > np.where(kindred[strays], 0.1, 0.9)
    return strays


def turned(degrees: Floats) -> Floats:
    """From -90 to 90: a line runs both ways."""
    return (degrees + 90) % 180 - 90


def _apart(cores: Cores) -> list[Cores]:
    """Splits a group into its clusters, if that spares much empty page."""
    if len(cores) == 1:
        return [cores]
    cell = _NEAR * float(cores.height.mean())
    columns, rows = (((values - values.min()) / cell).astype(np.intp) for values in (cores.x, cores.y))
    filled = np.zeros((rows.max() + 1, columns.max() + 1), np.uint8)
    filled[rows, columns] = 1
    count, labels, stats, _ = cv2.connectedComponentsWithStats(filled)
    spared = (filled.size - stats[1:, 2] @ stats[1:, 3]) * _NEAR**2
    if count <= 2 or spared < _WORTH_PARTING * (count - 2):
        return [cores]
    cluster = labels[rows[cores.starts], columns[cores.starts]]
    return [cores.only(cluster == number) for number in set(cluster.tolist())]
