"""Files that the releases stored must open whole, and their models must give the answers they gave."""

import csv
import json
import shutil
from pathlib import Path

import cv2
import numpy as np
import pytest
from click.testing import CliRunner

from scriptnet import Identifier, Page, methods
from scriptnet.cli import main
from scriptnet.evaluation import datasets
from scriptnet.evaluation.comparing import tables
from scriptnet.pipeline import Pipeline

RELEASED = Path(__file__).parent / "samples" / "released"
PAGE, LINE = "rendered/pages/000000.png", "rendered/lines/000000.png"


def records(name):
    return [json.loads(line) for line in (RELEASED / name).read_text("utf-8").splitlines()]


def recorded(method):
    return [answer for answer in records("answers.jsonl") if answer["method"] == method]


def run(*arguments):
    done = CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def holds(new, old):
    """Whether everything in the old value is in the new one, which may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def fields(value, path=""):
    """The path of every key, but for those that are data: scripts, sets and lengths."""
    if isinstance(value, list):
        return {field for item in value for field in fields(item, path)}
    if not isinstance(value, dict):
        return set()
    names = {key: key if key.replace("_", "").isalpha() and key.islower() else "*" for key in value}
    return {f"{path}.{name}" for name in names.values()}.union(
        *(fields(value[key], f"{path}.{name}") for key, name in names.items())
    )


def assert_gives_the_sure_answers(model):
    sure = [answer for answer in recorded("cnn") if answer["confidence"] > 0.99]
    labels = Identifier(model=model).classify([RELEASED / answer["file"] for answer in sure])
    assert [label.script for label in labels] == [answer["script"] for answer in sure]
    assert {label.script for label in labels} == {"Latn", "Deva", "Sinh", "Zyyy", "Zzzz"}


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """Work in a copy, as the files name each other by relative paths."""
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "released"))


@pytest.fixture
def assets(copy, noto, samples):
    pytest.importorskip("uharfbuzz")
    shutil.copytree(samples / "vocabulary", "assets/words")
    Path("assets/fonts").mkdir()
    for script in ("", "Devanagari", "Sinhala", "Hebrew"):
        shutil.copy(noto / f"NotoSans{script}-Regular.ttf", "assets/fonts")


def test_a_record_comes_back_whole():
    [record] = records("results.jsonl")
    assert holds(Page.from_dict(record).to_dict(), record)


@pytest.mark.usefixtures("copy")
@pytest.mark.parametrize("form", ["jsonl", "csv"])
def test_a_run_is_resumed_from_its_results(form):
    path = Path(f"results.{form}")
    run("identify", PAGE, LINE, "--model", "model", "--format", form, "-o", path, "--resume", "-j", 1)
    if form == "csv":  # nothing shows that its last page is whole, so that page is done again
        old, new = (
            [row.split(b",")[:5] for row in file.read_bytes().splitlines()]
            for file in (RELEASED / path, path)
        )
        assert new[: len(old)] == old
    else:
        assert path.read_bytes().startswith((RELEASED / path).read_bytes())
    lines = path.read_text("utf-8-sig").splitlines()
    rows = list(csv.DictReader(lines) if form == "csv" else map(json.loads, lines))
    kept = len((RELEASED / path).read_bytes().splitlines()) - (form == "csv")
    assert {row["source"] for row in rows[kept:]} == {LINE}
    assert all(None not in row and len(row["script"]) == 4 for row in rows)


@pytest.mark.parametrize("method", dict.fromkeys(answer["method"] for answer in records("answers.jsonl")))
def test_each_method_of_the_model_folder_gives_its_old_answers(method):
    answers, classifier = recorded(method), methods.load(method, RELEASED / "model")
    crops = [cv2.imread(str(RELEASED / answer["file"]), cv2.IMREAD_GRAYSCALE) for answer in answers]
    labels = Pipeline(classifier).label_crops(crops, classifier.units[0])
    for label, answer in zip(labels, answers, strict=True):
        # Int8 arithmetic differs a little between processors, which can tip a close call.
        assert label.confidence == pytest.approx(answer["confidence"], abs=0.05)
        if (answer["confidence"] or 1) > 0.6:
            assert (label.script, label.style) == (answer["script"], answer["style"])


def test_the_model_folder_answers_its_added_script_unasked_and_by_name():
    assert_gives_the_sure_answers(RELEASED / "model")
    word = next(RELEASED / answer["file"] for answer in recorded("cnn") if answer["script"] == "Sinh")
    [page] = Identifier(model=RELEASED / "model", scripts="sinhala,latin").identify(word, level="word")
    assert page.script == "Sinh"


def test_the_manifest_gives_every_label_and_box():
    truths = records("rendered/manifest.jsonl")
    for entry, truth in zip(datasets.load(RELEASED / "rendered"), truths, strict=True):
        assert entry.path == RELEASED / "rendered" / truth["file"]
        assert all(getattr(entry, key) == truth[key] for key in ("script", "level", "set", "style"))
        words = [(list(word.box), word.script) for word in entry.words]
        assert words == [(word["box"], word["script"]) for word in truth.get("words", ())]


@pytest.mark.usefixtures("copy")
def test_evaluate_keeps_every_field():
    new = json.loads(run("evaluate", "rendered", "--model", "model", "--format", "json"))
    assert fields(json.loads((RELEASED / "evaluate.json").read_text())) <= fields(new)


@pytest.mark.usefixtures("copy")
def test_compare_keeps_every_field():
    pytest.importorskip("matplotlib")
    run("compare", "rendered", "--model", "model", "--method", "tree", "--stress", 1, "--output", "new")
    old, new = (json.loads(Path(folder, "results.json").read_text()) for folder in (".", "new"))
    assert fields(old) <= fields(new)
    old_rows, new_rows = (
        [(row[0], set(row[1].split())) for row in tables.comparison(side["methods"])] for side in (old, new)
    )
    assert old_rows == new_rows


@pytest.mark.usefixtures("assets")
def test_the_synth_config_renders_what_it_asks_for():
    run("synth", "synth.yaml", "--output", "new")
    entries = datasets.load(Path("new"))
    assert [entry.level for entry in entries] == [t["level"] for t in records("rendered/manifest.jsonl")]
    assert {entry.script for entry in entries} <= {"Latn", "Deva", "Sinh", "Zyyy", "Zzzz"}


@pytest.mark.usefixtures("assets")
def test_the_checkpoint_is_exported_with_every_weight():
    pytest.importorskip("lightning")
    from safetensors.numpy import load_file

    run("export", "model/checkpoints/last.ckpt", "--output", "new")
    old, new = (load_file(f"{folder}/weights.safetensors") for folder in ("model", "new"))
    assert all(np.array_equal(old[name], new[name]) for name in old)
    assert_gives_the_sure_answers("new")


@pytest.mark.usefixtures("assets")
def test_the_run_is_resumed_with_its_own_config():
    pytest.importorskip("lightning")
    import yaml

    from scriptnet.training import run as training
    from scriptnet.training.settings import TrainConfig

    # The checkpoint holds relative paths, and `scriptnet train` would make the config's absolute.
    config = TrainConfig.model_validate(yaml.safe_load(Path("train.yaml").read_text()))
    training.train(config, Path("model"), resume=True)
    assert_gives_the_sure_answers("model")


@pytest.mark.usefixtures("assets")
def test_training_starts_from_the_model_folder():
    pytest.importorskip("lightning")
    import yaml

    changes = {"start_from": "model", "epochs": 1, "learning_rate": 1e-6, "settle": 1}
    config = yaml.safe_load(Path("train.yaml").read_text()) | changes
    Path("more.yaml").write_text(json.dumps(config | {"data": {"crops": 64, "validation": 100}}))
    run("train", "more.yaml", "--output", "new")
    assert_gives_the_sure_answers("new")


SECOND = RELEASED.with_name("released-2")


@pytest.fixture
def second(assets):
    pytest.importorskip("lightning")
    shutil.copytree(SECOND / "model", "second")


def assert_gives_the_second_releases_answers(model):
    sure = [answer for answer in records(SECOND / "answers.jsonl") if answer["confidence"] > 0.98]
    labels = Identifier(model=model).classify([RELEASED / answer["file"] for answer in sure])
    assert [label.script for label in labels] == [answer["script"] for answer in sure]
    assert {label.script for label in labels} == {"Latn", "Deva", "Zyyy"}


def test_a_version_2_folder_gives_its_old_answers():
    assert_gives_the_second_releases_answers(SECOND / "model")


@pytest.mark.parametrize("folder", [RELEASED, SECOND], ids=lambda folder: folder.name)
def test_the_folder_and_its_checkpoint_load_in_pytorch(folder):
    pytest.importorskip("lightning")
    from scriptnet import training

    module = training.ScriptModule.load_from_checkpoint(folder / "model/checkpoints/last.ckpt")
    sure = [a for a in records(folder / "answers.jsonl") if a.get("method", "cnn") == "cnn"]
    sure = [answer for answer in sure if answer["confidence"] > 0.99]
    assert len(sure) > 3
    for network in (training.pretrained(folder / "model"), module.network):
        strips = (training.to_strip(RELEASED / answer["file"]) for answer in sure)
        assert [network.labels[network(s[None]).argmax()] for s in strips] == [a["script"] for a in sure]


@pytest.mark.usefixtures("second")
def test_a_version_2_run_is_resumed_and_exported():
    import yaml

    from scriptnet.training import run as training
    from scriptnet.training.checkpoints import Checkpoint
    from scriptnet.training.settings import TrainConfig

    config = TrainConfig.model_validate(yaml.safe_load((SECOND / "train.yaml").read_text()))
    training.train(config, Path("second"), resume=True)
    assert Checkpoint.read(Path("second/checkpoints/last.ckpt")).step == 300
    assert_gives_the_second_releases_answers("second")

    run("export", SECOND / "model/checkpoints/last.ckpt", "--output", "new")
    assert_gives_the_second_releases_answers("new")
    old, new = (json.loads((folder / "model.json").read_text()) for folder in (SECOND / "model", Path("new")))
    assert all(holds(new[key], old[key]) for key in ("labels", "network", "prior", "hand_prior", "further"))


@pytest.mark.usefixtures("second")
def test_a_version_2_folder_is_trained_on_and_adapted(monkeypatch):
    from scriptnet.training.adapting import run as adapting

    shutil.copy(SECOND / "train.yaml", "second.yaml")
    changes = ("start_from=second", "epochs=1", "learning_rate=1e-6", "settle=1", "data.crops=64")
    run("train", "second.yaml", *changes, "--output", "trained")
    assert_gives_the_second_releases_answers("trained")

    monkeypatch.setattr(adapting, "_STEPS", (4, 4))
    run("adapt", "rendered", "--model", "second", "--output", "adapted", "--jobs", 1)
    assert_gives_the_second_releases_answers("adapted")
