import json
import os
import re
from pathlib import Path

import pytest
from hypothesis import settings
from PIL import ImageFont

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
