import shutil

import pytest
from PIL import Image, ImageDraw, ImageFont

from scriptnet.ocr.tesseract import installed_languages


@pytest.fixture(scope="session")
def needs():
    """Skips a test unless Tesseract has these languages."""
    installed = installed_languages() if shutil.which("tesseract") else set()

    def check(*languages):
        if not set(languages) <= installed:
            pytest.skip(f"needs Tesseract with {', '.join(languages)}")

    return check


@pytest.fixture(scope="session")
def sample(samples, truths):
    """Finds a rendered, upright page that has these scripts: its path and its true record."""
    pages = [r for r in truths if r["level"] == "page" and r["style"] == "print" and not r["rotation"]]

    def find(*scripts):
        record = next(r for r in pages if set(scripts) <= {word["script"] for word in r["words"]})
        return samples / record["file"], record

    return find


@pytest.fixture(scope="session")
def english():
    """A clean page of English and its text."""
    text = (
        "The harbour was quiet when the boats came home,\nand their keeper had lit 47 lamps along the wall.\n"
    )
    text += (
        "Nobody asked about the catch before the morning,\nbut all the village had heard that it was good.\n"
    )
    image = Image.new("L", (1000, 340), 255)
    ImageDraw.Draw(image).multiline_text((50, 50), text, 0, ImageFont.load_default(36), spacing=24)
    return image, text
