import json
import pickle
import shutil
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

pytest.importorskip("lightning")

import lightning
import torch
from torch.utils.data import DataLoader

import scriptnet
from scriptnet import training
from scriptnet.description import Description, shipped_folder
from scriptnet.training import hardware
from scriptnet.training.exporting import export as exporting

TINY = {"channels": [8, 8, 16, 16]}


def trainer(**options):
    quiet = {"logger": False, "enable_checkpointing": False, "enable_progress_bar": False}
    return lightning.Trainer(accelerator="cpu", enable_model_summary=False, **quiet | options)


class Rates(lightning.Callback):
    def __init__(self):
        self.seen = []

    def on_train_batch_start(self, trainer, *_):
        self.seen.append(trainer.optimizers[0].param_groups[0]["lr"])


@pytest.fixture(scope="module", autouse=True)
def one_thread():
    torch.set_num_threads(1)


@pytest.fixture(scope="module")
def network():
    return training.pretrained()


@pytest.fixture(scope="module")
def words(samples, truths):
    return [(samples / truth["file"], truth["script"]) for truth in truths if truth["level"] == "word"]


@pytest.fixture(scope="module")
def rendered(small_assets):
    return training.RenderedWords(["english", "Zyyy"], count=64, seed=0, sources={"assets": small_assets})


def test_the_pretrained_network_reads_a_picture_in_any_form(network, words):
    right = 0
    for path, script in words:
        image = Image.open(path).convert("L")
        grey = np.asarray(image)
        strips = [training.to_strip(form) for form in (image.convert("RGB"), grey, grey / 255, 255 - grey)]
        assert all(strip.shape[:2] == (1, 32) and strip.min() >= 0 and strip.max() == 1 for strip in strips)
        right += all(network.labels[network(strip[None]).argmax()] == script for strip in strips)
    assert not network.training
    assert right >= 0.8 * len(words) > 0


@given(st.integers(1, 3), st.integers(1, 130))
def test_any_width_gives_logits_that_are_linear_in_the_embedding(network, batch, width):
    strips = torch.rand(batch, 1, 32, width) / 2
    count, head = len(network.labels), network.head
    expected = network.embed(strips) @ head.weight[:count, :, 0, 0].T + head.bias[:count]
    assert torch.allclose(network(strips), expected, atol=1e-3)


@pytest.mark.parametrize(
    ("strips", "cause"),
    [
        (torch.zeros(1, 1, 32, 64, dtype=torch.uint8), "float"),
        (np.zeros((1, 1, 32, 64), np.float32), "float"),
        (torch.full((1, 1, 32, 64), 255.0), "from 0 to 1"),
        (torch.full((1, 1, 32, 64), -1.0), "from 0 to 1"),
        (torch.full((1, 1, 32, 64), torch.nan), "from 0 to 1"),
        (torch.zeros(1, 32, 64), "batch, 1, 32"),
        (torch.zeros(1, 3, 32, 64), "batch, 1, 32"),
        (torch.zeros(1, 1, 48, 64), "batch, 1, 32"),
    ],
)
def test_what_is_no_strip_is_refused(network, strips, cause):
    for call in (network, network.embed):
        with pytest.raises(scriptnet.ScriptnetError, match=cause):
            call(strips)


def test_white_paper_is_warned_of(network, words):
    with pytest.warns(UserWarning, match="paper must be 0"):
        network(1 - training.to_strip(words[0][0])[None] ** 4)


def test_rendered_words_follow_their_seed_and_can_be_pickled(rendered, small_assets):
    again, other = (
        training.RenderedWords(["Latn", "Zyyy"], 4, seed, sources={"assets": small_assets}) for seed in (0, 1)
    )
    assert Counter(script for _, script in pickle.loads(pickle.dumps(rendered))) == {"Latn": 32, "Zyyy": 32}
    assert torch.equal(again[3][0], rendered[3][0])
    assert not torch.equal(other[3][0], rendered[3][0])
    with pytest.raises(scriptnet.ScriptnetError, match="klingonese"):
        training.RenderedWords(["klingonese"])


def test_labelled_words_come_whole_and_in_order_from_workers(tmp_path, words):
    for path, script in words[:6]:
        (tmp_path / script).mkdir(exist_ok=True)
        shutil.copy(path, tmp_path / script)
    mine = training.LabelledWords(tmp_path, level="word")
    [(strips, scripts)] = training.loader(mine, 8, shuffle=False, num_workers=1)
    assert scripts == [path.parent.name for path in mine.files]
    assert strips.sum(dim=(1, 2, 3)).tolist() == pytest.approx([float(strip.sum()) for strip, _ in mine])
    assert len(mine) == len(words[:6])


@pytest.mark.parametrize(
    ("options", "steps"),
    [({"max_epochs": 3}, 12), ({"max_steps": 10}, 10), ({"max_epochs": 4, "accumulate_grad_batches": 2}, 16)],
)
def test_the_rate_stays_positive_and_falls_by_epochs_or_steps(rendered, options, steps):
    module, rates = training.ScriptModule(training.Network(["Latn", "Zyyy"], TINY)), Rates()
    trainer(callbacks=[rates], **options).fit(module, training.loader(rendered, 16))
    assert len(rates.seen) == steps
    assert 0 < rates.seen[-1] == min(rates.seen) < max(rates.seen) / 5


def test_a_plain_loader_works_and_a_strange_label_is_named(rendered):
    module = training.ScriptModule(training.Network(["Latn", "Zyyy"], TINY))
    assert 0 <= trainer().validate(module, DataLoader(rendered), verbose=False)[0]["held_out_accuracy"] <= 1
    with pytest.raises(scriptnet.ScriptnetError, match="'Knda' is not one of"):
        trainer(max_steps=1).fit(module, training.loader([(rendered[0][0], "Knda")]))


def test_a_fine_tuned_module_is_reloaded_and_exported(rendered, samples, tmp_path):
    parent = shutil.copytree(samples / "released-2/model", tmp_path / "parent")
    record = json.loads((parent / "model.json").read_text()) | {"map": {"name": "own"}}
    (parent / "model.json").write_text(json.dumps(record | {"thresholds": {"sure": 0.9}}))
    shutil.copy(shipped_folder() / "map.onnx", parent)
    module, run = training.ScriptModule(training.pretrained(parent, add=["Tfng"])), trainer(max_epochs=1)
    run.fit(module, training.loader(rendered, 16))
    run.save_checkpoint(tmp_path / "mine.ckpt")
    again, strip = training.ScriptModule.load_from_checkpoint(tmp_path / "mine.ckpt"), rendered[0][0][None]
    assert torch.equal(again(strip), module(strip))
    assert not torch.equal(again(strip)[:, :5], training.pretrained(parent)(strip))

    folder = training.export(again, tmp_path / "mine")
    description = Description.load(folder)
    assert (description.version, description.labels[-1], description.prior) == (3, "Tfng", record["prior"])
    assert (description.map, description.thresholds.sure) == ({"name": "own"}, 0.9)
    assert (folder / "map.onnx").read_bytes() == (parent / "map.onnx").read_bytes()
    assert torch.allclose(training.pretrained(folder)(strip), module(strip), atol=1e-4)
    [label] = scriptnet.Identifier(model=folder).classify([samples / "released/rendered/words/000000.png"])
    assert label.script == "Latn"


def test_a_folder_from_the_shipped_one_borrows_its_map_and_drops_a_stale_small_network(tmp_path, monkeypatch):
    monkeypatch.setattr(exporting, "write_networks", lambda *_: True)
    network = training.pretrained()
    assert Description.load(training.export(network, tmp_path / "same")).quick
    network.head.bias.data += 1
    description = Description.load(training.export(network, tmp_path / "tuned"))
    assert (description.quick, description.network["quick"], description.map) == (None, False, None)
    assert not (tmp_path / "tuned/map.onnx").exists()


def test_bfloat16_is_off_where_pytorch_drops_its_private_check(monkeypatch):
    monkeypatch.delattr(torch.cpu, "_is_avx512_bf16_supported", raising=False)
    assert hardware.cpu_has_bfloat16.__wrapped__() is False
