import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image, ImageDraw, ImageFont

import scriptnet
from scriptnet import methods
from scriptnet.methods.cnn.preparation import HEIGHT, WIDTH_STEP, place, prepare


@pytest.fixture(scope="module")
def crops(image, truth):
    return [image[t - 2 : b + 2, left - 2 : r + 2] for left, t, r, b in (w["box"] for w in truth["words"])]


def share_right(page, true_words):
    def script_at(box):
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        return next(
            (w.script for w in page.words if w.box[0] <= x < w.box[2] and w.box[1] <= y < w.box[3]), None
        )

    return np.mean([script_at(word["box"]) == word["script"] for word in true_words])


def test_every_sample_gets_its_script(identifier, samples, truths):
    for truth in truths:
        [page] = identifier.identify(samples / truth["file"], level=truth["level"])
        assert (page.script, page.rotation, page.style) == (truth["script"], 0, "print"), truth["file"]
        if truth["level"] == "page":
            assert share_right(page, truth["words"]) > 0.95


@pytest.mark.parametrize("turns", [1, 2, 3])
def test_a_turned_page_reports_its_turn_and_keeps_the_inputs_coordinates(identifier, image, truth, turns):
    boxes, (height, width) = [word["box"] for word in truth["words"]], image.shape
    for _ in range(turns):
        boxes = [(top, width - right, bottom, width - left) for left, top, right, bottom in boxes]
        height, width = width, height
    [page] = identifier.identify(np.rot90(image, turns))
    assert (page.rotation, page.width, page.height) == (90 * turns, width, height)
    assert share_right(page, [w | {"box": box} for w, box in zip(truth["words"], boxes, strict=True)]) > 0.95


def test_every_kind_of_source_gives_the_same_words(samples, truth, image):
    path = samples / truth["file"]
    sources = (path, str(path), path.read_bytes(), Image.open(path), image)
    assert len({scriptnet.identify(source)[0].words for source in sources}) == 1


def test_detail_cuts_the_answer_short(identifier, image):
    [by_line], [by_page] = (identifier.identify(image, detail=detail) for detail in ("line", "page"))
    assert by_line.lines
    assert not by_line.words
    assert (by_page.script, by_page.lines) == ("Deva", ())


def test_only_the_scripts_asked_for_occur(image):
    [page] = scriptnet.identify(image, scripts=["tamil", "english"])
    assert {word.script for word in page.words} <= {"Taml", "Latn", "Zyyy"}
    assert page.words


def test_a_blank_page_or_crop_has_no_text(identifier):
    blank = np.full((400, 300), 240, np.uint8)
    [page] = identifier.identify(blank)
    assert (page.script, page.lines, page.shares) == ("Zxxx", (), {})
    assert [label.script for label in identifier.classify([blank, blank[:0]])] == ["Zxxx", "Zxxx"]


def test_a_crop_is_labelled_the_same_alone_and_in_a_batch(identifier, crops, truth):
    labels = identifier.classify(crops)
    assert labels == [identifier.classify([crop])[0] for crop in crops]
    assert np.mean([a.script == b["script"] for a, b in zip(labels, truth["words"], strict=True)]) > 0.95


def test_a_handwritten_crop_is_labelled_the_same_alone_and_in_a_batch(identifier, samples):
    paths = sorted(
        (Path(__file__).parent / "samples" / "hand_words").glob("*.png")
    )  # from configs/measure-hand.yaml
    crops = [Image.open(path) for path in paths]
    labels = identifier.classify(crops)
    assert len(labels) == 5
    assert [(label.script, label.style) for label in labels] == [(path.stem, "hand") for path in paths]
    assert labels == [identifier.classify([crop])[0] for crop in crops]


@pytest.mark.parametrize("text", ["TAXA", "METHOXY", "HATE"])
def test_capitals_that_greek_and_cyrillic_share_are_latin(identifier, text):
    crop = Image.new("L", (260, 60), 255)
    ImageDraw.Draw(crop).text((8, 4), text, 0, ImageFont.load_default(40))
    [label] = identifier.classify([crop])
    assert label.script == "Latn"
    assert label.confidence > 0.9


def test_threads_share_one_identifier(identifier, image):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(identifier.identify, [image] * 4)) == [identifier.identify(image)] * 4


@given(arrays(np.uint8, st.tuples(st.integers(1, 70), st.integers(1, 300))))
def test_any_crop_becomes_a_strip(crop):
    height, width = prepare(crop).shape
    assert (height, width % WIDTH_STEP) == (HEIGHT, 0)


def test_identifying_needs_no_torch_and_opens_no_socket(samples, truth):
    program = """
import sys
def watch(event, _):
    assert not event.startswith("socket."), event
sys.addaudithook(watch)
import os, scriptnet
print(scriptnet.identify(sys.argv[1])[0].script, "torch" in sys.modules, os.environ["ORT_DISABLE_TELEMETRY"])
"""
    done = subprocess.run(
        [sys.executable, "-c", program, samples / truth["file"]], capture_output=True, text=True
    )
    assert done.stdout.split() == ["Deva", "False", "1"], done.stderr


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: scriptnet.identify("absent.png"), r"absent\.png"),
        (lambda: scriptnet.Identifier(scripts=["klingon"]), "klingon"),
        (lambda: scriptnet.Identifier(method="guess"), "guess"),
        (lambda: scriptnet.Identifier().identify(b"", level="book"), "book"),
        (lambda: scriptnet.Identifier().classify("word.png"), "list of crops"),
        (lambda: scriptnet.Identifier().classify(np.zeros((30, 90, 3), np.uint8)), "list of crops"),
        (lambda: scriptnet.Identifier().classify(Image.new("RGB", (90, 30))), "list of crops"),
    ],
)
def test_failures_are_scriptnet_errors_that_name_the_cause(call, message):
    with pytest.raises(scriptnet.ScriptnetError, match=message):
        call()


def edited(**change):
    return lambda path: path.write_text(json.dumps(json.loads(path.read_text()) | change))


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("model.json", lambda path: path.unlink(), "not a model folder"),
        ("model.json", lambda path: path.write_text("{"), "broken"),
        ("model.json", edited(version=99), "newer format"),
        ("model.json", edited(labels=["Latn"]), "differ in labels"),
        ("model.json", edited(calibration={"scale": "big"}), "broken"),
        ("model.onnx", lambda path: path.write_bytes(path.read_bytes()[:999]), "cannot be loaded"),
        ("model.onnx", lambda path: path.unlink(), "cannot be loaded"),
    ],
)
def test_a_damaged_model_folder_is_explained(tmp_path, name, damage, message):
    for part in ("model.json", "model.onnx"):
        shutil.copy(methods.shipped_folder() / part, tmp_path)
    damage(tmp_path / name)
    with pytest.raises(scriptnet.ModelError, match=message):
        scriptnet.Identifier(model=tmp_path)


def test_a_roughly_scaled_strip_lies_where_the_exact_one_does(crops):
    for crop in crops:
        crop = crop.repeat(2, axis=0).repeat(2, axis=1)
        (exact, *where), (rough, *roughly) = place(crop), place(crop, roughly=True)
        assert where == roughly
        assert np.abs(exact.astype(int) - rough).mean() < 10


@pytest.mark.parametrize("rotation", (0, 90, 180, 270))
def test_a_large_page_has_its_script_and_turn_without_its_words(identifier, image, rotation):
    large = np.tile(image, (2, 1)).repeat(2, axis=0).repeat(2, axis=1)
    [page] = identifier.identify(np.rot90(large, rotation // 90), detail="page")
    assert (page.script, page.rotation, page.lines) == ("Deva", rotation, ())


def test_the_scripts_asked_for_do_not_change_what_is_text(crops):
    everything, narrowed = (methods.load("cnn", None, scripts) for scripts in (None, "Taml"))
    blank = [one.trace(crops).first.scores[:, one.labels.index("Zxxx")] for one in (everything, narrowed)]
    np.testing.assert_allclose(*blank, atol=1e-5)
