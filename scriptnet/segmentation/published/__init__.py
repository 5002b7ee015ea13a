"""Steps from two papers, to be passed in `Steps` and measured against the defaults.

Roy and Pal, "Word-wise Hand-written Script Separation for Indian Postal automation": `two_stage`,
`stripe_lines` and `thin_column_words`. Rajput and Ummapure: `component_lines`.
"""

from dataclasses import replace

import cv2
import numpy as np

from scriptnet.arrays import Floats, Grey, Ints, weighted_quantile
from scriptnet.segmentation.ink.binarise import Inked, binarise, box
from scriptnet.segmentation.ink.marks import Marks
from scriptnet.segmentation.layout.words import gap_words

STRIPE = 4  # letters: the paper's W, the width of an average word


def two_stage(grey: Grey) -> Inked:
    """A local threshold and run-length smoothing find the zones; each then gets its own global threshold."""
    rough = binarise(grey)
    zones = cv2.dilate(cv2.morphologyEx(rough.ink, cv2.MORPH_CLOSE, box(15, 1)), box(5, 5))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(zones)
    ink = np.zeros_like(grey)
    for label in np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] > 30) + 1:
        x, y, width, height, _ = stats[label]
        window = np.s_[y : y + height, x : x + width]
        inside = labels[window] == label
        threshold = cv2.threshold(grey[window][inside], 0, 255, cv2.THRESH_OTSU)[0]
        ink[window][inside & (grey[window] <= threshold)] = 255
    return replace(rough, ink=ink)


def _columns(marks: Marks, gutters: Floats) -> list[Ints]:
    """The runs of each column. The papers assume one, so columns are given to them one at a time."""
    column = np.searchsorted(np.sort(gutters[:, 0]), marks.centres[0])[marks.mark]
    return [np.flatnonzero(column == number) for number in np.unique(column)]


def stripe_lines(marks: Marks, size: float, gutters: Floats) -> Ints:
    """Piece-wise projection: find white rows in each vertical stripe, and join them into separating paths."""
    line = np.zeros(len(marks.mark), np.intp)
    for runs in _columns(marks, gutters):
        stripe = ((marks.u[runs] - marks.u[runs].min()) / (STRIPE * size)).astype(np.intp)
        row = (marks.v[runs] - marks.v[runs].min()).astype(np.intp)
        inked = np.zeros((stripe.max() + 1, row.max() + 2), bool)
        inked[stripe, row] = True
        paths = _join([np.flatnonzero(rows[:-1] & ~rows[1:]) + 1 for rows in inked], size)
        line[runs] = line.max() + 1 + (row >= paths[:, stripe]).sum(axis=0)
    return _keep_marks_whole(marks, line)


def _join(separators: list[Ints], size: float) -> Floats:
    """The row of each path in each stripe. Where a stripe lacks a separator, the path goes straight on."""
    steps = np.concatenate([np.diff(rows) for rows in separators])
    steps = steps[steps > size]
    pitch = np.convolve(np.bincount(steps), np.ones(5), "same").argmax() if len(steps) else 2 * size
    # Of two separators closer than the usual pitch, the upper one only parts a sign from its letter.
    separators = [rows[np.diff(rows, append=np.inf) >= 0.6 * pitch] for rows in separators]
    paths = np.empty((0, len(separators)))
    for stripe, rows in enumerate(separators):
        for row in rows:
            away = np.abs(paths[:, max(stripe - 1, 0)] - row)
            if away.min(initial=np.inf) < 0.5 * pitch:
                paths[away.argmin(), stripe:] = row
            else:
                paths = np.vstack([paths, np.full(len(separators), row)])
    return paths


def _keep_marks_whole(marks: Marks, line: Ints) -> Ints:
    """Give a mark to the line that has three quarters of it; only lines that touch are cut."""
    mean = np.bincount(marks.mark, line) / marks.runs
    return np.where(
        np.abs(mean - mean.round())[marks.mark] < 0.25, mean.round().astype(np.intp)[marks.mark], line
    )


def component_lines(marks: Marks, size: float, gutters: Floats) -> Ints:
    """Cut the whole projection into bands; in a band of several lines, the middle of a mark's box decides."""
    line = np.zeros(len(marks.mark), np.intp)
    for runs in _columns(marks, gutters):
        top = marks.v[runs].min()
        profile = np.bincount((marks.v[runs] - top).astype(np.intp), marks.length[runs])
        busy = np.convolve(profile, np.ones(3), "full")[1:-1] > 0.3 * profile.mean()
        starts, ends = np.flatnonzero(np.diff(busy, prepend=False, append=False)).reshape(-1, 2).T
        tall = ends - starts >= min(0.5 * size, (ends - starts).max())
        starts, heights = starts[tall], (ends - starts)[tall]
        usual = min(weighted_quantile(heights, heights, 0.3), 3 * size)
        counts = np.maximum((heights / usual + 0.25).astype(int), 1)
        middles = np.concatenate(
            [s + (np.arange(n) + 0.5) * h / n for s, h, n in zip(starts, heights, counts, strict=True)]
        )
        borders = top + (middles[1:] + middles[:-1]) / 2
        line[runs] = line.max() + 1 + np.searchsorted(borders, marks.centres[1])[marks.mark[runs]]
    return line


def thin_column_words(marks: Marks, line: Ints, sizes: Floats) -> Ints:
    """After the white gaps, also part words where columns stay under two strokes tall for a long way."""
    word = gap_words(marks, line, sizes)
    stroke = float(np.median(marks.length))
    length = marks.length.astype(np.intp)
    run = np.repeat(np.arange(len(length)), length)
    u = marks.u[run] + np.arange(len(run)) - (np.cumsum(length) - length / 2)[run]
    span = int(np.ptp(u)) + 2
    column = line[marks.mark][run] * span + (u - u.min()).astype(np.intp)
    top, bottom = np.full((2, column.max() + 1), [[np.inf], [-np.inf]])
    np.minimum.at(top, column, marks.v[run].astype(float))
    np.maximum.at(bottom, column, marks.v[run].astype(float))
    thin = bottom - top < 2 * stroke
    starts, ends = np.flatnonzero(np.diff(thin, prepend=False, append=False)).reshape(-1, 2).T
    # The paper asks for a whole stripe's width, which hardly ever occurs; this length scores better.
    cuts = ((starts + ends) / 2)[ends - starts > 1.5 * np.median(sizes)]
    part = np.searchsorted(cuts, line[marks.mark] * span + marks.u - u.min())
    kept = word >= 0
    word[kept] = np.unique((word * (len(cuts) + 1) + part)[kept], return_inverse=True)[1]
    return word
