"""Makes a piece of a scan look as Tesseract expects: one line of dark type on white."""

from collections.abc import Sequence

import cv2
import numpy as np

from scriptnet.arrays import Grey, Ints, Mask

INITIAL = 1.6  # a drop capital is at least this many word heights tall
WIDEST = 32_000  # Tesseract refuses images beyond 32,767 pixels
_WORD_GAP, _LETTER_GAP = 24, 8  # in pixels of a strip


def is_negative(patch: Grey) -> bool:
    """Whether a word, with a little of its surroundings, is light on dark."""
    dark = patch <= cv2.threshold(patch, 0, 255, cv2.THRESH_OTSU)[0]
    rim = np.concatenate([dark[0], dark[-1], dark[:, 0], dark[:, -1]])
    return bool(dark.mean() > 0.5 and rim.mean() > 0.6)


def flatten(image: Grey, height: float) -> Grey:
    """Whiten the paper place by place, so that a marker pen or a shaded cell is not taken for ink."""
    side = round(0.7 * height) | 1
    paper = cv2.morphologyEx(cv2.blur(image, (3, 3)), cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    # A plain closing keeps the edge of a tint sharp, and the blurred one ignores the paper's grain.
    sharp = cv2.morphologyEx(image, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    paper = np.minimum(paper, sharp)
    return 255 - cv2.divide(cv2.subtract(paper, image), np.maximum(paper, 64), scale=255)


def isolate(image: Grey, own: Mask, others: Mask) -> tuple[Grey, Mask]:
    """Keep the marks that belong to these words, with the loose dots and punctuation among them."""
    level, _ = cv2.threshold(image, 0, 255, cv2.THRESH_OTSU)
    ink = (image <= level).astype(np.uint8)
    count, numbered = cv2.connectedComponents(ink)
    marks = numbered.astype(np.intp)
    area = np.maximum(np.bincount(marks.ravel(), minlength=count), 1)
    inside = np.bincount(marks[own], minlength=count) / area
    elsewhere = np.bincount(marks[others & ~own], minlength=count) / area
    loose = (elsewhere == 0) & (np.bincount(marks[own.any(axis=1)].ravel(), minlength=count) > area / 2)
    loose[np.concatenate([marks[0], marks[-1], marks[:, 0], marks[:, -1]])] = False
    whole = loose | (inside > 0.85)
    # Letters that touch another line are cut at the box; that line's own stray tips are dropped.
    kept = (ink & (whole[marks] | (own & (inside > 0.25)[marks]))).astype(np.uint8)
    paper = max(float(np.median(image[ink == 0])), 1) if not ink.all() else 255
    lightened = cv2.convertScaleAbs(image, alpha=255 / paper)
    near = cv2.dilate(kept, np.ones((5, 5), np.uint8)).astype(bool) & (kept == ink)
    return np.where(near, lightened, 255).astype(np.uint8), kept


def shrink_initial(image: Grey, ink: Mask, height: float) -> Grey:
    """Set a drop capital, at the size of the type, close before the rest of its word."""
    _, marks, stats, _ = cv2.connectedComponentsWithStats(ink)
    if len(stats) < 4:
        return image
    first, *rest = 1 + np.argsort(stats[1:, cv2.CC_STAT_LEFT])
    x, y, width, tall, _ = stats[first]
    lefts, tops, _, heights, _ = stats[rest].T
    if tall < INITIAL * max(height, heights.max()) or width < 0.15 * tall or lefts[0] < x + 0.9 * width:
        return image
    size = round(0.8 * height)
    baseline = max(int(np.median((tops + heights)[:6])), size)
    large = np.where(marks == first, image, 255)[y : y + tall, x : x + width].astype(np.uint8)
    letter = cv2.resize(large, (max(round(width * size / tall), 1), size), interpolation=cv2.INTER_AREA)
    image = image.copy()
    image[:, : lefts[0]] = 255
    right = max(lefts[0] - round(0.06 * height), letter.shape[1])
    image[baseline - size : baseline, right - letter.shape[1] : right] = letter
    return image


def final_stop(image: Grey) -> tuple[Grey, str] | None:
    """The strip without the comma or full stop that seems to end it, and which of the two that is."""
    ink = (image < 128).astype(np.uint8)
    _, marks, stats, _ = cv2.connectedComponentsWithStats(ink)
    if len(stats) < 3:
        return None
    rights = stats[1:, cv2.CC_STAT_LEFT] + stats[1:, cv2.CC_STAT_WIDTH]
    before, last = np.argsort(rights)[-2:]
    x, y, width, height, _ = stats[last + 1]
    rows = ink[:, :x].sum(axis=1)
    top, bottom = np.flatnonzero(rows >= 0.35 * rows.max())[[0, -1]]
    body = bottom - top + 1
    if x < rights[before] - 0.3 * width or y < top + 0.4 * body or width > 0.55 * body or height > 1.1 * body:
        return None
    if width > 1.5 * height:  # a hyphen
        return None
    around = cv2.dilate((marks == last + 1).astype(np.uint8), np.ones((5, 5), np.uint8))
    rest = np.where(around, 255, image).astype(np.uint8)[:, : rights[before] + 4]
    return rest, "," if height > 1.25 * width else "."


def soften(strip: Grey, radius: float) -> Grey:
    """Smooth the ragged edges of old type."""
    return cv2.GaussianBlur(strip, (0, 0), radius)


def thin(strip: Grey) -> Grey:
    return cv2.dilate(strip, np.ones((2, 2), np.uint8))


def stretch(strip: Grey, factor: float) -> Grey:
    size = min(max(round(strip.shape[1] * factor), 1), WIDEST), strip.shape[0]
    return cv2.resize(strip, size, interpolation=cv2.INTER_CUBIC)


def with_margin(strip: Grey, share: float) -> Grey:
    """Tesseract scales a strip to one height, so the margin sets the size of the type."""
    _, top, _, height = cv2.boundingRect((strip < 200).astype(np.uint8))
    tall = max(height, 40)
    margin = round(share * tall) + (tall - height) // 2
    return np.pad(strip[top : top + height], ((margin, margin), (0, 0)), constant_values=255)


def gaps(strip: Grey) -> list[tuple[int, int]]:
    """Where each stretch of blank columns between its ink starts and ends."""
    inked = np.flatnonzero((strip < 160).any(axis=0))
    return [(int(inked[n]) + 1, int(inked[n + 1])) for n in np.flatnonzero(np.diff(inked) > 1)]


def respaced(strip: Grey, spaces: Sequence[int]) -> Ints:
    """The columns to take so that the gaps at `spaces` are clear, and no other gap looks like one."""
    repeats = np.ones(strip.shape[1], int)
    for start, end in gaps(strip):
        if any(start - 2 <= space <= end + 2 for space in spaces):
            repeats[(start + end) // 2] += max(_WORD_GAP - (end - start), 0)
        else:
            repeats[start + _LETTER_GAP // 2 : max(end - _LETTER_GAP // 2, 0)] = 0
    return np.repeat(np.arange(len(repeats)), repeats)[:WIDEST]
