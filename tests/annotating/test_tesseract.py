import re
import shutil
import unicodedata
from pathlib import Path

import pytest
from PIL import Image

from scriptnet.ocr import tesseract

_SCRIPTS = {"LATIN": "Latn", "DEVANAGARI": "Deva"}


@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")
def test_tesseracts_layouts_of_a_real_exam_page(real, annotate):
    if not {"hin", "eng"} <= tesseract.installed_languages():
        pytest.skip("needs Tesseract with hin and eng")
    with Image.open(real / "exam-pages" / "0004.png") as page:
        page.crop((0, 0, page.width, page.height // 2)).save("exam.png")
    tesseract.run(["exam.png", "exam", "-l", "hin+eng", "hocr", "alto"])
    hocr, alto = (annotate(Path(name).read_text("utf-8")) for name in ("exam.hocr", "exam.xml"))
    words = re.findall(r'WC="([\d.]+)" CONTENT="([^"]*)" LANG="und-(\w+)"', alto)
    assert re.findall(r"ocrx_word[^>]*lang='\w+-(\w+)", hocr) == [script for *_, script in words]
    right = []
    for confidence, text, script in words:
        first, *others = {unicodedata.name(character).split()[0] for character in text}
        if float(confidence) > 0.8 and len(text) > 2 and not others and first in _SCRIPTS:
            right.append(script == _SCRIPTS[first])
    assert len(right) > 60 and sum(right) >= 0.97 * len(right)
