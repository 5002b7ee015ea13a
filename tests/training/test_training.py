import csv
import json
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

pytest.importorskip("lightning")

import torch
import yaml
from safetensors.torch import load_file

import scriptnet
from scriptnet import training
from scriptnet.cli import main
from scriptnet.evaluation.comparing.matched.settings import MatchedConfig
from scriptnet.synthesis.settings import SynthConfig, load, read
from scriptnet.training.checkpoints import Checkpoint
from scriptnet.training.data import shards
from scriptnet.training.data.batches import Batches
from scriptnet.training.exporting import calibration
from scriptnet.training.hardware import use_threads
from scriptnet.training.network import Network
from scriptnet.training.run import check_fonts
from scriptnet.training.script_module import ScriptModule
from scriptnet.training.settings import TrainConfig
from scriptnet.training.text_map.settings import MapConfig

CONFIGS = Path(__file__).parents[2] / "configs"


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def write(path, **values):
    path.write_text(yaml.safe_dump(values, sort_keys=False))
    return path


def accuracy(model, folder):
    truths = [json.loads(line) for line in (folder / "manifest.jsonl").read_text("utf-8").splitlines()]
    labels = scriptnet.Identifier(model=model).classify([folder / truth["file"] for truth in truths])
    return np.mean([label.script == truth["script"] for label, truth in zip(labels, truths, strict=True)])


@pytest.fixture(scope="module")
def tiny(small_assets):
    return {
        "scripts": {"Latn": 1, "Zyyy": 1},
        "sources": {"assets": str(small_assets)},
        "network": {"channels": [16, 16, 32, 32]},
        "data": {"crops": 2500, "validation": 300},
        "epochs": 4,
        "batch_size": 32,
        "learning_rate": 0.006,
        "cores": 1,
        "trainer": {"accelerator": "cpu"},
    }


@pytest.fixture(scope="module")
def trained(tmp_path_factory, tiny):
    folder = tmp_path_factory.mktemp("run")
    words = {"words": 100, "min_letters": 3, "plain": True, "wear": 0.2, "seed": 9}
    synth = write(folder / "synth.yaml", scripts=tiny["scripts"], sources=tiny["sources"], **words)
    assert run("synth", synth, "--output", folder / "words").exit_code == 0
    assert run("train", write(folder / "train.yaml", **tiny), "--output", folder / "model").exit_code == 0
    return folder


def test_a_tiny_model_learns_letters_from_numerals(trained):
    assert accuracy(trained / "model", trained / "words") > 0.9
    made = {path.name for path in (trained / "model").iterdir()}
    assert {
        "model.onnx",
        "model.json",
        "weights.safetensors",
        "README.md",
        "curves.png",
        "confusion.png",
    } <= made


def test_export_makes_the_same_model_from_the_checkpoint(trained, tmp_path):
    assert run("export", trained / "model/checkpoints/last.ckpt", "--output", tmp_path).exit_code == 0
    assert (tmp_path / "model.json").read_text() == (trained / "model/model.json").read_text()
    assert accuracy(tmp_path, trained / "words") > 0.9
    assert b"site-packages" not in (tmp_path / "model.onnx").read_bytes()


def test_a_model_keeps_the_share_of_the_change_that_is_asked_for(trained, tiny, tmp_path):
    more = {"start_from": str(trained / "model"), "keep": 0.25, "epochs": 1}
    config = write(tmp_path / "train.yaml", **tiny | more | {"data": {"crops": 200, "validation": 100}})
    assert run("train", config, "--output", tmp_path / "model").exit_code == 0
    first, kept = (training.pretrained(folder / "model").head.weight for folder in (trained, tmp_path))
    last = torch.load(tmp_path / "model/checkpoints/last.ckpt")["state_dict"]["network.head.weight"]
    assert not torch.allclose(kept, first, atol=1e-3)
    assert torch.allclose(kept, first.lerp(last, 0.25), atol=1e-3)


def test_a_run_is_never_overwritten_or_resumed_with_another_config(trained, tiny, tmp_path):
    assert "--resume" in run("train", trained / "train.yaml", "--output", trained / "model").stderr
    other = write(tmp_path / "other.yaml", **tiny | {"epochs": 9})
    assert "another epochs" in run("train", other, "--output", trained / "model", "--resume").stderr


def test_a_killed_run_resumes_to_the_same_weights(trained, tmp_path, monkeypatch):
    shutil.copytree(trained / "model/cache", tmp_path / "cache")

    def die(learner, *_):
        if learner.global_step == 100:
            learner.trainer.save_checkpoint(tmp_path / "checkpoints/last.ckpt", weights_only=False)
            raise MemoryError

    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(ScriptModule, "on_train_batch_end", die)
        run("train", trained / "train.yaml", "--output", tmp_path)
    assert run("train", trained / "train.yaml", "--output", tmp_path, "--resume").exit_code == 0
    whole, resumed = (load_file(folder / "weights.safetensors") for folder in (trained / "model", tmp_path))
    assert torch.allclose(whole["head.weight"], resumed["head.weight"], atol=1e-4)


def test_a_file_that_is_no_checkpoint_is_named(tmp_path):
    (tmp_path / "junk.ckpt").write_text("junk")
    done = run("export", tmp_path / "junk.ckpt", "--output", tmp_path)
    assert (done.exit_code, "junk.ckpt is not a checkpoint" in done.stderr) == (2, True)


def test_two_processes_add_a_script_from_fonts_and_the_users_own_images(trained, tiny, tmp_path, noto):
    (tmp_path / "fonts").mkdir()
    shutil.copy(noto / "NotoSansSinhala-Regular.ttf", tmp_path / "fonts")
    (tmp_path / "words.txt").write_text("සිංහල භාෂාව ලංකාව පාසල මිනිසා ගෙදර පොත වතුර කොළඹ අම්මා", "utf-8")
    sources = tiny["sources"] | {"font_folders": ["fonts"], "word_lists": {"Sinh": "words.txt"}}
    synth = write(
        tmp_path / "synth.yaml", scripts={"Sinh": 1}, sources=sources, words=30, plain=True, wear=0.2
    )
    assert run("synth", synth, "--output", tmp_path / "new").exit_code == 0
    (tmp_path / "own/sinhala").mkdir(parents=True)
    for path in sorted((tmp_path / "new/words").iterdir())[:5]:
        shutil.copy(path, tmp_path / "own/sinhala")
    changes = {
        "scripts": tiny["scripts"] | {"Sinh": 1},
        "names": {"Sinh": "Sinhala"},
        "sources": sources,
        "start_from": str(trained / "model"),
        "data": {"crops": 1500, "validation": 200, "folder": "own", "folder_share": 0.1},
        "trainer": {"accelerator": "cpu", "devices": 2},
    }
    command = ["train", write(tmp_path / "add.yaml", **tiny | changes), "--output", tmp_path / "model"]
    done = subprocess.run([sys.executable, "-m", "scriptnet", *command], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert accuracy(tmp_path / "model", tmp_path / "new") > 0.9
    assert accuracy(tmp_path / "model", trained / "words") > 0.9
    [page] = scriptnet.identify(
        tmp_path / "new/words/000009.png", model=tmp_path / "model", scripts="sinhala"
    )
    assert page.script == "Sinh"


def test_the_same_seed_gives_the_same_batches(tiny, tmp_path):
    def first_batch(name, seed):
        data = shards.render(TrainConfig(**tiny, seed=seed), "train", 60, tmp_path / name, 1)
        return Batches.of(data, 8, 1, seed, augment=True)[0][0].numpy().tobytes()

    assert first_batch("a", 1) == first_batch("b", 1) != first_batch("a", 2)


@pytest.mark.parametrize("name", ["strip", "resnet18", "mobilenet_v3_small"])
def test_every_network_takes_any_width(name):
    network = Network(["Latn", "Knda", "Deva", "Zyyy"], {"name": name}).eval()
    for width in (16, 208):
        logits, columns, *_ = network.outputs(torch.zeros((2, 1, 32, width)))
        assert logits.shape == (2, 9)
        assert torch.allclose(columns[:, -1].sum(dim=1), torch.ones(2))


def test_calibration_undoes_overconfidence():
    rng = np.random.default_rng(0)
    logits = rng.normal(0, 2, (6000, 4))
    truth = (logits + rng.gumbel(size=logits.shape)).argmax(axis=1)
    fitted, _ = calibration.fit(logits * 2, rng.choice([48, 96, 192], 6000), np.zeros(6000), truth)
    assert (fitted.scale, fitted.growth) == pytest.approx((0.5, 0), abs=0.06)


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.yaml")), ids=lambda path: path.name)
def test_every_shipped_config_loads(path):
    command, task = path.read_text("utf-8").split()[2], read(path).get("task")
    kinds = {
        "synth": SynthConfig,
        "train": MapConfig if task == "map" else TrainConfig,
        "compare": MatchedConfig,
    }
    assert load(path, kinds[command]).version == 1


def test_training_asks_for_no_more_threads_than_openmp_allows(monkeypatch):
    asked = []
    monkeypatch.setattr(torch, "set_num_threads", asked.append)
    monkeypatch.setenv("OMP_THREAD_LIMIT", "1")
    use_threads(8)
    assert asked == [1]


def test_the_log_has_the_true_epoch_and_the_rate_and_the_best_checkpoint_is_kept(trained):
    with (trained / "model/logs/version_0/metrics.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert {float(row["epoch"]) for row in rows} == {0, 1, 2, 3}
    assert 0.005 < max(float(row["learning_rate"] or 0) for row in rows) <= 0.006
    best = min((row for row in rows if row["held_out_loss"]), key=lambda row: float(row["held_out_loss"]))
    assert Checkpoint.read(trained / "model/checkpoints/best.ckpt").step == int(best["step"]) + 1
    assert any((trained / "model/logs").glob("tensorboard/events*")) == bool(find_spec("tensorboard"))


def test_holding_no_family_out_is_warned_of(tiny, caplog):
    check_fonts(TrainConfig(**tiny))
    assert "no font family is held out for Latn," in caplog.text


def test_the_cache_is_keyed_by_the_alphabets_and_the_words(tiny, tmp_path, monkeypatch):
    letters, words = tmp_path / "synthesis/drawing/letters/Latn.txt", tmp_path / "words.txt"
    letters.parent.mkdir(parents=True)
    monkeypatch.setattr(shards, "_PACKAGE", tmp_path)
    monkeypatch.setattr(shards, "_renderer_hash", shards._renderer_hash.__wrapped__)
    config = TrainConfig(**tiny | {"sources": tiny["sources"] | {"word_lists": {"Latn": words}}})
    for stroke, word in ("aa", "ba", "bb", "aa"):
        letters.write_text(stroke)
        words.write_text(word)
        shards.Shards(config, "train", 1, tmp_path / "cache", 1)
    assert len(list((tmp_path / "cache").iterdir())) == 3


def test_labelled_data_is_learnt_alone(trained, tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "Shards", None)
    monkeypatch.chdir(trained)
    changes = ("data.folder=words", "network.channels=[16,16,32,32]", "epochs=40", "cores=1")
    assert run("train", "own-data", *changes, "--output", tmp_path).exit_code == 0
    assert json.loads((tmp_path / "model.json").read_text())["labels"] == ["Latn", "Zyyy", "Zxxx"]
    assert accuracy(tmp_path, trained / "words") > 0.85
    assert "the words of `words` alone" in (tmp_path / "README.md").read_text()


@pytest.mark.parametrize("name", ["README.md", "model.json", "model.onnx", "quick.onnx", "confusion.png"])
def test_a_users_file_stops_every_way_to_a_model_folder(trained, tmp_path, name):
    (tmp_path / name).write_text("mine")
    checkpoint = trained / "model/checkpoints/last.ckpt"
    for command in (("train", trained / "train.yaml"), ("export", checkpoint), ("adapt", trained / "words")):
        done = run(*command, "--output", tmp_path)
        assert (done.exit_code, f"will not overwrite {tmp_path / name}" in done.stderr) == (2, True)
    with pytest.raises(scriptnet.ScriptnetError, match="will not overwrite"):
        training.export(training.pretrained(trained / "model"), tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_overrides_replace_keys_and_their_paths_start_at_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    changes = ("seed=1", "data.crops=5000", "learning_rate=1e-4", "scripts.Taml=2", "start_from=mine")
    config = load(CONFIGS / "quick.yaml", TrainConfig, changes)
    assert (config.seed, config.data.crops, config.data.validation) == (1, 5000, 3000)
    assert (config.learning_rate, config.scripts["Taml"], config.start_from) == (1e-4, 2, tmp_path / "mine")
    assert load(CONFIGS / "quick.yaml", TrainConfig, ["start_from=shipped"]).start_from == "shipped"


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("seed", "is not KEY=VALUE"),
        ("data.crop=5", "did you mean 'crops'"),
        ("seed.x=1", "seed has no keys"),
        ("epochs=[", "not valid YAML"),
        ("epochs=many", "epochs: Input should be a valid integer"),
        ("task=lines", "task must be scripts or map"),
        ("data.crops=0", "data.folder must name"),
        ("keep=0.5", "needs start_from"),
    ],
)
def test_a_wrong_override_is_named(tmp_path, override, message):
    done = run("train", "quick", override, "--output", tmp_path / "run")
    assert (done.exit_code, message in done.stderr, (tmp_path / "run").exists()) == (2, True, False)
