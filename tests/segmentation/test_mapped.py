"""What a region's segmentation makes of the map's word, which is drawn here and not learned."""

import cv2
import numpy as np
import pytest
from drawn import DrawnPage, from_the_top
from drawn_map import DrawnMap

from scriptnet.pyramid import Pyramid
from scriptnet.regions.grouping import find_regions
from scriptnet.segmentation import GENEROUS, STRICT, segment_regions
from scriptnet.segmentation.patches import binarise_region, working_height


def regions_of(page, cores=None, **traits):
    drawn = DrawnMap(page.height, page.width)
    for core in page.cores if cores is None else cores:
        drawn.line(*core, **traits)
    return find_regions(drawn.cores)


def cut(page, grey=None, steps=STRICT, cores=None, colour=None, **traits):
    source = Pyramid(page.grey if grey is None else grey)
    return segment_regions(source, regions_of(page, cores, **traits), 0, steps, lambda: colour)


def boxes_of(layout):
    return sorted(word.box for line in layout.lines for word in line.words)


def top_line(layout):
    return np.array([word.box for word in from_the_top(layout)[0].words])


def body():
    return DrawnPage().column(y=200, rows=8)


@pytest.mark.parametrize("steps", (STRICT, GENEROUS))
def test_a_tick_box_beside_a_line_is_no_word(steps):
    page = body().line(100, 100, "some words")
    page.draw.rectangle((64, 80, 86, 102), outline=0, width=2)
    assert top_line(cut(page, steps=steps)) == pytest.approx(page.boxes[-2:], abs=3)


def test_a_piece_of_a_tables_upright_rule_is_no_word():
    page = body().line(100, 100, "some words")
    page.draw.line((86, 77, 86, 110), fill=0, width=2)
    assert top_line(cut(page, steps=GENEROUS)) == pytest.approx(page.boxes[-2:], abs=3)


@pytest.mark.parametrize(("logit", "kept"), [(5, True), (0.8, False)])
def test_a_blot_is_a_word_only_where_the_map_is_sure(logit, kept):
    page = body()
    page.draw.ellipse((400, 86, 416, 102), fill=0)
    drawn = DrawnMap(page.height, page.width).line(398, 94, 22, 14, logit=logit)
    for core in page.cores:
        drawn.line(*core)
    layout = segment_regions(Pyramid(page.grey), find_regions(drawn.cores), 0, GENEROUS, lambda: None)
    assert len(layout.lines) == len(page.lines) + kept


def test_a_word_that_runs_into_a_picture_is_cut_from_it():
    page = DrawnPage().line(100, 300, "some quick reader", 40)
    left, _, right, _ = page.lines[0][1]
    rng = np.random.default_rng(0)
    for x in range(left, right, 9):
        page.draw.line((x, 296, x + int(rng.integers(-12, 12)), 450), fill=0, width=2)
    found = boxes_of(cut(page))
    assert len(found) == 3 and found[1][1] < 280 and found[1][3] < 330


def test_the_wall_around_a_sign_is_no_part_of_its_words():
    page = DrawnPage().line(200, 300, "some quick reader", 60)
    page.draw.line((190, 242, 690, 242, 690, 254), fill=0, width=14)
    page.draw.line((190, 242, 190, 226, 230, 226, 230, 242, 300, 242, 300, 226), fill=0, width=8)
    page.check(cut(page), slack=8)


def test_dirt_beyond_the_end_of_a_line_is_no_part_of_its_last_word():
    page = body().line(100, 100, "some reader")
    right = page.lines[-1][-1][2]
    page.draw.rectangle((right + 13, 92, right + 16, 95), fill=0)
    page.draw.rectangle((right + 20, 92, right + 23, 95), fill=0)
    page.draw.rectangle((right + 6, 92, right + 9, 95), fill=0)
    assert from_the_top(cut(page))[0].box[2] < right + 18


def test_a_word_that_the_map_skipped_has_the_support_of_its_line():
    page = body().line(100, 100, "every page holds some those quick readers judge")
    x, y, length, height = page.cores.pop()
    left, _, right, _ = page.lines[-1][3]
    cores = [*page.cores, (x, y, left - x - 14, height), (right + 14, y, x + length - right - 14, height)]
    assert min(word.support for word in from_the_top(cut(page, cores=cores, steps=GENEROUS))[0].words) > 0.7


def test_a_letter_that_the_map_missed_is_offered_to_the_network_and_a_dash_is_not():
    page = body().line(100, 100, "some words")
    cores, right = page.cores[:], page.lines[-1][-1][2]
    page.line(right + 16, 100, "4")
    page.draw.line((68, 93, 86, 93), fill=0, width=3)
    counts = [len(top_line(cut(page, cores=cores, steps=steps))) for steps in (STRICT, GENEROUS)]
    assert counts == [2, 3]


def test_a_dash_on_a_line_is_no_word():
    page = body().line(100, 100, "some").line(260, 100, "words")
    page.draw.line((195, 93, 225, 93), fill=0, width=3)
    cores = [*page.cores[:-2], (100, 93, 230, 14)]
    assert len(boxes_of(cut(page, cores=cores))) == len(page.boxes)


def test_the_slope_of_a_short_line_is_measured_from_its_ink():
    page = DrawnPage().line(360, 360, "some reader", 32)
    grey = cv2.warpAffine(page.grey, cv2.getRotationMatrix2D((450, 350), 7, 1), (900, 700), borderValue=255)
    assert cut(page, grey).skew == pytest.approx(7, abs=2)


def test_a_grey_label_beside_black_print_is_found():
    page = body().line(100, 60, "some pale words", fill=205)
    page.check(cut(page))


def test_a_noisy_page_is_smoothed_before_it_is_cut():
    page = DrawnPage().column(rows=8, size=32)
    noise = np.random.default_rng(0).normal(0, 34, page.grey.shape)
    page.check(cut(page, (70 + 0.5 * page.grey + noise).clip(0, 255).astype(np.uint8)), slack=9)


def test_a_word_in_the_edge_of_a_shadow_is_cut_on_white_from_end_to_end():
    page = DrawnPage().line(100, 300, "understandings", 60)
    grey = (page.grey * np.linspace(1, 0.2, 900)).astype(np.uint8)
    [line] = cut(page, grey).lines
    crop = line.words[0].crop()
    assert np.mean(crop < 200) < 0.3 and np.median(crop[:, :60]) > 240 < np.median(crop[:, -60:])
    assert crop[:, :60].min() < 60


def test_a_line_that_slopes_against_its_page_is_cut_level():
    page = DrawnPage(900, 900).column(y=420, rows=10)
    alone = DrawnPage(900, 900).line(100, 200, "some quick reader might judge every page")
    tilted = cv2.warpAffine(
        alone.grey, cv2.getRotationMatrix2D((100, 193), 6, 1), (900, 900), borderValue=255
    )
    drawn = DrawnMap(900, 900).line(*alone.cores[0], angle=-6)
    for core in page.cores:
        drawn.line(*core)
    source = Pyramid(np.minimum(page.grey, tilted))
    line = from_the_top(segment_regions(source, find_regions(drawn.cores), 0, STRICT, lambda: None))[0]
    assert len(line.words) == 7 and len(line.crop()) < 40


@pytest.mark.parametrize(("rows", "lifted"), [(1, True), (8, False)])
def test_a_coloured_scrawl_is_lifted_unless_the_writing_is_in_its_ink(rows, lifted):
    page, scrawl = DrawnPage().column(y=200, rows=8), np.zeros((700, 900), np.uint8)
    cv2.polylines(scrawl, [np.random.default_rng(0).integers((60, 150), (820, 540), (40, 2))], False, 1, 2)
    colour = np.dstack([page.grey] * 3)
    if not lifted:
        colour[:490, :, 2] = 255
    colour[(scrawl > 0) & (colour[..., 2] > 128)] = 60, 60, 255
    grey = cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY)
    patch = binarise_region(Pyramid(grey), regions_of(page)[0], 14, 0, True, lambda: colour)
    (left, top), (height, width) = patch.corner, patch.grey.shape
    assert np.array_equal(patch.grey, grey[top : top + height, left : left + width]) != lifted


def test_letters_are_cut_finer_on_a_page_with_little_text():
    little, much = DrawnPage().column(rows=2), DrawnPage(2000, 2800).column(width=1850, rows=58)
    heights = [working_height(regions_of(page), STRICT.pixels) for page in (little, much)]
    assert heights[0] > 1.5 * heights[1]


def test_a_lesser_region_takes_no_ink_from_far_away():
    page = DrawnPage().column(y=250, rows=4).line(60, 60, "some words").line(500, 560, "by post")
    [region] = regions_of(page, page.cores[-2:])
    main, lesser = (
        binarise_region(Pyramid(page.grey), region, 14, 0, is_main, lambda: None) for is_main in (True, False)
    )
    assert 15 <= lesser.marks.count < 30 < main.marks.count


def test_a_run_of_cells_with_narrow_letters_is_one_word_that_is_never_split():
    page = body()
    for cell, letter in enumerate("MIL11TIA"):
        page.draw.rectangle((60 + 46 * cell, 80, 106 + 46 * cell, 126), outline=0, width=2)
        page.line(70 + 46 * cell + 8 * (cell % 2), 112, letter)
    [word] = from_the_top(cut(page, steps=GENEROUS))[0].words
    assert word.box[2] - word.box[0] > 320 and word.space == np.inf


def test_an_l_that_stands_on_a_notebooks_ruling_stays():
    page = DrawnPage().line(100, 100, "hold lines all will", 30)
    for y in range(100, 500, 48):
        page.draw.line((0, y, 900, y), fill=60, width=2)
    for row in range(1, 8):
        page.line(100, 100 + 48 * row, "hold lines all will", 30)
    page.check(cut(page), slack=6)
