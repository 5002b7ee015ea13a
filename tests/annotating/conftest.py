from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from scriptnet.annotating.annotate import annotate as annotate_layout
from scriptnet.annotating.images import ImageSearch
from scriptnet.cli import main
from scriptnet.pipeline import Pipeline
from scriptnet.reading import Selection


@pytest.fixture(scope="session")
def picture(samples):
    """800 x 300 pixels: two words each of Devanagari, Latin and Kannada, a line for each."""
    page = np.asarray(Image.open(samples / "pages" / "000001.png"))
    picture = np.full((300, 800), page[20, 20])
    for row, (top, cuts) in enumerate([(270, (105, 283, 1165, 1345)), (678, (105, 300, 580, 868))]):
        picture[20 + 80 * row : 84 + 80 * row, 20 : 20 + cuts[1] - cuts[0]] = page[
            top : top + 64, cuts[0] : cuts[1]
        ]
        picture[20 + 80 * row : 84 + 80 * row, 340 : 340 + cuts[3] - cuts[2]] = page[
            top : top + 64, cuts[2] : cuts[3]
        ]
    picture[180:244, 20:305], picture[180:244, 340:590] = page[1741:1805, 108:393], page[1741:1805, 565:815]
    return Image.fromarray(picture)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, picture):
    monkeypatch.chdir(tmp_path)
    picture.save("scan.png", dpi=(254, 254))


@pytest.fixture(scope="session")
def annotate():
    """Annotates a layout's text, and checks that doing so again changes nothing."""
    pipeline = Pipeline.load()

    def run(layout, *images, keep=False, pages=None):
        search = ImageSearch(tuple(map(Path, images)), pages and Selection.parse(pages))
        settings = Path("layout.xml"), pipeline, search, keep
        once = annotate_layout(layout.encode(), *settings).data
        assert annotate_layout(once, *settings).data == once
        return once.decode()

    return run


@pytest.fixture
def cli():
    def run(*arguments, status=0):
        result = CliRunner().invoke(main, ["annotate", *arguments], catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return run
