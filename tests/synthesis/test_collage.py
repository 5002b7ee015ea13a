import subprocess
from dataclasses import astuple
from random import Random

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

pytest.importorskip("uharfbuzz")

from scriptnet.errors import ScriptnetError, UsageError
from scriptnet.synthesis.collage import capture, distant, photos, prose, tables
from scriptnet.synthesis.collage.block import Block, CoreLine
from scriptnet.synthesis.collage.preview import write_collages
from scriptnet.synthesis.collage.sheet import OVERSAMPLING, Collage
from scriptnet.synthesis.collage.stock import StockSettings, make_stock
from scriptnet.synthesis.settings import Config, Sources

FILLERS = (
    *(prose.columns, prose.display, prose.handwriting, prose.manuscript, prose.vertical),
    *(tables.table, tables.form, tables.labels, tables.badge, distant.page),
)


@pytest.fixture(scope="module")
def stock(small_assets):
    config = Config(scripts={"Latn": 1}, hand=0.3, sources=Sources(assets=small_assets))
    return make_stock(config, StockSettings(typecases=10, pictures=12))


@pytest.fixture(scope="module")
def camera(stock):
    return capture.Camera(stock)


@given(number=st.integers(0, 10**6))
def test_a_sample_depends_on_its_seed_alone_and_has_sound_targets(camera, number):
    sample = camera.sample(0, number)
    camera.sample(1, number)
    assert all(map(np.array_equal, astuple(sample), astuple(camera.sample(0, number))))
    assert [part.shape[-1] for part in astuple(sample)] == [256, 128, 128, 64, 64]
    assert all(np.isfinite(part).all() for part in astuple(sample))
    assert 0 <= sample.lines.min() <= sample.lines.max() <= 1
    heights = np.exp(sample.traits[0][sample.trait_weights > 0])
    assert ((heights > 0.8) & (heights < 200)).all()


@pytest.mark.parametrize("filler", FILLERS, ids=lambda filler: filler.__name__)
@given(seed=st.integers(0, 999), width=st.integers(6, 500), height=st.integers(6, 300), body=st.floats(3, 40))
def test_lines_stay_within_the_sides_of_a_block_of_any_size(stock, filler, seed, width, height, body):
    block = Block(width, height, Random(seed))
    filler(block, stock, body)
    assert all(0 <= line.x0 <= line.x1 <= width for line in block.visible_lines())


@pytest.mark.parametrize("seed", range(8))
def test_a_line_runs_from_its_first_ink_to_its_last(stock, seed):
    rng = Random(seed)
    block, type = Block(900, 120, rng), prose.sized(stock, "text", 20, rng)
    block.write(type, block.words(type, 700, 60), 50, 60, 60)
    x, y, width, height = cv2.boundingRect(block.ink)
    (line,) = block.lines
    assert (line.x0, line.x1) == pytest.approx((x, x + width), abs=2)
    assert y < line.y0 < y + height


def test_a_reversed_patch_turns_the_polarity_of_its_own_lines_only(stock):
    block, type = Block(400, 200, Random(0)), prose.sized(stock, "text", 12, Random(0))
    for y in (50, 150):
        block.write(type, [0], 10, y, 0)
    block.reverse((0, 0, 400, 100))
    assert [line.light for line in block.lines] == [True, False]
    assert block.ink[:100].mean() > 100 > block.ink[100:].mean()


@given(seed=st.integers(0, 999))
def test_targets_follow_the_ink_through_any_turn_and_curl(stock, seed):
    grid, side = capture._view(Random(seed))
    collage, middle = Collage(stock, side, Random(0)), side // 2
    collage.pixels[:] = 0
    collage.pixels[middle - 7 : middle + 7, middle - 40 : middle + 40] = 255
    collage.lines, collage.rules = [CoreLine(middle - 40, middle, middle + 40, middle, 20)], []
    sample = capture._with_targets(capture._seen(collage.pixels, grid), collage, grid)
    ink = cv2.resize(sample.picture, (128, 128), interpolation=cv2.INTER_AREA) / 255
    assert np.abs(sample.lines[0] - ink).sum() < 0.25 * ink.sum()
    height, _, cosine, sine = np.median(sample.traits[:, sample.trait_weights > 0.5], axis=1)
    moments = cv2.moments(ink)
    axis = complex(moments["mu20"] - moments["mu02"], 2 * moments["mu11"])
    assert abs(np.angle(complex(cosine, sine) / axis, deg=True)) < 8
    assert np.exp(height) == pytest.approx(20 / OVERSAMPLING, rel=0.15)


def test_pictures_are_taken_from_a_package_by_their_paths(tmp_path):
    root = tmp_path / "package"
    (root / "DEBIAN").mkdir(parents=True, mode=0o755)
    control = "Package: art\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: none\n"
    (root / "DEBIAN" / "control").write_text(control)
    for name, width in (("cat.png", 30), ("sign.png", 40), ("cat.jpg", 50)):
        Image.new("RGB", (width, 20)).save(root / name)
    (tmp_path / "downloads").mkdir()
    try:
        subprocess.run(["dpkg-deb", "-b", root, tmp_path / "downloads" / "art_1_all.deb"], check=True)
    except FileNotFoundError:
        pytest.skip("dpkg-deb is not installed")
    source = photos.PicturePackage(package="art", version="1", take=("*.png",), leave=("*/sign*",))
    assert [picture.size for picture in photos.gather_pictures(source, tmp_path)] == [(30, 20)]
    with pytest.raises(ScriptnetError, match="control is not a picture"):
        (root / "control").write_text("words")
        subprocess.run(["dpkg-deb", "-b", root, tmp_path / "downloads" / "art_1_all.deb"], check=True)
        photos.gather_pictures(source.model_copy(update={"take": ("*",)}), tmp_path)


def test_the_collages_of_a_training_config_are_written_with_their_targets(tmp_path, small_assets):
    config = tmp_path / "map.yaml"
    config.write_text(
        f"task: map\nepochs: 2\nscripts: {{Latn: 1}}\nsources: {{assets: {small_assets}}}\n"
        "stock: {typecases: 3, pictures: 2}\n"
    )
    write_collages(config, ["samples=2"], tmp_path / "out")
    assert len(list((tmp_path / "out").iterdir())) == 6
    arrays = np.load(tmp_path / "out" / "000001.npz")
    assert np.array_equal(arrays["picture"], Image.open(tmp_path / "out" / "000001.png"))
    with pytest.raises(UsageError, match="did you mean 'samples'"):
        write_collages(config, ["sample=2"], tmp_path / "other")


@pytest.mark.parametrize("area", [(300, 0, 400, 100), (0, -120, 100, -20)])
def test_a_panel_whose_margins_push_it_off_the_sheet_adds_nothing(stock, area):
    collage = Collage(stock, 256, Random(0))
    before = list(collage.lines)
    collage._fill(prose.columns, 8, area)
    assert collage.lines == before
