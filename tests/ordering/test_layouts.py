import numpy as np
import pytest
from ordering.pages import HEIGHT, PITCH, Boxes

from scriptnet.ordering.page import arrange

GIVEN = pytest.mark.parametrize("how", ["true", "across", "broken"])


@GIVEN
@pytest.mark.parametrize("mirrored", [False, True])
def test_stories_are_read_column_by_column_under_their_headlines(how, mirrored):
    page = Boxes()
    y = page.story(0, 0, 1400, 4, 10, headline=0.45)
    y = page.story(0, y, 1400, 2, 10, headline=0.4)
    page.story(0, y, 1400, 3, 10, gutter=12)
    assert page.read(how, mirrored) == page.truth
    assert page.rows(how, mirrored) == [[None] * n for n in (1, 10, 10, 10, 10, 1, 10, 10, 1, 10, 10, 10)]


@pytest.mark.parametrize(("rotation", "skew"), [(90, 0), (180, -4), (270, 20), (0, 44), (0, -36)])
def test_a_turned_page_is_read_as_if_upright(rotation, skew):
    page = Boxes()
    page.story(0, 0, 1100, 3, 12, gutter=40)
    assert page.read("across", rotation=rotation, skew=skew) == page.truth


def test_a_plain_page_is_left_whole_with_a_block_for_each_paragraph():
    page = Boxes()
    page.column(0, page.column(0, 0, 800, 18) + PITCH, 800, 12)
    assert [len(block) for block in page.arranged()] == [18, 12]
    assert page.read() == page.truth


@GIVEN
def test_columns_are_not_cut_where_their_blanks_meet(how):
    page = Boxes()
    page.cell(0, 0, 60, 90)
    page.cell(760, 0, 30, direction=0)
    for x in (0, 420):
        page.column(x, page.column(x, 70, 380, 9) + 2 * PITCH, 380, 9)
    page.cell(0, 780, 30, direction=0)
    assert page.read(how) == page.truth


def test_a_column_under_a_picture_comes_before_a_higher_one():
    page = Boxes()
    page.column(0, 400, 380, 10)
    page.column(420, page.column(420, 0, 380, 6, justified=False) + PITCH, 380, 16, justified=False)
    assert page.read() == page.truth


def test_a_caption_stays_with_the_columns_under_it():
    page = Boxes()
    page.line(0, 0, 1200, 2 * HEIGHT)
    page.column(0, 60, 380, 20)
    page.line(410, 330, 790)
    page.columns(410, 390, 790, 2, 9, gutter=30)
    assert page.read() == page.truth


def test_a_rule_across_columns_ends_them():
    page = Boxes()
    y = page.columns(0, 0, 800, 2, 12)
    page.columns(0, y + 20, 800, 2, 12)
    page.rules.append((0, y + 5, 800, y + 5))
    assert page.read() == page.truth


def test_a_rule_parts_type_that_touches_it():
    page = Boxes()
    page.columns(0, 0, 800, 2, 4, gutter=0)
    assert len(page.read("across")) == 4
    page.rules.append((400, -5, 400, 125))
    assert page.read("across") == page.truth


def test_a_side_note_is_not_read_into_the_text():
    page = Boxes()
    page.column(0, 0, 700, 20)
    for number in range(5):
        page.cell(740, 100 + 19 * number, 40, 50, height=14)
    assert page.read() == page.truth


def test_a_wide_space_under_another_line_is_joined():
    page = Boxes()
    page.column(0, 0, 400, 3)
    page.cell(0, 3 * PITCH, 160, 160, space=80)
    page.column(0, 4 * PITCH, 400, 3)
    whole = page.truth.copy()
    page.truth[3:4] = [[word] for word in whole[3]]
    assert page.read() == whole


@pytest.mark.parametrize("parted", [False, True])
def test_the_numbers_of_a_list_stay_with_their_items(parted):
    page = Boxes()
    for number in range(12):
        page.cell(0, number * PITCH, 25, direction=0)
        page.line(65, number * PITCH, 500)
    items = [number + text for number, text in zip(page.truth[::2], page.truth[1::2], strict=True)]
    assert page.read("true" if parted else "across") == items
    assert page.rows() == [[None] * 12]


def bill(page, x=0, y=0, depths=(1,) * 8, white=15):
    for depth in depths:
        for number in range(depth):
            page.cell(
                x, y + number * PITCH, *([110, 90] if number < depth - 1 else [page.rng.randint(60, 150)])
            )
        for right, length in ((350, 25), (470, 60), (610, page.rng.choice((60, 75)))):
            page.cell(x + right - length, y, length, direction=0)
        y += depth * PITCH + white
    return y


@GIVEN
@pytest.mark.parametrize("mirrored", [False, True])
def test_a_bill_is_read_row_by_row_between_its_title_and_its_note(how, mirrored):
    page = Boxes()
    page.cell(200, 0, 90, 80, height=30)
    page.column(0, bill(page, y=70) + 10, 610, 2)
    assert page.read(how, mirrored) == page.truth
    assert page.rows(how, mirrored) == [[None], np.arange(8).repeat(4).tolist(), [None, None]]


@pytest.mark.parametrize("white", [0, 15])
def test_a_cell_of_several_lines_stays_together(white):
    page, depths = Boxes(), (1, 2, 1, 3, 1, 1)
    bill(page, depths=depths, white=white)
    assert page.read() == page.truth
    assert page.rows() == [np.arange(6).repeat(np.add(depths, 3)).tolist()]


def test_two_tables_side_by_side_are_read_in_turn():
    page = Boxes()
    bill(page, depths=(1, 2, 1, 3, 1, 1, 2, 1, 1))
    bill(page, 680, 22, depths=(2, 1, 1, 1, 3, 1, 1, 2))
    assert page.read() == page.truth
    assert [max(rows) for rows in page.rows()] == [8, 7]


def test_prose_in_a_ruled_grid_is_read_row_by_row():
    page = Boxes()
    for y in range(0, 440, 110):
        page.columns(0, y, 800, 2, 3)
        page.rules.append((-10, y + 95, 810, y + 95))
    page.rules.append((400, -10, 400, 425))
    assert page.read("across") == page.truth
    assert page.rows() == [np.arange(4).repeat(6).tolist()]


def test_turned_text_is_read_in_its_own_frame_and_at_its_place():
    heading, foot = [(0, 0, 90, 20), (98, 0, 200, 20)], [(90, 500, 110, 520)]
    columns = [(x, y, x + 20, y + 195) for x in (60, 140, 100) for y in (60, 260)]
    lines, rotations = np.array([0, 1, 1, 2, 2, 3, 3, 4, 4]), np.array([0] * 3 + [270] * 6)
    blocks = arrange(np.array(foot + heading + columns), lines, rotations, np.ones(9, int))
    assert [[line.words for line in block] for block in blocks] == [[[1, 2]], [[5, 6], [7, 8], [3, 4]], [[0]]]


def test_columns_whose_lines_take_turns_are_not_interleaved():
    page = Boxes()
    for x, y in ((0, 0), (460, 24)):
        for number in range(10):
            page.line(x, y + 48 * number, 400 - 120 * (number % 2))
    assert page.read() == page.truth


def test_a_word_across_the_gutter_does_not_cut_the_columns():
    page = Boxes()
    page.column(0, 0, 380, 10)
    page.cell(0, 10 * PITCH, 150, 150, 200, 130, 130)
    page.column(0, 11 * PITCH, 380, 10)
    page.column(400, page.column(400, 0, 380, 10) + PITCH, 380, 10)
    assert page.read() == page.truth


def test_a_word_beside_a_paragraph_is_read_with_its_line():
    page = Boxes()
    page.column(0, 0, 500, 4)
    page.cell(700, 3 * PITCH, 60)
    page.column(0, 4 * PITCH, 500, 6)
    assert page.read() == page.truth
    assert {row for rows in page.rows() for row in rows} == {None}


def test_the_rows_of_a_table_that_lies_askew_are_found():
    page = Boxes()
    for row in range(12):
        for column in range(6):
            page.cell(250 * column, 32 * row + 6 * column, page.rng.randint(40, 90), direction=0)
    assert page.read() == page.truth


def test_a_missed_rule_does_not_merge_two_rows():
    page = Boxes()
    bill(page)
    page.rules += [(-10, 45 * row - 12, 620, 45 * row - 12) for row in range(9) if row != 4]
    assert page.rows() == [np.arange(8).repeat(4).tolist()]


def test_stories_side_by_side_are_each_read_under_their_own_headline():
    page = Boxes()
    page.story(0, 0, 1180, 3, 10)
    page.story(1220, 0, 380, 1, 10)
    assert page.read() == page.truth


def test_a_gutter_does_not_run_on_into_the_next_tier_of_stories():
    page = Boxes()
    page.story(0, 0, 780, 2, 10)
    y = page.story(804, 0, 780, 2, 10)
    page.story(0, y, 1182, 3, 14)
    page.story(1206, y, 378, 1, 14)
    assert page.read() == page.truth


def test_the_second_of_facing_pages_may_start_a_line_higher():
    page = Boxes()
    page.column(0, PITCH, 500, 8)
    page.line(600, 0, 250)
    page.column(600, PITCH, 500, 8)
    assert page.read() == page.truth


def test_long_choices_beside_every_other_line_are_read_in_their_rows():
    page = Boxes()
    for y in range(0, 6 * PITCH, 2 * PITCH):
        page.line(0, y, 380)  # too long to carry on the shorter line above it
        page.line(0, y + PITCH, 220)
        page.line(450, y + PITCH, 220)
    assert page.read() == page.truth
