"""Pages of bare word boxes, written down in their true reading order."""

from random import Random

import numpy as np

from scriptnet.ordering.page import arrange

HEIGHT, SPACE, PITCH = 20, 8, 30


class Boxes:
    def __init__(self, seed=0):
        self.rng = Random(seed)
        self.boxes, self.truth, self.directions, self.rules = [], [], [], []

    def cell(self, x, y, *lengths, height=HEIGHT, space=SPACE, direction=1):
        self.truth.append(list(range(len(self.boxes), len(self.boxes) + len(lengths))))
        for length in lengths:
            self.boxes.append((round(x), y, round(x + length), y + height))
            self.directions.append(direction)
            x += length + space

    def line(self, x, y, width, height=HEIGHT, justified=True):
        lengths, space = [], SPACE * height / HEIGHT
        while sum(lengths) + len(lengths) * space + (word := self.rng.uniform(1.5, 4.5) * height) <= width:
            lengths.append(word)
        # Words take up most of what is spare, as hyphenation would.
        spare = (width - sum(lengths) - space * (len(lengths) - 1)) * justified
        lengths[self.rng.randrange(len(lengths))] += 0.7 * spare
        self.cell(x, y, *lengths, height=height, space=space + 0.3 * spare / max(len(lengths) - 1, 1))

    def column(self, x, y, width, count, **manner):
        for number in range(count):
            self.line(x, y + number * PITCH, width, **manner)
        return y + count * PITCH

    def columns(self, x, y, width, across, count, gutter=24):
        pitch = (width + gutter) / across
        return max(self.column(x + n * pitch, y, pitch - gutter, count) for n in range(across))

    def story(self, x, y, width, across, count, gutter=24, headline=1.0):
        self.line(x, y, width * headline, 2 * HEIGHT, justified=False)
        return self.columns(x, y + 3 * HEIGHT, width, across, count, gutter) + HEIGHT

    def given(self, how):
        """Lines as segmentation might give them: true, run across the page, or broken at some spaces."""
        if how == "across":
            rows = {}
            for line in self.truth:
                rows.setdefault(self.boxes[line[0]][1::2], []).extend(line)
            return [sorted(row, key=self.boxes.__getitem__) for row in rows.values()]
        cuts = [
            self.rng.randrange(len(line)) * (how == "broken" and self.rng.random() < 0.2)
            for line in self.truth
        ]
        return [
            part for line, at in zip(self.truth, cuts, strict=True) for part in (line[:at], line[at:]) if part
        ]

    def arranged(self, how="true", mirrored=False, rotation=0, skew=0.0):
        """The blocks, with words by their true numbers. The page is first turned back by the two angles."""
        lines = [line[:: -1 if mirrored else 1] for line in self.given(how)]
        self.rng.shuffle(lines)
        words, way = np.concatenate(lines), -1 if mirrored else 1
        angle = np.radians(-rotation - skew)
        turn = np.array([(way * np.cos(angle), way * np.sin(angle)), (-np.sin(angle), np.cos(angle))])
        corners = np.array(self.boxes)[words][:, [(0, 1), (0, 3), (2, 1), (2, 3)]] @ turn
        blocks = arrange(
            np.hstack((corners.min(axis=1), corners.max(axis=1))).round().astype(int),
            np.arange(len(lines)).repeat([len(line) for line in lines]),
            np.full(len(words), rotation),
            np.array(self.directions)[words] * way,
            rotation,
            skew,
            (np.reshape(self.rules, (-1, 2)) @ turn).reshape(-1, 4),
        )
        return [[line._replace(words=words[line.words].tolist()) for line in block] for block in blocks]

    def read(self, *how, **pose):
        return [line.words for block in self.arranged(*how, **pose) for line in block]

    def rows(self, *how, **pose):
        return [[line.row for line in block] for block in self.arranged(*how, **pose)]
