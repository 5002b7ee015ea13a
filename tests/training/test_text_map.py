import shutil

import cv2
import numpy as np
import pytest
import yaml
from click.testing import CliRunner

pytest.importorskip("lightning")

import onnxruntime
import torch

import scriptnet
from scriptnet.cli import main
from scriptnet.description import MAP_FILE, Description, shipped_folder
from scriptnet.errors import ModelError
from scriptnet.regions.network import MapNetwork
from scriptnet.synthesis.collage.capture import Camera
from scriptnet.synthesis.collage.stock import make_stock
from scriptnet.training.text_map.batches import MapBatches
from scriptnet.training.text_map.exported import ExportedMap
from scriptnet.training.text_map.folder import read_map
from scriptnet.training.text_map.network import TextMap
from scriptnet.training.text_map.settings import MapConfig


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


@pytest.fixture(scope="module")
def tiny(small_assets):
    return {
        "task": "map",
        "scripts": {"Latn": 1},
        "sources": {"assets": str(small_assets)},
        "stock": {"typecases": 6, "pictures": 4},
        "start_from": "shipped",
        "collages": 8,
        "validation": 8,
        "epochs": 2,
        "batch_size": 4,
        "learning_rate": 0.0001,
        "cores": 1,
        "trainer": {"accelerator": "cpu"},
    }


@pytest.fixture(scope="module")
def page(image):
    scale = (300_000 / image.size) ** 0.5
    small = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    return small[: len(small) // 32 * 32, : small.shape[1] // 32 * 32].copy()


def overlap(one, other):
    return 2 * (one & other).sum() / (one.sum() + other.sum())


def test_a_run_gives_a_whole_model_folder_and_its_checkpoint_the_same_map(tmp_path, tiny, page, image):
    config, folder = tmp_path / "map.yaml", tmp_path / "run"
    config.write_text(yaml.safe_dump(tiny))
    assert run("train", config, "--output", folder).exit_code == 0
    assert Description.load(folder).map == Description.load(shipped_folder()).map
    assert "Polarity right" in (folder / "README.md").read_text()
    assert next(iter(scriptnet.Identifier(model=folder).identify(image))).script == "Deva"
    trained, shipped = (MapNetwork(place / MAP_FILE)(page).core > 0 for place in (folder, shipped_folder()))
    assert overlap(trained, shipped) > 0.8

    assert "--resume" in run("train", config, "--output", folder).output
    assert "another seed" in run("train", config, "seed=5", "--output", folder, "--resume").output
    assert run("export", folder / "checkpoints" / "last.ckpt", "--output", tmp_path / "again").exit_code == 0
    assert (tmp_path / "again" / "map.safetensors").read_bytes() == (folder / "map.safetensors").read_bytes()


def test_a_batch_depends_on_its_number_alone(tiny):
    config = MapConfig(**tiny)
    camera = Camera(make_stock(config, config.stock))
    in_turn, resumed = (MapBatches(camera, 12, 4, 2, seed=0) for _ in range(2))
    batches = list(in_turn)
    assert len(batches) == 6
    assert all(map(torch.equal, batches[4], resumed[4]))
    assert not torch.equal(batches[0].pages, batches[1].pages)


def test_the_shipped_weights_are_those_of_the_shipped_map(page):
    with torch.inference_mode():
        lines, _ = read_map(shipped_folder()).eval()(torch.from_numpy(page)[None, None])
    assert overlap(lines[0, 0].numpy() > 0, MapNetwork(shipped_folder() / MAP_FILE)(page).core > 0) > 0.97


def test_the_shipped_map_tells_size_polarity_and_direction(page):
    network = MapNetwork(shipped_folder() / MAP_FILE)

    def traits(picture):
        found = network(np.ascontiguousarray(picture))
        on_core = found.core[::2, ::2] > 0
        return [np.median(layer[on_core]) for layer in (np.exp(found.log_height), found.light, found.cosine)]

    height, light, cosine = traits(page)
    assert light < 0 < traits(255 - page)[1]
    assert cosine > 0.8 and traits(np.rot90(page))[2] < -0.8
    assert traits(cv2.resize(page, None, fx=1.5, fy=1.5))[0] == pytest.approx(1.5 * height, rel=0.2)


def test_the_shipped_map_stays_in_int8_from_end_to_end(tmp_path):
    onnx = pytest.importorskip("onnx")
    options = onnxruntime.SessionOptions()
    options.optimized_model_filepath, options.log_severity_level = str(tmp_path / "fused.onnx"), 4
    onnxruntime.InferenceSession(shipped_folder() / MAP_FILE, options, ["CPUExecutionProvider"])
    kinds = [node.op_type for node in onnx.load(tmp_path / "fused.onnx").graph.node]
    assert (kinds.count("QuantizeLinear"), kinds.count("DequantizeLinear")) == (1, 2)


def test_starting_from_a_folder_without_a_map_names_it(tmp_path):
    shutil.copy(shipped_folder() / "model.json", tmp_path)
    with pytest.raises(ModelError, match=r"map\.safetensors cannot be loaded"):
        read_map(tmp_path)


@pytest.mark.parametrize(("channels", "shape"), [((16, 32, 64, 96), (64, 160)), ((4, 6, 8, 8), (96, 32))])
def test_the_exported_arrangement_gives_the_networks_own_answers(channels, shape):
    torch.manual_seed(0)
    network, pages = TextMap(channels), torch.randint(256, (1, 1, *shape), dtype=torch.uint8)
    with torch.no_grad():
        for _ in range(30):  # gives the batch norms their statistics
            network(pages)
        torch.testing.assert_close(ExportedMap(network)(pages), network.eval()(pages), atol=1e-3, rtol=0)
