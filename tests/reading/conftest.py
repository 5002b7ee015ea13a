import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

TEXT = ("Every readable page must get", "its answer and every other", "file a reason that names", "the cause")


@pytest.fixture(scope="session")
def clean():
    """Eighteen words, black on white, with no symmetry to hide a wrong turn."""
    image = Image.new("L", (560, 280), 255)
    for row, text in enumerate(TEXT):
        ImageDraw.Draw(image).text(
            (30, 24 + 58 * row), text.replace(" ", "  "), 0, ImageFont.load_default(32)
        )
    return image


@pytest.fixture(scope="session")
def likeness(clean):
    """The correlation of a grey page with the clean one, which must also have its contrast."""

    def measure(grey, wanted=clean):
        assert grey.dtype == np.uint8
        assert grey.shape == wanted.size[::-1]
        assert np.ptp(grey) > 90
        return np.corrcoef(grey.ravel(), np.asarray(wanted).ravel())[0, 1]

    return measure
