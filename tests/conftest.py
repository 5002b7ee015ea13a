import os
from pathlib import Path

import pytest
from hypothesis import settings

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
