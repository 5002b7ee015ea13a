"""What a region's segmentation makes of the map's word, which is drawn here and not learned."""

import cv2
import numpy as np
import pytest
from drawn import DrawnPage, from_the_top
from drawn_map import DrawnMap
from PIL import ImageFont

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


def test_a_grid_that_touches_no_letter_is_dropped_with_no_search_for_rules(monkeypatch):
    monkeypatch.delattr("scriptnet.segmentation.text.find_rules")
    page = DrawnPage()
    for row, column in np.ndindex(5, 5):
        page.draw.rectangle((50 + 130 * column, 50 + 44 * row, 180 + 130 * column, 94 + 44 * row), outline=0)
        page.line(74 + 130 * column, 80 + 44 * row, "reader")
    assert np.array(boxes_of(cut(page))) == pytest.approx(np.array(sorted(page.boxes.tolist())), abs=3)


def test_dirt_beyond_the_end_of_a_line_is_no_part_of_its_last_word():
    page = body().line(100, 100, "some reader")
    right = page.lines[-1][-1][2]
    for left in range(right + 4, right + 30, 8):
        page.draw.rectangle((left, 92, left + 3, 95), fill=0)
    assert from_the_top(cut(page))[0].box[2] < right + 18


@pytest.mark.parametrize(("pitch", "crack"), [(11, 3), (19, 5)])
def test_letters_that_are_cracked_all_over_are_measured_and_cut_as_whole_ones(pitch, crack):
    page = DrawnPage(1300, 700).column(width=1150, rows=6, size=64)
    grey = page.grey
    grey[np.arange(700) % pitch < crack] = grey[:, np.arange(1300) % pitch < crack] = 255
    assert [len(line.words) for line in from_the_top(cut(page, grey))] == list(map(len, page.lines))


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


def test_a_note_number_is_measured_against_the_body_of_joined_letters(noto):
    page, text = DrawnPage(), "किताबें दुनिया लिखीं पुराने कहानी"
    font = ImageFont.truetype(noto / "NotoSansDevanagari-Regular.ttf", 32)
    for y in range(100, 480, 64):
        page.draw.text((60, y), text, 0, font, "ls")
        page.draw.text((62 + font.getlength(text), y - 13), "4", 0, ImageFont.load_default(20), "ls")
        page.cores.append((60, y - 10, font.getlength(text) + 8, 19))
    assert sum(right - left < 16 for left, _, right, _ in boxes_of(cut(page))) >= 2


@pytest.mark.parametrize("ground", (40, 130, 245))
def test_outlined_letters_are_read_beside_a_patch_of_any_tone(ground):
    page, grey = (
        DrawnPage(900, 240).line(150, 130, "some quick reader", 56),
        np.full((240, 900), 130, np.uint8),
    )
    cv2.fillPoly(grey, [np.array([(330, 90), (420, 80), (400, 150), (300, 150)])], ground)
    grey[cv2.dilate(255 - page.grey, np.ones((7, 7))) > 128] = 0
    page.check(cut(page, np.maximum(grey, 255 - page.grey), light=True), slack=6)


def test_the_cells_beside_a_break_in_a_tables_rule_are_no_comb():
    page = DrawnPage()
    for row, column in np.ndindex(9, 6):
        page.draw.rectangle((50 + 56 * column, 50 + 44 * row, 106 + 56 * column, 94 + 44 * row), outline=0)
        page.line(70 + 56 * column, 82 + 44 * row, "7")
    for row in (1, 3, 5, 7):
        page.draw.rectangle((100, 68 + 44 * row, 112, 70 + 44 * row), fill=255)
    assert len(boxes_of(cut(page))) == 54


def test_a_grey_label_beside_black_print_is_found():
    page = body().line(100, 60, "some pale words", fill=205)
    page.check(cut(page))


def test_a_noisy_page_is_smoothed_before_it_is_cut():
    page = DrawnPage().column(rows=8, size=32)
    noise = np.random.default_rng(0).normal(0, 34, page.grey.shape)
    page.check(cut(page, (70 + 0.5 * page.grey + noise).clip(0, 255).astype(np.uint8)), slack=9)


def test_a_word_in_the_edge_of_a_shadow_is_cut_on_white_from_end_to_end():
    page = DrawnPage().line(100, 300, "understandings", 60, fill=110)
    [line] = cut(page, (page.grey * np.linspace(1, 0.2, 900)).astype(np.uint8)).lines
    crop = line.words[0].crop()
    for end in (crop[:, :60], crop[:, -60:]):
        assert np.median(end) > 240 and int(end.min()) == pytest.approx(110, abs=20)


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


@pytest.mark.parametrize("lifted", (True, False))
def test_coloured_ink_is_lifted_off_black_unless_it_is_the_writing(lifted):
    page, scrawl = body(), np.zeros((700, 900), np.uint8)
    cv2.polylines(scrawl, [np.random.default_rng(0).integers((60, 150), (820, 540), (30, 2))], False, 1, 2)
    colour = np.dstack([page.grey] * 3)
    if lifted:
        colour[(scrawl > 0) & (page.grey > 128)] = 60, 60, 255
    else:
        colour[..., 2] = 255
        colour[scrawl > 0] = 0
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


def test_the_stems_that_stand_on_a_notebooks_ruling_stay():
    page = DrawnPage()
    for row in range(8):
        page.line(100, 100 + 48 * row, "hold lines all will some more", 30)
    plain = page.grey
    for y in range(101, 500, 48):
        page.draw.line((0, y, 900, y), fill=60, width=2)
    ruled, bare = (np.sum(cut(page, grey).lines[0].crop() < 100) for grey in (page.grey, plain))
    assert ruled == pytest.approx(bare, rel=0.1)
