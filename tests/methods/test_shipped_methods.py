import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest

from scriptnet import methods
from scriptnet.errors import UsageError

METHODS = [method for method in methods.METHODS if method != "cnn"]


def written(text):
    grey = np.full((70, 32 * len(text) + 20), 255, np.uint8)
    return cv2.putText(grey, text, (5, 48), cv2.FONT_HERSHEY_SCRIPT_SIMPLEX, 1.5, 0, 2, cv2.LINE_AA)


def answers(classifier, *crops):
    scores = classifier.classify(crops, classifier.units[0]).scores
    return [classifier.labels[index] for index in scores.argmax(axis=1)]


@pytest.mark.parametrize("method", ["reservoir", "ensemble"])
def test_latin_words_are_latin(method):
    words = map(written, ["unlikely", "Victory", "handwriting"])
    assert answers(methods.load(method), *words) == ["Latn"] * 3


@pytest.mark.parametrize("method", ["lbp-knn", "lbp-svm"])
def test_a_short_line_is_rejected_and_a_full_one_is_not(method):
    classifier = methods.load(method, scripts="kannada,hindi,english")
    lines = written("end"), written("a line that runs the whole width of its page")
    assert answers(classifier, *lines) == ["Zzzz", "Latn"]


@pytest.mark.parametrize(
    ("method", "script"), [("reservoir", "Knda"), ("lbp-knn", "Beng"), ("lbp-svm", "Gujr")]
)
def test_a_script_that_the_paper_lacks_is_refused(method, script):
    with pytest.raises(UsageError, match=f"cannot tell {script}"):
        methods.load(method, scripts=["Latn", script])


@pytest.mark.parametrize("method", METHODS)
def test_odd_crops_get_a_verdict_that_is_their_own(method):
    classifier = methods.load(method)
    noise = np.random.default_rng(0).integers(0, 256, (40, 300), np.uint8)
    crops = [noise, noise[:1], noise[:, :1], noise[:1, :1], noise * 0, noise | 255, written("word")]
    together = classifier.classify(crops, classifier.units[0]).scores
    assert together.sum(axis=1) == pytest.approx(1)
    assert together[-1] == pytest.approx(classifier.classify(crops[-1:], classifier.units[0]).scores[0])
    assert classifier.classify([], classifier.units[0]).scores.shape == (0, len(classifier.labels))


@pytest.mark.parametrize("method", METHODS)
def test_a_method_is_whole_in_its_folder(method):
    folder = Path(methods.part(method, "classifier").__file__).parent
    assert {"features", "classifier", "fit", "explain"} <= {path.stem for path in folder.glob("*.py")}


def test_all_scripts_are_those_that_the_method_knows():
    assert methods.load("tree", scripts="ALL").labels == ("Knda", "Deva", "Latn", "Zzzz")


def test_they_need_neither_an_extra_nor_the_network():
    code = (
        f"import sys; from scriptnet import methods; [methods.load(method) for method in {METHODS}];"
        "print({'sklearn', 'skimage', 'scipy', 'onnxruntime'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
