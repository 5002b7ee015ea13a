"""How proposals become words, given what a network might say of them."""

from dataclasses import replace

import numpy as np
import pytest

from scriptnet.labelling.classifying import FirstPass, WordClassifier, without_chance_marks
from scriptnet.labelling.found import FoundWords
from scriptnet.labelling.spaces import at_spaces
from scriptnet.labelling.splitting import WordSplitter
from scriptnet.methods.protocol import Trace, Verdicts
from scriptnet.segmentation import Layout, LineSegment, Proposal

LABELS = ("Latn", "Deva", "Zyyy", "Zxxx")
LATIN, NAGARI, _, CLUTTER = np.eye(4) * 0.996 + 0.001
SPACE = 10  # pixels


def crop_of(*widths, low=(), struck=False):
    """Ink and white in turn. The stretches of ink numbered in `low` are dots."""
    edges = 2 + np.cumsum([0, *widths])
    crop = np.full((32, edges[-1] + 2), 255, np.uint8)
    for place, (left, right) in enumerate(edges.reshape(-1, 2)):
        crop[26 if place in low else 2 : 30, left:right] = 0
    crop[15:17, 2:-2] *= not struck
    return crop


def proposal(crop, support=1.0, left=0):
    frame = np.array([[1.0, 0, left], [0, 1, 0]])
    return Proposal((left, 0, left + crop.shape[1], 32), lambda: crop, lambda: frame, SPACE, 1, support)


def verdicts(rows, turn=0):
    turns = np.log(np.eye(3)[[turn] * len(rows)] * 0.997 + 0.001)
    return Verdicts(np.reshape(rows, (-1, 4)), np.zeros(len(rows)), turns)


def trace_of(crops, columns=lambda crop, x: NAGARI, space=-9.0, turn=0):
    """`columns` gives the scores at a pixel of a crop, and `space` is the logit of one at every gap."""
    xs = [np.arange(0, -(-crop.shape[1] // 8) * 8, 4) for crop in crops]
    scripts = [[columns(crop, x) for x in own[::2]] for crop, own in zip(crops, xs, strict=True)]
    gaps = [np.append((crop < 128).sum(axis=0) < 3, [False] * 8) for crop in crops]
    spaces = [
        [space if gap[x : x + 4].any() else -9.0 for x in own] for gap, own in zip(gaps, xs, strict=True)
    ]
    first = verdicts([np.mean(own, axis=0) for own in scripts], turn)
    return Trace(
        np.concatenate(scripts),
        np.concatenate(spaces),
        np.cumsum([0, *map(len, xs)]),
        np.zeros(len(crops)),
        np.full(len(crops), 0.25),
        first,
        lambda chosen, _: first.take(np.array(chosen, int)),
        lambda chosen, _: (first.take(chosen), np.ones(len(chosen), bool)),
    )


def widths_after(crop, space):
    cut = at_spaces([proposal(crop)], [crop], trace_of([crop], space=space), LABELS, np.ones(1, bool))
    return [piece.box[2] - piece.box[0] for piece in cut.get(0, ())]


@pytest.mark.parametrize(
    ("gap", "space", "cut"), [(6, 4, True), (6, 0, False), (12, 0.5, True), (12, -4, False), (3, 4, False)]
)
def test_a_space_needs_the_network_and_the_gaps_width_together(gap, space, cut):
    assert widths_after(crop_of(50, gap, 40), space) == [50, 40] * cut


def test_words_that_are_struck_through_are_parted():
    assert len(widths_after(crop_of(50, 12, 40, struck=True), 4)) == 2


def test_a_point_with_white_on_both_sides_stays_in_its_number():
    assert widths_after(crop_of(40, 9, 2, 1, 2, 10, 40, low=(1, 2)), 4) == []
    assert len(widths_after(crop_of(40, 2, 4, 10, 40, low=(1,)), 4)) == 2


def test_a_long_proposal_is_cut_at_its_widest_gaps_however_narrow():
    assert widths_after(crop_of(80, 6, 40, 2, 40, 6, 40, 2, 40, 6, 80), 0.4) == [80, 82, 82, 80]


def test_a_proposals_own_wide_spaces_raise_the_bar_for_its_other_gaps():
    assert widths_after(crop_of(50, 10, 50), 1) == [50, 50]
    assert widths_after(crop_of(20, 30, 20, 10, 20, 30, 20), 1) == [20, 50, 20]


@pytest.mark.parametrize(("first", "cut"), [(45, True), (4, False)])
def test_a_sliver_is_cut_off_only_at_a_sure_space(first, cut):
    assert bool(widths_after(crop_of(first, 10, 90 - first), 0.9)) == cut


@pytest.mark.parametrize(("lines", "cut"), [(12, True), (1, False)])
def test_where_geometry_missed_many_spaces_the_network_sets_their_width(lines, cut):
    crops = [crop_of(40, 3, 40)] * lines
    words, trace = [proposal(crop) for crop in crops], trace_of(crops, space=3.5)
    assert len(at_spaces(words, crops, trace, LABELS, np.ones(lines, bool))) == lines * cut


def test_a_piece_that_is_only_dots_is_dropped():
    assert widths_after(crop_of(50, 22, 40, low=(1,)), 6) == [50]


class Scripted:
    """A method whose answers a test decides."""

    labels, others, units, calibrated = LABELS, (), ("word",), True

    def __init__(self, quick=trace_of, close=None):
        self.tracer, self._quick, self._close, self.traced = self, quick, close or quick, 0

    def trace(self, crops, closely=False):
        self.traced += len(crops)
        return (self._close if closely else self._quick)(crops)


def split(method, *words):
    crops = [word.crop() for word in words]
    return WordSplitter(method, LABELS, True).split(words, crops, method.trace(crops))[0]


@pytest.mark.parametrize(("alone", "count"), [(LATIN, 2), (NAGARI, 1)])
def test_a_change_of_script_stands_only_if_each_side_is_clear_alone(alone, count):
    def columns(crop, x):
        return (
            {True: LATIN, False: NAGARI}[x < 40]
            if crop.shape[1] > 100
            else (alone, NAGARI)[crop.shape[1] > 55]
        )

    assert len(split(Scripted(lambda crops: trace_of(crops, columns)), proposal(crop_of(37, 2, 70)))) == count


def test_a_clear_change_of_script_is_found_in_a_face_that_looks_handwritten():
    def by_hand(crops):
        trace = trace_of(
            crops, lambda crop, x: LATIN if crop.shape[1] < 55 or x < 40 < crop.shape[1] - 60 else NAGARI
        )
        return replace(trace, first=replace(trace.first, hand=np.ones(len(crops))))

    assert len(split(Scripted(by_hand), proposal(crop_of(37, 2, 70)))) == 2


@pytest.mark.parametrize(("support", "count"), [(0.9, 1), (0.2, 0)])
def test_clutter_that_the_map_did_not_see_gets_no_second_look(support, count):
    method = Scripted(lambda crops: trace_of(crops, lambda *_: CLUTTER))
    assert len(split(method, proposal(crop_of(60), support))) == count


@pytest.mark.parametrize(("count", "context", "sure"), [(1, True, True), (2, True, False), (1, False, False)])
def test_the_only_word_of_its_script_is_confirmed_by_the_large_network(count, context, sure):
    method = Scripted(lambda crops: trace_of(crops, lambda *_: 0.98 * NAGARI + 0.02 * CLUTTER), trace_of)
    crops = [crop_of(60)] * count
    found = WordSplitter(method, LABELS, context).split(
        list(map(proposal, crops)), crops, method.trace(crops)
    )
    assert (found[2].scores.max() > 0.99) == sure


def test_pieces_that_are_clear_from_their_proposal_are_not_traced_again():
    method = Scripted(lambda crops: trace_of(crops, space=5))
    assert (len(split(method, proposal(crop_of(50, 12, 40, 12, 50)))), method.traced) == (3, 1)


def layout_of(*words):
    return Layout(0, 0.0, tuple(LineSegment(word.box, word.crop, (word,)) for word in words))


def kept(words, scores):
    """The boxes that are left of some proposals, each with these scores."""
    layout = layout_of(*words)
    found = FoundWords.of(layout, words, np.arange(len(words)), verdicts([scores] * len(words)))
    return WordClassifier(Scripted(), True).of_page(FirstPass(layout, words, found)).boxes.tolist()


@pytest.mark.parametrize(("support", "count"), [(1.0, 1), (0.0, 0)])
def test_a_doubtful_shape_is_text_only_with_the_maps_support(support, count):
    assert len(kept([proposal(crop_of(60), support)], (LATIN + CLUTTER) / 2)) == count


def test_a_sliver_must_be_surer_to_be_text_than_a_word():
    words = [proposal(crop_of(width), 0.55, left) for width, left in ((60, 0), (4, 100))]
    assert kept(words, 0.3 * LATIN + 0.7 * CLUTTER) == [list(words[0].box)]


def test_ink_that_two_regions_read_is_reported_once():
    small = [proposal(crop_of(60), left=80 * place) for place in range(5)]
    paragraph = replace(small[0], box=(0, 0, 384, 70))
    assert kept([paragraph, *small], LATIN) == [list(word.box) for word in small]


@pytest.mark.parametrize(("width", "count"), [(90, 2), (25, 0)])
def test_letter_like_shapes_in_a_picture_count_only_beside_a_word(width, count):
    words = [proposal(crop_of(width)), proposal(crop_of(25), left=300)]
    found = FoundWords.of(layout_of(*words), words, np.arange(2), verdicts([LATIN] * 2))
    assert len(without_chance_marks(found, (900, 900))) == count


@pytest.mark.parametrize(("turns", "upright"), [((0, 0, 0), True), ((0, 0, 1), False)])
def test_the_large_network_has_the_last_word_on_a_doubtful_turn(turns, upright):
    def quick(crops):
        trace = trace_of(crops)
        return replace(trace, first=Verdicts.join([verdicts([NAGARI], turn) for turn in turns * 4]))

    words = WordClassifier(Scripted(quick, lambda crops: trace_of(crops, turn=1)), True)
    score = words.turn_score(words.first_pass(layout_of(*[proposal(crop_of(90))] * 12)))
    assert (score.upright > 0.5) == upright
