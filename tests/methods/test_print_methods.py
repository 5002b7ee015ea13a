import json

import cv2
import numpy as np
import pytest

import scriptnet
from scriptnet import methods
from scriptnet.errors import ModelError, UsageError
from scriptnet.methods import parameters
from scriptnet.methods.tree.features import FEATURES

METHODS = ("tree", "rules", "headline")
BLANK = np.full((30, 80), 255, np.uint8)


def answers(classifier, crops, unit="word"):
    return [classifier.labels[index] for index in classifier.classify(crops, unit).scores.argmax(1)]


@pytest.fixture(scope="module")
def rendered(samples, truths):
    """The words and lines of the sample images, by unit and script."""
    crops = {}
    for truth in truths:
        grey = cv2.imread(str(samples / truth["file"]), cv2.IMREAD_GRAYSCALE)
        if truth.get("rotation") or truth["style"] != "print":
            continue
        for line in truth.get("lines", ()):
            parts = [("word", word) for word in line["words"]]
            if len({word["script"] for word in line["words"]}) == 1 and len(line["words"]) > 3:
                parts.append(("line", line))
            for unit, part in parts:
                left, top, right, bottom = part["box"]
                crop = np.pad(grey[top:bottom, left:right], 2, constant_values=int(grey.max()))
                crops.setdefault((unit, part["script"]), []).append(crop)
    return crops


@pytest.mark.parametrize(
    ("method", "unit", "script"),
    [
        *((method, "word", script) for method in ("tree", "rules") for script in ("Knda", "Deva", "Latn")),
        *(("rules", "line", script) for script in ("Knda", "Deva")),
        ("headline", "line", "Deva"),
    ],
)
def test_shipped_parameters_label_rendered_text(rendered, method, unit, script):
    labels = answers(methods.load(method), rendered[unit, script][:40], unit)
    assert labels.count(script) >= 0.75 * len(labels)


@pytest.mark.parametrize("method", METHODS)
def test_no_ink_is_rejected_and_no_crops_give_no_rows(method):
    classifier = methods.load(method, scripts="Deva,Latn")
    assert answers(classifier, [BLANK, BLANK[:0]]) == ["Zzzz", "Zzzz"]
    assert classifier.classify([], "word").scores.shape == (0, len(classifier.labels))


@pytest.mark.parametrize("method", METHODS)
def test_a_script_that_the_method_cannot_tell_is_refused(method):
    with pytest.raises(UsageError, match=f"'{method}' cannot tell Taml"):
        methods.load(method, scripts="Latn,Tamil")


@pytest.mark.parametrize("method", METHODS)
def test_a_script_left_out_is_never_answered(rendered, method):
    classifier = methods.load(method, scripts="Latn")
    assert set(answers(classifier, rendered["word", "Deva"][:10])) <= {"Latn", "Zyyy", "Zzzz"}


def test_headline_gives_words_their_lines_label_and_no_confidence(samples, truths):
    truth = next(t for t in truths if t["level"] == "line" and t["script"] == "Deva")
    [page] = scriptnet.Identifier(method="headline").identify(samples / truth["file"], level="line")
    assert {(word.script, word.confidence) for word in page.words} == {("Deva", None)}


def leaf(knda=0, deva=0, latn=0):
    return {"Knda": knda, "Deva": deva, "Latn": latn}


def small_tree(folder, root, scripts=None):
    parameters.save(folder, "tree", 1, {"root": root})
    return methods.load("tree", folder, scripts)


def test_the_tree_computes_only_the_features_on_its_path(tmp_path):
    holes = {"measure": "tallest_hole", "threshold": 0, "above": leaf(latn=1), "below": leaf(deva=1)}
    root = {"measure": "bottom_component_area", "threshold": 0, "above": leaf(knda=1), "below": holes}
    crop = np.full((60, 80), 255, np.uint8)
    crop[2:40, 2:78], crop[46:58, 30:40] = 0, 0
    walk = small_tree(tmp_path, root).walk(crop)
    assert (walk.script, [f.title[:2] for f in walk.measurements.found]) == ("Knda", ["F1"])


def test_the_tree_rejects_a_leaf_with_no_majority_and_a_shape_with_no_feature(tmp_path):
    block, slash = BLANK.copy(), cv2.line(np.full((60, 60), 255, np.uint8), (2, 57), (57, 2), 0, 3)
    block[5:25, 5:75] = 0
    assert answers(small_tree(tmp_path, leaf(4, 3, 3)), [block]) == ["Zzzz"]
    assert answers(small_tree(tmp_path, leaf(4, 3, 3), "Knda,Latn"), [block, slash]) == ["Knda", "Zzzz"]


def test_the_shipped_tree_starts_as_the_papers_does_and_uses_all_seven_features():
    root = parameters.load(methods.shipped_folder(), "tree", 1, lambda values: values["root"])
    assert (root["measure"], root["below"]["measure"]) == ("bottom_component_area", "bottom_max_row_rise")
    assert all(any(f'"{name}"' in json.dumps(root) for name in feature.measures) for feature in FEATURES)


def test_parameters_come_back_as_saved(tmp_path):
    parameters.save(tmp_path, "x", 2, {"names": ["a"], "table": np.arange(6).reshape(2, 3)})
    values = parameters.load(tmp_path, "x", 2, dict)
    assert (values["names"], values["table"].tolist()) == (["a"], [[0, 1, 2], [3, 4, 5]])
    with pytest.raises(ModelError, match=r"holds version 2 .* reads version 1"):
        parameters.load(tmp_path, "x", 1, dict)
    (tmp_path / "baselines" / "x.npz").write_bytes(b"other")
    with pytest.raises(ModelError, match=r"x\.npz is not the file that was saved"):
        parameters.load(tmp_path, "x", 2, dict)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("content", [None, "{", "[]", '{"method": "METHOD", "version": 1, "values": {}}'])
def test_missing_or_damaged_parameters_name_the_file_and_the_remedy(tmp_path, method, content):
    (tmp_path / "baselines").mkdir()
    if content:
        (tmp_path / "baselines" / f"{method}.json").write_text(content.replace("METHOD", method))
    with pytest.raises(ModelError, match=f"{method}.json .*scriptnet fit {method}"):
        methods.load(method, tmp_path)
