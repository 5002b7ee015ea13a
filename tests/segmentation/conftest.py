"""Pages drawn with Pillow's own font, whose word boxes are known."""

import random
from dataclasses import dataclass, field

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

WORDS = "every page holds lines and those hold words which some quick reader might judge by shape".split()  # noqa: SIM905


@dataclass
class Canvas:
    width: int = 900
    height: int = 700
    lines: list = field(default_factory=list)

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
        """The layout has exactly the drawn lines and words, in order."""
        assert [len(line.words) for line in layout.lines] == [len(line) for line in self.lines]
        found = np.array([word.box for line in layout.lines for word in line.words])
        assert np.abs(found - (self.boxes if boxes is None else boxes)).max() <= slack


@pytest.fixture(scope="session")
def canvas():
    return Canvas
