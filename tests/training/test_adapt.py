import json
import random
import shutil
from collections import Counter

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont

pytest.importorskip("lightning")

from safetensors.numpy import load_file

import scriptnet
from scriptnet import methods, training
from scriptnet.cli import main
from scriptnet.description import Description
from scriptnet.pipeline import Pipeline
from scriptnet.training.adapting import collection, run, scoring
from scriptnet.training.adapting.report import Report
from scriptnet.training.data import own_data, sample
from scriptnet.training.data.words import Words


def adapt(*arguments):
    return CliRunner().invoke(main, ["adapt", "--jobs", "1", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture(autouse=True)
def few_steps(monkeypatch):
    monkeypatch.setattr(run, "_STEPS", (60, 60))


def tifinagh(noto, seed):
    rng, font = random.Random(seed), ImageFont.truetype(noto / "NotoSansTifinagh-Regular.ttf", 28)
    image = Image.new("L", (900, 330), 255)
    for row, column in np.ndindex(5, 5):
        word = "".join(chr(rng.randrange(0x2D30, 0x2D66)) for _ in range(rng.randint(3, 5)))
        ImageDraw.Draw(image).text((30 + 170 * column, 30 + 55 * row), word, 0, font)
    return image


def test_a_new_script_is_learnt_from_images_and_nothing_is_forgotten(tmp_path, noto, samples, truths):
    (tmp_path / "scans/Tfng").mkdir(parents=True)
    for seed in range(8):
        tifinagh(noto, seed).save(tmp_path / f"scans/Tfng/{seed}.png")
    (tmp_path / "scans/Tfng/broken.png").write_text("no image")
    done = adapt(tmp_path / "scans", "--output", tmp_path / "model", "--as", "page")
    assert (done.exit_code, "broken.png" in done.stderr) == (1, True)
    assert "from 6 files, and held 2 out" in done.stdout
    assert "The new model is better" in done.stdout
    assert done.stdout.strip() in (tmp_path / "model/README.md").read_text()

    identifier = scriptnet.Identifier(model=tmp_path / "model")
    assert identifier.identify(tifinagh(noto, 99))[0].script == "Tfng"
    for truth in truths:
        assert identifier.identify(samples / truth["file"], level=truth["level"])[0].script == truth["script"]
    again = adapt(tmp_path / "scans", "--output", tmp_path / "model")
    assert (again.exit_code, "already holds a model" in again.stderr) == (2, True)


def test_an_older_model_learns_from_pages_with_no_labels(tmp_path, samples):
    older = samples / "released/model"
    shutil.copytree(samples / "pages", tmp_path / "scans")
    done = adapt(tmp_path / "scans", "--output", tmp_path / "model", "--model", older)
    assert "own sure answers" in done.stdout
    assert "too few files" in done.stdout
    labels = [
        json.loads((folder / "model.json").read_text())["labels"] for folder in (older, tmp_path / "model")
    ]
    assert labels[0] == labels[1]


def test_a_pages_label_is_not_taught_to_its_english_and_numerals(layout, tmp_path):
    truth = layout("inverse", 1, "Knda")
    (tmp_path / "kannada").mkdir()
    Image.fromarray(truth.image).save(tmp_path / "kannada/page.png")
    entries = collection.load(tmp_path, "page", {}, (), ())
    found = collection.gather(entries, Pipeline.load(), random.Random(0))
    true, taught = Counter(word.script for word in truth.words), Counter(found.scripts)
    assert true["Latn"] and true["Zyyy"]
    assert 0.8 * true["Knda"] <= taught["Knda"] <= true["Knda"] + 1
    assert taught["Latn"] <= true["Latn"]


@given(
    st.lists(
        st.tuples(st.sampled_from(["Knda", "Deva", "Latn"]), st.integers(1, 12)), min_size=1, max_size=30
    ),
    st.integers(0, 99),
)
@settings(derandomize=True, max_examples=50)
def test_whole_files_are_held_out_where_there_are_enough_and_every_script_is_still_learnt(sizes, seed):
    files, scripts = zip(
        *((n, script) for n, (script, size) in enumerate(sizes) for _ in range(size)), strict=True
    )
    spared = own_data.held_out(files, scripts, random.Random(seed))
    files, scripts = np.array(files), np.array(scripts)
    assert set(scripts[~spared]) == set(scripts)
    for script, count in Counter(script for script, _ in sizes).items():
        held, learnt = (set(files[(scripts == script) & part]) for part in (spared, ~spared))
        assert held and not held & learnt if count >= 3 else len(learnt) == count


def test_training_that_harms_the_held_out_words_is_undone(tmp_path, samples, monkeypatch):
    def ruin(module, *_):
        module.network.head.bias.data[module.network.labels.index("Zyyy")] += 1000

    monkeypatch.setattr(run, "_fit", ruin)
    older = samples / "released/model"
    done = adapt(samples / "released/rendered", "--output", tmp_path, "--model", older)
    assert "the folder has the old weights" in done.stdout
    old, new = (load_file(folder / "weights.safetensors") for folder in (older, tmp_path))
    assert all(np.array_equal(old[name], new[name]) for name in old)


def test_a_collections_script_never_loses_odds_to_one_that_it_lacks(monkeypatch):
    monkeypatch.setattr(scoring, "handwriting", lambda logits: np.ones(len(logits)))
    network = training.Network(["Beng", "Arab", "Latn", "Sinh"], {"channels": [4, 4, 4, 4]})
    old = Description(network.labels, {}, {}, prior={"Sinh": 0.2}, hand_prior={"Beng": 1.8, "Arab": 3.5})
    words = Words([np.zeros((32, 16), np.uint8)] * 400, ["Beng"] * 300 + ["Sinh"] * 100)
    new = scoring.with_priors_of(words, network, old, labelled=True)
    assert new.prior == {}
    assert new.hand_prior["Beng"] / new.hand_prior["Arab"] > 1.8 / 3.5
    assert new.hand_prior["Sinh"] > new.hand_prior["Latn"]


def test_a_small_script_loses_no_odds_to_a_large_look_alike(monkeypatch):
    monkeypatch.setattr(scoring, "handwriting", lambda logits: np.ones(len(logits)))
    network = training.Network(["Knda", "Telu"], {"channels": [4, 4, 4, 4]})
    words = Words([np.zeros((32, 16), np.uint8)] * 350, ["Knda"] * 300 + ["Telu"] * 50)
    new = scoring.with_priors_of(words, network, Description(network.labels, {}, {}), labelled=True)
    assert new.hand_prior["Telu"] == new.hand_prior["Knda"]


def test_harm_done_after_the_held_out_words_were_judged_is_undone(tmp_path, samples, monkeypatch):
    stages = iter((0, 1000))

    def fit(module, *_):
        module.network.head.bias.data[module.network.labels.index("Zyyy")] += next(stages)

    monkeypatch.setattr(run, "_fit", fit)
    monkeypatch.setattr(scoring, "with_priors_of", lambda words, network, description, labelled: description)
    older = samples / "released/model"
    adapt(samples / "released/rendered", "--output", tmp_path, "--model", older)
    assert not list(stages)
    old, new = (load_file(folder / "weights.safetensors") for folder in (older, tmp_path))
    assert np.array_equal(old["head.bias"], new["head.bias"])


def test_a_model_that_is_no_better_is_called_so():
    report = Report(8, Counter(Knda=400), 2, {"Knda": (100, 95, 94)}, (), True, [], [])
    assert "no better: 5 errors before and 6 after" in report.text()


def test_the_script_that_a_new_one_passes_for_is_rehearsed_most(image, truth):
    parent = methods.load("cnn", None, "all")
    labels = (*parent.labels, "Shrd")
    rendered = sample.load(methods.shipped_folder(), labels)
    boxes = (word["box"] for word in truth["words"] if word["script"] == "Deva")
    crops = [image[top:bottom, left:right] for left, top, right, bottom in boxes]
    counts = Counter(sample.against(rendered, crops, parent, labels).targets[:, 0].tolist())
    assert counts[labels.index("Deva")] > 0.4 * counts.total()
    assert counts >= Counter(rendered.targets[:, 0].tolist())
    assert sample.against(rendered, [], parent, labels) is rendered
