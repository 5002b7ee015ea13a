import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from ordering.pages import Boxes

from scriptnet.ordering.page import arrange

TURNS = st.sampled_from([0, 90, 180, 270])


@settings(max_examples=150)
@given(
    st.integers(0, 10**6), st.integers(0, 80), st.sampled_from([3, 60, 900, 30000]), TURNS, st.floats(-45, 45)
)
def test_every_word_comes_once_whatever_the_boxes(seed, count, side, rotation, skew):
    rng = np.random.default_rng(seed)
    corners = rng.integers(0, side, (count, 2))
    boxes = np.hstack((corners, corners + rng.integers(0, (90, 30), (count, 2))))
    lines = np.cumsum(rng.random(count) < 0.5)
    rotations = rng.choice([rotation, rotation, 270], count + 1)[lines]
    rules = rng.integers(0, side, (rng.integers(4), 4))
    with np.errstate(all="raise"):
        blocks = arrange(boxes, lines, rotations, rng.integers(-1, 2, count), rotation, skew, rules)
    assert sorted(word for block in blocks for line in block for word in line.words) == list(range(count))
    assert all(blocks)
    assert all(len(set(rotations[line.words])) == 1 for block in blocks for line in block)


STORIES = st.lists(
    st.tuples(st.integers(1, 4), st.integers(9, 16), st.integers(18, 60)), min_size=1, max_size=3
)


def newspaper(seed, stories):
    page, y = Boxes(seed), 0
    for across, count, gutter in stories:
        y = page.story(0, y, 1500, across, count, gutter)
    return page


@given(st.integers(0, 999), STORIES, st.sampled_from(["true", "across", "broken"]), TURNS, st.floats(-15, 15))
def test_generated_stories_come_in_their_true_order(seed, stories, how, rotation, skew):
    page = newspaper(seed, stories)
    assert page.read(how, rotation=rotation, skew=skew) == page.truth


@given(st.integers(0, 999), st.integers(2, 60))
def test_a_mirrored_page_gives_the_mirrored_order(seed, count):
    page = Boxes(seed)
    for y in page.rng.sample(range(0, 900, 7), count):
        page.line(page.rng.uniform(0, 900), y, page.rng.uniform(100, 500), justified=False)
    assert page.arranged(mirrored=True) == page.arranged()
