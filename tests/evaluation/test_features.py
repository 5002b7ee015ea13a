import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from scriptnet.cli import main
from scriptnet.cli.labelled import embedder
from scriptnet.evaluation import datasets, features


def run(*arguments):
    return CliRunner().invoke(main, ["features", *map(str, arguments)])


def test_the_rows_of_every_array_are_of_the_same_crop(samples, tmp_path):
    done = run(samples, "--limit", 3, "--output", tmp_path / "f.npz", "--crops", tmp_path / "crops")
    assert done.exit_code == 0, done.output
    arrays = dict(np.load(tmp_path / "f.npz", allow_pickle=False))
    names, count = arrays.pop("names"), len(arrays["script"])
    assert {len(array) for array in arrays.values()} == {count}
    assert arrays["handcrafted"].shape[1] == len(set(names)) and arrays["box"].shape == (count, 4)
    crops = [np.asarray(Image.open(tmp_path / "crops" / name)) for name in arrays["crop"]]
    assert np.array_equal(features.handcrafted(crops), arrays["handcrafted"])
    assert np.array_equal(embedder(None)(crops), arrays["learned"])
    assert sorted(e.script for e in datasets.load(tmp_path / "crops", "word")) == sorted(arrays["script"])


def test_a_folder_of_the_first_release_gives_its_embedding_through_pytorch(samples, words, tmp_path):
    pytest.importorskip("lightning")
    assert (
        run(words, "--model", samples / "released" / "model", "--output", tmp_path / "f.npz").exit_code == 0
    )
    learned = np.load(tmp_path / "f.npz")["learned"]
    assert len(np.unique(learned, axis=0)) == 5


def test_a_blank_crop_is_named_and_a_users_file_is_spared(words, draw, tmp_path):
    draw(words / "Knda" / "blank.png", "")
    for _ in range(2):
        done = run(words, "--as", "word", "--output", tmp_path / "f.npz", "--crops", tmp_path / "crops")
        assert (done.exit_code, "blank.png" in done.stderr, "5 words" in done.stderr) == (0, True, True)
    np.savez(tmp_path / "mine.npz", mine=[1])
    assert run(words, "--output", tmp_path / "mine.npz").exit_code == 2
    assert list(np.load(tmp_path / "mine.npz")) == ["mine"]
