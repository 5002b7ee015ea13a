import shutil

import pytest

from scriptnet.ocr.tesseract import installed_languages


@pytest.fixture(scope="session")
def needs():
    """Skips a test unless Tesseract has these languages."""
    installed = installed_languages() if shutil.which("tesseract") else set()

    def check(*languages):
        if not set(languages) <= installed:
            pytest.skip(f"needs Tesseract with {', '.join(languages)}")

    return check
