"""The shipped map over drawn pages."""

import numpy as np
import pytest
from drawn import DrawnPage

import scriptnet
from scriptnet import regions, sessions
from scriptnet.pyramid import Pyramid
from scriptnet.regions import network
from scriptnet.regions.mapping import map_page


@pytest.fixture(scope="module")
def text_map():
    return regions.load()


@pytest.mark.parametrize(("side", "size"), [(3000, 16), (1200, 26), (1200, 150), (1200, 420)])
def test_letters_of_any_size_are_found_and_measured(text_map, side, size):
    page = DrawnPage(side, side).line(60, 600, "name" if size > 200 else "some reader", size)
    if size < 100:
        page.column(60, 700, 40 * size, 6, size)
    cores = map_page(Pyramid(page.grey), text_map).cores
    clear = cores.only(cores.amount > 2)
    assert len(page.lines) <= len(clear) <= 1.3 * len(page.lines)
    assert np.median(clear.height) == pytest.approx(0.52 * size, rel=0.25)


def test_tiles_give_the_map_of_the_whole(text_map, monkeypatch):
    grey = DrawnPage(1000, 900).column(width=880, rows=30, size=14).grey
    whole = text_map(grey)
    monkeypatch.setattr(network, "_TILE_PIXELS", 400_000)
    sizes, run = [], sessions.Session.run

    def noted(session, outputs, feed):
        sizes.append(feed["pages"].size)
        return run(session, outputs, feed)

    monkeypatch.setattr(sessions.Session, "run", noted)
    tiled = text_map(grey)
    assert max(sizes) <= 400_000
    assert tiled.log_height.shape == whole.log_height.shape
    assert np.mean(np.abs(tiled.core - whole.core) > 1) < 0.001


def test_a_folder_without_a_map_borrows_the_shipped_one(samples, image):
    [page] = scriptnet.identify(255 - image[:600], model=samples / "released" / "model")
    assert len(page.lines) > 3


def test_a_handcrafted_method_without_regions_loads_no_network(monkeypatch, image):
    monkeypatch.delattr(sessions, "Session")
    [page] = scriptnet.Identifier(method="tree", regions="none").identify(image[:600])
    assert page.words
    with pytest.raises(scriptnet.ModelError, match=r"map\.onnx"):
        scriptnet.Identifier(method="tree")


def test_an_unknown_mode_is_named():
    with pytest.raises(scriptnet.UsageError, match="regions must be one of learned, none, not 'auto'"):
        scriptnet.Identifier(regions="auto")
