"""Pages drawn with Pillow's own font, whose word boxes are known."""

import random
from dataclasses import dataclass, field

import numpy as np
from PIL import Image, ImageDraw, ImageFont

WORDS = "every page holds lines and those hold words which some quick reader might judge by shape".split()  # noqa: SIM905


@dataclass
class DrawnPage:
    width: int = 900
    height: int = 700
    lines: list = field(default_factory=list)
    cores: list = field(default_factory=list)  # each line's start, middle row, length and x-height

    def __post_init__(self):
        self.image = Image.new("L", (self.width, self.height), 255)
        self.draw = ImageDraw.Draw(self.image)
        self.rng = random.Random(0)

    def line(self, x, y, text, size=26, fill=0):
        """`y` is the baseline."""
        font, boxes = ImageFont.load_default(size), []
        for word in text.split():
            self.draw.text((x, y), word, fill, font, "ls")
            boxes.append(tuple(map(round, self.draw.textbbox((x, y), word, font, "ls"))))
            x += font.getlength(word) + 0.4 * size
        self.lines.append(boxes)
        self.cores.append((boxes[0][0], y - 0.27 * size, boxes[-1][2] - boxes[0][0], 0.54 * size))
        return self

    def column(self, x=60, y=80, width=760, rows=12, size=26, leading=1.7):
        font = ImageFont.load_default(size)
        for row in range(rows):
            words = self.rng.choices(WORDS, k=60)
            ends = np.cumsum([font.getlength(word) + 0.4 * size for word in words])
            self.line(x, round(y + row * leading * size), " ".join(words[: (ends < width).sum()]), size)
        return self

    @property
    def grey(self):
        return np.array(self.image)

    @property
    def boxes(self):
        return np.array([box for line in self.lines for box in line])

    def check(self, layout, slack=5, boxes=None):
        """The layout has exactly the drawn lines and words, in any order of lines."""
        boxes = self.boxes if boxes is None else np.asarray(boxes)
        drawn = np.split(boxes, np.cumsum([len(line) for line in self.lines])[:-1])
        assert len(layout.lines) == len(drawn)
        starts = np.array([line.words[0].box for line in layout.lines])
        for true in drawn:
            found = np.array(
                [word.box for word in layout.lines[np.abs(starts - true[0]).sum(axis=1).argmin()].words]
            )
            assert found.shape == true.shape
            assert np.abs(found - true).max() <= slack


def from_the_top(layout):
    return sorted(layout.lines, key=lambda line: (line.box[1] + line.box[3], line.box[0]))
