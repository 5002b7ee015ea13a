import pytest
from drawn import DrawnPage

from scriptnet import pipeline, regions
from scriptnet.reading import Scan


@pytest.fixture(scope="session")
def canvas():
    return DrawnPage


def _cutter(mode):
    text_map = regions.load(mode)

    def cut(grey, rotation=None):
        return pipeline.cut(Scan(grey, "drawn", 1, *grey.shape[::-1]), "page", rotation, text_map)

    return cut


@pytest.fixture(scope="session", params=regions.MODES)
def cut(request):
    """Segments a page by geometry alone: once with the map, as commands do, and once without."""
    return _cutter(request.param)


@pytest.fixture(scope="session")
def cut_with_map():
    return _cutter("learned")
