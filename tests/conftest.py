import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from PIL import Image, ImageFont

import scriptnet

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def real():
    """The folder of real scans, which may not be redistributed; tests on it skip without it."""
    folder = Path(os.environ.get("SCRIPTNET_REAL", ROOT.parent / "shared" / "real"))
    if not (folder / "manifest.jsonl").exists():
        pytest.skip("the real scans are not here")
    return folder


@pytest.fixture(scope="session")
def samples():
    """Pages that `scriptnet synth` rendered, with their `manifest.jsonl`."""
    return ROOT / "tests" / "samples"


@pytest.fixture(scope="session")
def truths(samples):
    return [json.loads(line) for line in (samples / "manifest.jsonl").read_text("utf-8").splitlines()]


@pytest.fixture(scope="session")
def identifier():
    return scriptnet.Identifier()


@pytest.fixture(scope="session")
def truth(truths):
    """The record of the Devanagari sample page, which is `image`."""
    return next(t for t in truths if t["level"] == "page" and t["script"] == "Deva")


@pytest.fixture(scope="session")
def image(samples, truth):
    return np.asarray(Image.open(samples / truth["file"]))


@pytest.fixture(scope="session")
def small_assets(tmp_path_factory):
    """An assets folder with Pillow's own font and English words, so that nothing need be gathered."""
    pytest.importorskip("uharfbuzz")
    folder = tmp_path_factory.mktemp("assets")
    (folder / "fonts").mkdir()
    (folder / "words").mkdir()
    (folder / "fonts" / "aileron.ttf").write_bytes(ImageFont.load_default(20).font_bytes)
    words = re.findall("[a-z]+", (ROOT / "LICENSE").read_text().lower())
    (folder / "words" / "Latn.txt").write_text("\n".join(words))
    return folder


@pytest.fixture(scope="session")
def noto():
    """Debian's `fonts-noto-core`."""
    folder = Path("/usr/share/fonts/truetype/noto")
    if not (folder / "NotoSansKannada-Regular.ttf").exists():
        pytest.skip("the Noto fonts are not installed")
    return folder


@pytest.fixture(scope="session")
def noto_sources(tmp_path_factory, noto):
    """The regular and bold Noto faces of the eleven scripts, and a few everyday words in each."""
    pytest.importorskip("uharfbuzz")
    from scriptnet.synthesis.settings import Sources

    folder = tmp_path_factory.mktemp("noto")
    shutil.copytree(ROOT / "tests" / "samples" / "vocabulary", folder / "words")
    (folder / "fonts").mkdir()
    scripts = "Devanagari|Kannada|Telugu|Tamil|Malayalam|Oriya|Gurmukhi|Arabic|Bengali|Gujarati"
    for path in noto.iterdir():
        if re.fullmatch(rf"Noto(Sans|Serif|Naskh)({scripts})?-(Regular|Bold)\.ttf", path.name):
            (folder / "fonts" / path.name).symlink_to(path)
    return Sources(assets=folder, held_out=())


@pytest.fixture(scope="session")
def layout(noto_sources):
    """`layout("combs", seed=1)` renders a page, with `image`, `script`, `words`, `lines` and `ignore`."""
    from scriptnet.synthesis.fonts.library import Library
    from scriptnet.synthesis.pages.layouts import render_layout

    library = Library(noto_sources, "train")
    eleven = sorted(path.stem for path in (noto_sources.assets / "words").iterdir())

    def render(kind, seed=0, script=None, wear=0.4):
        return render_layout(kind, seed, library, dict.fromkeys([script] if script else eleven, 1), wear)

    return render
