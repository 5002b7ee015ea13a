"""Which words the CNN's large network is asked about."""

import cv2
import numpy as np
import pytest
from drawn import DrawnPage

from scriptnet import methods
from scriptnet.description import MAP_FILE, ONNX_FILE, QUICK_FILE, shipped_folder
from scriptnet.methods.cnn.network import StripSession
from scriptnet.segmentation import segment
from scriptnet.sessions import OPTIMISED


def printed(text):
    page = DrawnPage(900, 90).line(20, 60, text, 40)
    return page.grey[20:78, 18 : page.boxes[-1][2] + 2], page.boxes - (18, 0, 18, 0)


@pytest.fixture
def cnn(monkeypatch):
    """The shipped method, with a count of the strips whose logits its large network gave."""
    method, logits = methods.load("cnn", None, None), StripSession.logits
    method.closer_looks = 0

    def counted(self, strips):
        method.closer_looks += len(strips) * (self is method._large)
        return logits(self, strips)

    monkeypatch.setattr(StripSession, "logits", counted)
    return method


def test_clear_print_is_settled_by_the_small_network(cnn):
    scores = cnn.classify([printed(word)[0] for word in ("understanding", "brightness", "quickly")]).scores
    assert (cnn.closer_looks, {cnn.labels[best] for best in scores.argmax(axis=1)}) == (0, {"Latn"})


def test_a_smudge_gets_a_closer_look(cnn):
    cnn.classify([cv2.GaussianBlur(printed("ox")[0], (0, 0), 6)])
    assert cnn.closer_looks


def test_a_handwritten_word_is_looked_at_four_ways_unless_its_page_gives_context(cnn, samples):
    crop = segment(cv2.imread(samples / "hand_words/Taml.png", 0)).lines[0].words[0].crop()
    trace = cnn.trace([crop])
    trace.conclude([0], None)
    assert cnn.closer_looks == 4
    trace.conclude([0], np.full(len(cnn.labels), 1 / len(cnn.labels)))
    assert cnn.closer_looks == 5


def test_a_word_that_is_likely_in_its_pages_one_script_needs_no_closer_look(cnn, monkeypatch):
    monkeypatch.setattr(cnn, "_is_doubtful", lambda scores, *_: np.ones(len(scores), bool))
    trace = cnn.trace([printed("understanding")[0]])
    looks = []
    for script in ("Latn", "Deva"):
        trace.conclude([0], np.array([code == script for code in cnn.labels], float))
        looks.append(cnn.closer_looks)
    assert looks == [0, 1]


def test_a_long_part_of_a_crop_has_the_verdict_that_it_would_get_alone_and_a_short_one_has_none(cnn):
    crop, boxes = printed("understanding a brightness")
    verdicts, clear = cnn.trace([crop]).pool(np.zeros(3, int), boxes[:, ::2])
    alone = cnn.classify([crop[:, left:right] for left, right in boxes[::2, ::2]])
    assert clear.tolist() == [True, False, True]
    assert verdicts.scores[clear] == pytest.approx(alone.scores, abs=0.03)


@pytest.mark.parametrize(("name", "optimised"), [(QUICK_FILE, True), (MAP_FILE, True), (ONNX_FILE, False)])
def test_only_the_large_network_is_plain_onnx_and_none_is_tied_to_one_processor(name, optimised):
    model = pytest.importorskip("onnx").load(shipped_folder() / name)
    assert (model.producer_name == OPTIMISED) == optimised
    assert {node.domain for node in model.graph.node} == ({"", "com.microsoft"} if optimised else {""})
