"""The steps from a grey page to its layout."""

from functools import partial

import numpy as np

from scriptnet.arrays import Floats, Grey, Ints
from scriptnet.segmentation.binarise import binarise, is_negative, shrink
from scriptnet.segmentation.clutter import find_clutter
from scriptnet.segmentation.columns import find_gutters, reading_order
from scriptnet.segmentation.crops import CLUTTER, Cutter, turn
from scriptnet.segmentation.direction import find_skew, runs_down
from scriptnet.segmentation.layout import Layout, LineRegion, Region
from scriptnet.segmentation.lines import ridge_lines
from scriptnet.segmentation.marks import Marks, extremes, letter_size, renumber
from scriptnet.segmentation.words import gap_words


def segment_page(grey: Grey, rotation: int | None) -> Layout:
    if is_negative(grey):
        grey = 255 - grey
    factor = 1
    while grey.size / factor**2 > 1_500_000:
        factor *= 2
    for attempt in range(3):
        work = shrink(grey, factor)
        inked = binarise(turn(work, rotation or 0))
        marks = Marks.of(inked.ink)
        size = letter_size(marks, False)
        if attempt == 2: break
        if size < 6.5 and factor > 1:
            factor //= 2
        elif size > 30 and min(work.shape) > 60:
            factor *= 2
        else:
            break
    if not size:
        return Layout(rotation or 0, 0.0, ())
    letters = marks.only(np.minimum(marks.width, marks.height) < 4 * size)
    if rotation is None:
        rotation = 90 if runs_down(letters, size) else 0
        if rotation:
            inked = binarise(turn(work, rotation))
            marks = Marks.of(inked.ink)
    size = max(letter_size(marks), 4)
    clutter = find_clutter(marks, size)
    owners = np.zeros(inked.ink.shape, np.uint16)
    marks.only(clutter).paint(owners, CLUTTER)
    marks = marks.only(~clutter)
    if not marks.count:
        return Layout(rotation or 0, 0.0, ())
    skew = find_skew(marks, size)
    marks = marks.levelled(skew)
    gutters = find_gutters(marks, size)
    line = ridge_lines(marks, size, gutters)
    marks, line = marks.where(line >= 0), line[line >= 0]
    if not marks.count:
        return Layout(rotation or 0, 0.0, ())
    keys, piece = np.unique(line * marks.count + marks.mark, return_inverse=True)
    line = renumber(keys // marks.count)[0]
    marks = marks.grouped(piece, len(keys))
    word = gap_words(marks, line, size)
    keep = word >= 0
    line = line[marks.mark][keep]
    marks = marks.where(keep)
    word, kept = renumber(word[keep])
    words = marks.grouped(word, len(kept))
    line_of = np.zeros(words.count, np.intp)
    line_of[word] = line
    line_of = renumber(line_of)[0]
    words.paint(owners, (word + 1).astype(np.uint16))
    cutter = Cutter(grey, factor, rotation, size, inked.paper, owners)
    return assemble(words, line_of, gutters, cutter, owners.shape, grey.shape, factor, rotation, skew)


def union(boxes, group, count):
    left, right = extremes(boxes[0], boxes[2], group, count)
    top, bottom = extremes(boxes[1], boxes[3], group, count)
    return np.stack([left, top, right, bottom])


def assemble(words, line, gutters, cutter, shape, full, factor, rotation, skew):
    count = int(line.max()) + 1
    raw = union((words.x, words.y, words.x + words.length.astype(np.intp), words.y + 1), words.mark, words.count)
    raw = np.concatenate([raw, union(raw, line, count)], axis=1)
    level = np.concatenate([words.boxes, union(words.boxes, line, count)], axis=1)
    middles = np.bincount(line, words.area * (words.boxes[1] + words.boxes[3]) / 2) / np.bincount(line, words.area)
    order, blocks = reading_order(level[:, words.count:], middles, gutters)
    out = raw
    height, width = shape
    for _ in range(rotation // 90):
        out, width, height = np.stack([out[1], width - out[2], out[3], width - out[0]]), height, width
    out = np.minimum(out.T * factor, [full[1], full[0]] * 2).tolist()
    tilted = ((level[2] - level[0]) * abs(np.radians(skew)) > 0.12 * (level[3] - level[1])).tolist()
    tilts = [(skew, *b) if t else None for t, b in zip(tilted, level.T.tolist())]
    raw = raw.T.tolist()
    regions = [Region(tuple(out[i]), partial(cutter.cut, raw[i], i + 1, i + 1, tilts[i])) for i in range(words.count)]
    starts = np.searchsorted(line, np.arange(count + 1)).tolist()
    lines = []
    for k, block in zip(order.tolist(), blocks.tolist()):
        i = words.count + k
        lines.append(LineRegion(tuple(out[i]), partial(cutter.cut, raw[i], starts[k] + 1, starts[k + 1], tilts[i]), block, tuple(regions[starts[k]:starts[k + 1]])))
    return Layout(rotation, skew, tuple(lines))
