import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import onnxruntime
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

pytest.importorskip("lightning")

import onnx

from scriptnet.cli import main

MANUAL = Path(__file__).parents[2] / "docs" / "onnx.md"


def export(*arguments):
    return CliRunner().invoke(main, ["export", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("standalone") / "scriptnet.onnx"
    assert export("shipped", "--standalone", "--output", path).exit_code == 0
    return path


@pytest.fixture(scope="module")
def answer(path):
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(path, options)
    labels = json.loads(session.get_modelmeta().custom_metadata_map["labels"])
    return lambda image: dict(zip(labels, session.run(["probabilities"], {"image": image})[0], strict=True))


@pytest.fixture(scope="module")
def words(samples, truths):
    files = (samples / truth["file"] for truth in truths if truth["level"] == "word")
    return [np.asarray(Image.open(file).convert("L")) for file in files]


def test_the_manuals_example_runs_without_scriptnet(path, samples, truths):
    truth = next(truth for truth in truths if truth["level"] == "word")
    shutil.copy(samples / truth["file"], path.with_name("word.png"))
    example = re.search(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1]
    barred = "import sys; sys.modules.update(scriptnet=None, torch=None, cv2=None)\n"
    done = subprocess.run(
        [sys.executable, "-c", barred + example], cwd=path.parent, capture_output=True, text=True
    )
    assert done.stdout.split()[:1] == [truth["script"]], done.stderr


def test_it_has_standard_operators_only(path):
    model = onnx.load(path)
    assert (
        {node.domain for node in model.graph.node} == {entry.domain for entry in model.opset_import} == {""}
    )
    assert not model.functions
    assert [output.name for output in model.graph.output] == ["probabilities", "embedding"]


def test_it_agrees_with_classify_in_either_polarity_and_beside_a_rule(answer, words, identifier):
    sure = [pair for pair in zip(words, identifier.classify(words), strict=True) if pair[1].confidence > 0.95]
    assert sure
    for word, label in sure:
        ruled = np.pad(word, ((len(word), 4), (9, 9)), constant_values=int(np.percentile(word, 90)))
        ruled[:2] = word.min()
        for image in (word, 255 - word, ruled, word.repeat(6, 0).repeat(6, 1)):
            scores = answer(image)
            assert max(scores, key=scores.get) == (label.other or label.script)


@given(*[st.sampled_from([1, 2, 3, 31, 71, 129, 700])] * 2, st.integers(0, 255))
def test_any_size_gives_probabilities_and_a_blank_picture_has_no_text(answer, height, width, tone):
    scores = list(answer(np.random.default_rng(tone).integers(0, 256, (height, width), np.uint8)).values())
    assert min(scores) >= 0
    assert sum(scores) == pytest.approx(1, abs=1e-4)
    assert answer(np.full((height, width), tone, np.uint8))["Zxxx"] == pytest.approx(1)


def test_no_other_file_is_replaced(tmp_path, samples):
    (tmp_path / "mine.onnx").write_text("my own model")
    folder = shutil.copytree(samples / "released-2/model", tmp_path / "model")
    for target in (tmp_path / "mine.onnx", folder / "model.onnx"):
        before = target.read_bytes()
        assert export(folder, "--standalone", "--output", target).exit_code == 2
        assert target.read_bytes() == before
    assert "--standalone" in export("shipped", "--output", tmp_path / "new").stderr
