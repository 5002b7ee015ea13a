import cv2
import numpy as np
import pytest
from drawn import from_the_top

import scriptnet
from scriptnet.segmentation import Steps, published, segment


@pytest.mark.parametrize("size", [15, 26, 45, 100])
def test_resolution_does_not_matter(cut, canvas, size):
    page = canvas(35 * size, 20 * size).column(2 * size, 3 * size, 30 * size, 9, size)
    page.check(cut(page.grey), slack=2 + size / 6)


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_a_given_rotation_is_obeyed_and_boxes_stay_in_the_input(cut, canvas, rotation):
    page = canvas(901, 703).column()
    turned = np.rot90(page.grey, rotation // 90)
    layout, upright = cut(turned, rotation=rotation), cut(page.grey)
    assert layout.rotation == rotation
    boxes, (height, width) = page.boxes, page.grey.shape
    for _ in range(rotation // 90):
        boxes, width, height = boxes[:, (1, 2, 3, 0)] * (1, -1, 1, -1) + (0, width, 0, width), height, width
    page.check(layout, boxes=boxes)
    assert sorted(len(line.crop()) for line in layout.lines) == pytest.approx(
        sorted(len(line.crop()) for line in upright.lines), abs=2
    )
    assert {word.crop().tobytes() for word in layout.lines[0].words} & {
        word.crop().tobytes() for line in upright.lines for word in line.words
    }


def test_sideways_lines_are_noticed_but_a_grid_of_signs_is_left_alone(cut, canvas):
    assert cut(np.rot90(canvas().column().grey)).rotation == 90
    grid = canvas(400, 400)
    for x, y in np.ndindex(8, 8):
        grid.line(30 + 42 * x, 60 + 42 * y, "#@&8"[(x + y) % 4], 36)
    assert scriptnet.identify(grid.grey)[0].rotation == segment(grid.grey).rotation == 0


@pytest.mark.parametrize("angle", [-15, -4, 1.5, 15])
def test_skew_is_measured_and_crops_are_level(cut, canvas, angle):
    page = canvas(1100, 900).column(170, 200)
    matrix = cv2.getRotationMatrix2D((550, 450), angle, 1)
    layout = cut(cv2.warpAffine(page.grey, matrix, (1100, 900), borderValue=255))
    assert layout.skew == pytest.approx(angle, abs=0.3)
    assert sorted(len(line.words) for line in layout.lines) == sorted(map(len, page.lines))
    assert max(len(line.crop()) for line in layout.lines) < 36


def test_no_line_crosses_a_gutter(cut, canvas):
    page = canvas(1300, 1100)
    page.column(50, 200, 560, 16).column(660, 213, 560, 16).column(50, 980, 1180, 2)
    layout = cut(page.grey)
    page.check(layout, slack=8)


def test_frames_rules_borders_and_pictures_are_dropped(cut, canvas):
    page = canvas(900, 1100).column()
    page.draw.rectangle((30, 30, 860, 1060), outline=0, width=3)
    page.draw.rectangle((880, 0, 900, 1100), fill=10)
    page.draw.line((60, 610, 800, 610), fill=0, width=2)
    grey = page.grey
    grey[660:1000, 200:700] = cv2.resize(
        np.random.default_rng(0).integers(0, 200, (40, 60), np.uint8), (500, 340)
    )
    page.check(cut(grey))


def test_writing_on_ruled_paper(cut, canvas):
    page = canvas().column(x=110, width=640)
    for row in range(14):
        page.draw.line((0, 81 + 44.2 * row, 900, 81 + 44.2 * row), fill=90, width=2)
    page.draw.line((90, 0, 90, 700), fill=90, width=2)
    page.check(cut(page.grey), slack=7)


def test_the_cells_of_a_table(cut, canvas):
    page = canvas()
    for row, column in np.ndindex(5, 3):
        page.draw.rectangle((50 + 250 * column, 50 + 60 * row, 300 + 250 * column, 110 + 60 * row), outline=0)
        page.line(70 + 250 * column, 90 + 60 * row, "reader")
    found = sorted(word.box for line in cut(page.grey).lines for word in line.words)
    assert np.abs(np.array(found) - sorted(page.boxes.tolist())).max() <= 4


def test_pale_ink_under_a_shadow_on_a_desk(cut, canvas):
    page, rng = canvas().column(), np.random.default_rng(0)
    scene = 60 + 12 * cv2.resize(rng.standard_normal((150, 8)), (1200, 1000))
    scene[150:850, 150:1050] = 130 + 0.4 * page.grey
    scene *= 0.8 + 0.2 * np.tanh((np.arange(1200) - 600) / 60)
    layout = cut((scene + rng.normal(0, 2, scene.shape)).clip(0, 255).astype(np.uint8))
    page.check(layout, boxes=page.boxes + 150)
    assert min(np.median(word.crop()) for line in layout.lines for word in line.words) > 235


def test_light_writing_on_a_dark_page(cut, canvas):
    page = canvas().column(y=200, rows=10)
    page.check(cut(255 - page.grey))


def test_light_writing_on_a_panel(cut_with_map, canvas):
    page = canvas().column(y=200, rows=10)
    page.draw.rectangle((40, 40, 860, 130), fill=30)
    page.line(80, 98, "white words upon dark ground", 32, fill=255)
    layout = cut_with_map(page.grey)
    page.check(layout)
    assert np.median(from_the_top(layout)[0].words[0].crop()) > 240


def test_a_few_words_on_an_empty_page(cut, canvas):
    page = canvas(2480, 3508).line(900, 1700, "some words", 42).line(900, 1770, "by post", 42)
    page.check(cut(page.grey), slack=8)


def test_curved_lines_that_touch_are_cut_apart(cut, canvas):
    page = canvas().column(size=34, leading=0.9, rows=10, y=200)
    x, y = np.meshgrid(np.arange(900, dtype=np.float32), np.arange(700, dtype=np.float32))
    layout = cut(cv2.remap(page.grey, x, y + 16 * np.sin(x / 150), cv2.INTER_LINEAR, borderValue=255))
    assert sorted(len(line.words) for line in layout.lines) == sorted(map(len, page.lines))


def test_letters_in_pieces_still_make_whole_lines(cut, canvas):
    page = canvas(1300, 900).column(size=44, width=1150, rows=10)
    grey = page.grey
    grey[cv2.resize(np.random.default_rng(0).random((300, 433)), (1300, 900)) < 0.47] = 255
    counts = [len(line.words) for line in from_the_top(cut(grey))]
    assert len(counts) == len(page.lines)
    assert np.abs(np.subtract(counts, list(map(len, page.lines)))).sum() <= 1


def test_a_caption_is_found_beside_a_picture_that_outweighs_it(cut, canvas):
    page = canvas(1000, 1200).line(200, 1000, "every page holds some quick words")
    grey = page.grey
    blobs = np.random.default_rng(1).integers(0, 230, (16, 16), np.uint8)
    grey[100:900, 100:900] = cv2.resize(blobs, (800, 800), interpolation=cv2.INTER_CUBIC)
    page.check(cut(grey))


def test_a_crop_holds_no_ink_of_other_lines(cut, canvas):
    page = canvas().column(y=300, rows=6)
    page.line(100, 140, "Tanner man", 30)
    alone = from_the_top(cut(page.grey))[0].words[0]
    page.line(125, 115, "gypsy piggy", 30)
    _, top, right, _ = alone.box
    assert page.grey[top : top + 3, 125:right].min() < 50
    crowded = from_the_top(cut(page.grey))[1].words[0]
    assert crowded.box == pytest.approx(alone.box, abs=1)
    assert np.sum(crowded.crop() < 128) == pytest.approx(np.sum(alone.crop() < 128), rel=0.01)


def _empty_pages():
    rng, shape = np.random.default_rng(0), (900, 700)
    yield "white", np.full(shape, 255)
    yield "black", np.zeros(shape)
    yield "grain", rng.normal(210, 6, shape)
    yield "gradient", np.linspace(90, 240, 700) + np.zeros(shape)
    yield "noise", rng.integers(0, 256, shape)
    yield "dust", (rng.random(shape) > 0.01) * 255
    yield "clouds", cv2.resize(rng.random((60, 50)) * 255, shape, interpolation=cv2.INTER_CUBIC)
    yield "ruled", np.where(np.arange(900)[:, None] % 40 < 2, 120, 250) + np.zeros(shape)
    yield "disc", cv2.circle(np.full(shape, 255, np.uint8), (350, 400), 200, 0, -1)


@pytest.mark.parametrize("grey", [pytest.param(grey, id=name) for name, grey in _empty_pages()])
def test_a_page_without_writing_has_no_lines(cut, grey):
    assert cut(grey.clip(0, 255).astype(np.uint8)).lines == ()


@pytest.mark.parametrize(
    "steps",
    [
        Steps(binarise=published.two_stage),
        Steps(lines=published.stripe_lines),
        Steps(lines=published.component_lines),
        Steps(words=published.thin_column_words),
    ],
)
def test_the_published_steps_read_a_clean_page(canvas, steps):
    page = canvas().column()
    # Stripes part lines right under the ink, so the tip of a descender may go to the next line.
    page.check(segment(page.grey, steps=steps), slack=30 if steps.lines is published.stripe_lines else 5)


def test_thin_columns_part_words_that_a_pen_stroke_joins(canvas):
    page = canvas().column()
    page.line(60, 640, "reader").line(190, 640, "words")
    page.draw.line((125, 634, 195, 634), fill=0, width=2)
    assert len(segment(page.grey).lines[-1].words) == 1
    assert len(segment(page.grey, steps=Steps(words=published.thin_column_words)).lines[-1].words) == 2


def test_a_heading_of_two_tight_lines(cut_with_map, canvas):
    page = (
        canvas(1100, 1100)
        .line(250, 90, "The Linear Reader", 58)
        .line(80, 146, "Track More Sequences Here", 58)
    )
    page.column(y=260, width=980, rows=18)
    page.check(cut_with_map(page.grey), slack=8)


def test_a_tight_line_among_stretched_ones_is_split_too():
    grey = np.full((620, 900), 255, np.uint8)
    spaces = [26, 34, 8, 40, 30, 8, 36, 28]
    for row, space in enumerate(spaces):
        for word in range(6):
            x, y = 40 + word * (100 + space), 50 + 65 * row
            grey[y : y + 3, x : x + 100] = 0
            for stem in range(x, x + 100, 16):
                grey[y : y + 24, stem : stem + 3] = 0
    assert [len(line.words) for line in segment(grey).lines] == [6] * len(spaces)


@pytest.mark.parametrize("size", [50, 130, 220])
def test_a_heading_and_its_text_are_each_cut_at_their_own_scale(cut_with_map, canvas, size):
    page = canvas(1500, 1000).line(100, 300, "Market news", size).column(50, 460, 1300, 10)
    page.check(cut_with_map(page.grey), slack=5 + size / 12)


def test_a_raised_number_is_a_word_and_a_closing_quote_is_not(cut, canvas):
    page = canvas().column(y=200, rows=8, size=32).line(60, 100, "words” reader", 32)
    right = page.lines[-1][-1][2]
    page.line(right + 2, 89, "4", 21)
    page.lines[-2] += page.lines.pop()
    page.check(cut(page.grey))


def test_a_pen_stroke_along_a_pale_rule_stays(cut, canvas):
    page = canvas()
    for row in range(12):
        page.draw.line((0, 62 + 44.2 * row, 900, 62 + 44.2 * row), fill=150, width=2)
    page.column(x=110, width=640)
    left, _, right, _ = page.lines[0][0]
    page.draw.line((left, 62, right, 62), fill=0, width=2)
    assert (from_the_top(cut(page.grey))[0].words[0].crop() < 100).mean(axis=1).max() > 0.8
