"""Squares that hold no text: scenes, drawings, patterns and textures."""

from collections.abc import Sequence
from random import Random

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scriptnet.arrays import Floats, Grey
from scriptnet.synthesis.fonts.finding import Font
from scriptnet.synthesis.pages import figures
from scriptnet.synthesis.pages.figures import clouds

SIDE = 512
_SHAPE = SIDE, SIDE
_MIN_PORTRAIT = 380  # pixels of a cut-out that bears enlarging
_EMOJI = frozenset((*range(0x1F300, 0x1F500), *range(0x1F600, 0x1F650), *range(0x1F900, 0x1FA00)))


class Illustrator:
    """Pictures with transparent parts serve as cut-outs; without any, shapes stand in."""

    def __init__(self, pictures: Sequence[Image.Image], fonts: Sequence[Font], rng: Random) -> None:
        self.rng = rng
        layers = [np.asarray(picture) for picture in pictures]
        self._photos = [layer[..., 0] for layer in layers if layer[..., 1].min() == 255]
        self._cutouts = [layer for layer in layers if layer[..., 1].min() < 255]
        self._emoji = [(font, sorted(some)) for font in fonts if len(some := font.characters & _EMOJI) > 5]

    def scene(self) -> Grey:
        rng = self.rng
        ground = rng.choices(
            (self._photo, self._dead_leaves, self._facades, self._texture), (10, 1.3, 1.3, 2)
        )[0]()
        if (kind := rng.random()) < 0.35:
            self._crowd(ground)
        elif kind < 0.6:
            ground = self._portrait(ground)
        return _toned(ground, rng)

    def drawing(self) -> Grey:
        """Dark on white."""
        kinds = (self._clip_art, self._outlines, self._land, self._chart, self._pattern, self._halftone)
        return self.rng.choices(kinds, (5, 2.5, 2, 1, 2.5, 1.5))[0]()

    def _photo(self) -> Grey:
        if not self._photos:
            return self._dead_leaves()
        photo = self.rng.choice(self._photos)
        side = round(min(photo.shape) * self.rng.uniform(0.45, 1))
        top, left = (self.rng.randint(0, length - side) for length in photo.shape)
        return cv2.resize(photo[top : top + side, left : left + side], _SHAPE, interpolation=cv2.INTER_AREA)

    def _texture(self) -> Grey:
        """Gravel, foliage, cloth, grain or stars."""
        rng = self.rng
        grain, slope = 1.5 * 10 ** rng.random(), rng.uniform(-0.3, 0.9)
        field: Floats = np.add.reduce(
            [clouds(_SHAPE, grain * 2**octave, rng) * 2 ** (octave * (slope - 0.6)) for octave in range(4)]
        )
        field = cv2.resize(field[:, : SIDE // rng.choice((1, 1, 1, 3, 10))], _SHAPE)
        field = field / field.std()
        field = rng.choice(
            (field, abs(field) * 2 - 1.5, np.tanh(field * 3), np.maximum(field - 1.8, 0) * 6 - 2)
        )
        return _grey(128 + field * rng.uniform(20, 70))

    def _dead_leaves(self) -> Grey:
        """Shapes of every size that hide one another, as things in a photograph do."""
        rng, picture = self.rng, np.full(_SHAPE, 128, np.uint8)
        least, square = rng.uniform(2, 14), rng.choice((0, 0, 0.5, 1))
        for _ in range(round(min(4000, 60_000 / least**2))):
            x, y, shade = rng.randrange(SIDE), rng.randrange(SIDE), rng.randrange(256)
            across, down = (
                round(size * rng.uniform(0.3, 1.3)) for size in [least / (rng.random() + 0.003) ** 0.5] * 2
            )
            if rng.random() < square:
                cv2.rectangle(picture, (x - across, y - down), (x + across, y + down), shade, -1)
            else:
                cv2.ellipse(picture, (x, y), (across, down), rng.uniform(0, 180), 0, 360, shade, -1)
        shaded = picture * np.float32(0.8) + self._texture() * np.float32(rng.uniform(0.05, 0.4))
        return _grey(cv2.GaussianBlur(shaded, (0, 0), rng.uniform(0.6, 2)))

    def _facades(self) -> Grey:
        """Rows of windows, bricks, railings or books, which repeat as letters do."""
        rng, picture = self.rng, self._photo()
        for _ in range(rng.randint(1, 6)):
            left, top = rng.randrange(-100, 400), rng.randrange(-100, 400)
            right, bottom = left + rng.randint(100, 500), top + rng.randint(40, 500)
            cv2.rectangle(picture, (left, top), (right, bottom), rng.randrange(256), -1)
            across, down, shade = rng.randint(6, 50), rng.randint(10, 60), rng.randrange(256)
            width, height = round(across * rng.uniform(0.2, 0.9)), round(down * rng.uniform(0.4, 0.9))
            stagger, spread = rng.choice((0, 0, across // 2)), rng.uniform(0, 35)
            for row, y in enumerate(range(top + 4, bottom - height, down)):
                for x in range(left + 4 + row % 2 * stagger, right - width, across):
                    cv2.rectangle(picture, (x, y), (x + width, y + height), rng.gauss(shade, spread), -1)
        return cv2.addWeighted(picture, 0.8, self._texture(), 0.2, 0)

    def _crowd(self, ground: Grey) -> None:
        """Things strewn about, or standing in rows like people in a group photograph."""
        rng, size = self.rng, 24 * 16 ** self.rng.random()
        in_rows, alike = rng.random() < 0.35, self._cutout() if rng.random() < 0.12 else None
        for number in range(round(min(90, (SIDE / size) ** 2 * rng.uniform(0.3, 1.5) + 1))):
            if in_rows:
                row, x = divmod(number * size * 0.65, SIDE)
                place = x, 100 + row * size * 0.8 + rng.gauss(0, size * 0.08)
            else:
                place = rng.uniform(-size / 2, SIDE - size / 2), rng.uniform(-size / 2, SIDE - size / 2)
            self._stick(
                ground, self._cutout() if alike is None else alike, size * rng.uniform(0.8, 1.25), *place
            )

    def _portrait(self, ground: Grey) -> Grey:
        """One to three large figures before a blurred or plain ground."""
        rng, count = self.rng, self.rng.choice((1, 1, 2, 3))
        ground = cv2.blur(ground, (rng.choice((9, 40, 300)),) * 2)
        ground = cv2.addWeighted(ground, 0.5, ground, 0, rng.uniform(0, 150))
        large = [cutout for cutout in self._cutouts if min(cutout.shape[:2]) >= _MIN_PORTRAIT]
        for place in range(count):
            size = SIDE * rng.uniform(0.9, 2) / count**0.5
            x = SIDE * (place + 0.5) / count - size / 2
            self._stick(ground, rng.choice(large) if large else self._cutout(), size, x, rng.uniform(0, 80))
        return ground

    def _cutout(self) -> Grey:
        rng = self.rng
        if self._cutouts and (rng.random() < 0.8 or not self._emoji):
            return rng.choice(self._cutouts)
        mask = Image.new("L", (200, 200))
        if self._emoji:
            font, characters = rng.choice(self._emoji)
            face = ImageFont.truetype(font.path, 150)
            ImageDraw.Draw(mask).text((100, 100), chr(rng.choice(characters)), 255, face, "mm")
        else:
            ImageDraw.Draw(mask).regular_polygon((100, 100, 90), rng.randint(3, 12), rng.randrange(90), 255)
        return np.dstack((np.full((200, 200), rng.randrange(100), np.uint8), np.asarray(mask)))

    def _stick(self, ground: Grey, cutout: Grey, size: float, x: float, y: float) -> None:
        width, height = (max(2, round(size * side / max(cutout.shape))) for side in cutout.shape[1::-1])
        layers = Image.fromarray(cutout).resize((width, height), Image.Resampling.BILINEAR, reducing_gap=1.5)
        pasted = Image.fromarray(ground)
        tones = (255 * np.linspace(0, 1, 256) ** self.rng.choice((1, 1, 0.6, 0.35))).astype(np.uint8)
        pasted.paste(layers.getchannel(0).point(tones.tolist()), (round(x), round(y)), layers.getchannel(1))
        ground[:] = np.asarray(pasted)

    def _clip_art(self) -> Grey:
        picture = np.full(_SHAPE, 255, np.uint8)
        self._crowd(picture)
        return picture

    def _outlines(self) -> Grey:
        """A pen drawing or a woodcut, traced from a picture."""
        rng = self.rng
        picture = cv2.GaussianBlur(rng.choice((self.scene, self._clip_art))(), (0, 0), rng.uniform(0.8, 2.5))
        if rng.random() < 0.4:
            return cv2.adaptiveThreshold(picture, 255, 0, cv2.THRESH_BINARY, rng.choice((9, 21, 61)), 6)
        edges = cv2.dilate(cv2.Canny(picture, 30, rng.uniform(50, 140)), np.ones((rng.randint(1, 3),) * 2))
        return cv2.subtract(255 - (255 - picture) // rng.choice((2, 4, 255)), edges)

    def _land(self) -> Grey:
        """A map's coasts, borders and roads."""
        rng, picture = self.rng, np.full(_SHAPE, 255, np.uint8)
        for _ in range(rng.randint(1, 3)):
            rough = rng.uniform(0.35, 0.6)
            field = sum(clouds(_SHAPE, 200 / 2**octave, rng) * rough**octave for octave in range(6))
            land = (np.asarray(field) > rng.uniform(-0.5, 0.8)).view(np.uint8)
            if rng.random() < 0.6:
                picture[land > 0] = rng.randint(110, 245)
            coasts = cv2.findContours(land, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
            cv2.drawContours(picture, coasts, -1, rng.randrange(120), rng.randint(1, 3), cv2.LINE_AA)
        return picture

    def _chart(self) -> Grey:
        """Bars, plots, arrows and rings."""
        rng, picture = self.rng, np.full(_SHAPE, 255, np.uint8)
        pitch = rng.randint(8, 50)
        for x in range(20, SIDE * rng.randint(0, 1), pitch):
            cv2.rectangle(
                picture, (x, rng.randrange(450)), (x + pitch * 2 // 3, 480), rng.choice((60, 160)), -1
            )
        for _ in range(rng.randint(2, 14)):
            start, end = ((rng.randrange(SIDE), rng.randrange(SIDE)) for _ in range(2))
            shade, weight, kind = rng.randrange(120), rng.randint(1, 4), rng.random()
            if kind < 0.4:
                cv2.arrowedLine(picture, start, end, shade, weight, cv2.LINE_AA, tipLength=0.08)
            elif kind < 0.8:
                cv2.circle(picture, start, rng.randint(4, 120), shade, weight, cv2.LINE_AA)
            else:
                xs = np.arange(0, SIDE, pitch)
                ys = start[1] + np.cumsum([rng.gauss(0, pitch) for _ in xs])
                cv2.polylines(
                    picture, [np.column_stack((xs, ys)).astype(np.int32)], False, shade, weight, cv2.LINE_AA
                )
        return picture

    def _pattern(self) -> Grey:
        """Wallpaper, borders and security print: one figure, repeated."""
        rng = self.rng
        if (kind := rng.random()) < 0.2:
            return 255 - figures.waves(SIDE, SIDE, rng.uniform(10, 40), rng)
        side = rng.randint(10, 70)
        if kind < 0.6:
            tile = np.full((side + rng.choice((0, 0, side)), side), 255, np.uint8)
            self._stick(tile, self._cutout(), side * rng.uniform(0.5, 1), 0, 0)
        else:
            quarter = _grey(128 + 400 * clouds((side // 2, side // 2), rng.uniform(3, 9), rng))
            tile = np.pad(quarter, ((0, side // 2), (0, side // 2)), "symmetric")
            tile = np.pad(tile, ((0, rng.choice((0, 0, side, 3 * side))), (0, 0)), constant_values=255)
        return np.tile(tile, (SIDE // len(tile) + 1, SIDE // tile.shape[1] + 1))[:SIDE, :SIDE].copy()

    def _halftone(self) -> Grey:
        rng, picture = self.rng, self.scene()
        if rng.random() < 0.3:
            return np.asarray(Image.fromarray(picture).convert("1").convert("L"))
        y, x = np.indices(_SHAPE, np.float32) * rng.uniform(0.35, 1.2)
        screen = rng.choice(
            (np.sin(x + y) * np.sin(x - y), np.sin(x * rng.uniform(-1, 1) + y + picture / 50))
        )
        return _grey(128 + 4 * (picture - 128.0 + 110 * screen))


def _toned(picture: Grey, rng: Random) -> Grey:
    if rng.random() < 0.35:
        return cv2.createCLAHE(rng.uniform(1, 5), (4, 4)).apply(picture)
    return cv2.normalize(picture, picture, rng.randrange(50), rng.randint(190, 255), cv2.NORM_MINMAX)


def _grey(values: Floats) -> Grey:
    return values.clip(0, 255).astype(np.uint8)
