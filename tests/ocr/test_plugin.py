import subprocess
import sys

import pypdfium2
import pytest
from PIL import Image

pytest.importorskip("ocrmypdf")


def ocrmypdf(folder, *options):
    command = [sys.executable, "-m", "ocrmypdf", "--plugin", "scriptnet.ocr.plugin", "--output-type", "pdf"]
    command += ["--optimize", "0", *options, "in.pdf", "out.pdf"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


def pages(path):
    """Each page's rotation and searchable words."""
    with pypdfium2.PdfDocument(path) as pdf:
        return [(page.get_rotation(), page.get_textpage().get_text_bounded().split()) for page in pdf]


def test_a_mixed_pdf_becomes_searchable_and_upright_with_no_options(needs, sample, english, tmp_path):
    needs("eng", "kan", "hin")
    path, truth = sample("Knda", "Deva", "Latn")
    rest = [english[0].rotate(270, expand=True), Image.new("L", (400, 400), 255)]
    mixed = Image.open(path).rotate(90, expand=True)
    mixed.save(tmp_path / "in.pdf", save_all=True, append_images=rest, resolution=300, quality=90)
    done = ocrmypdf(tmp_path, "--sidecar", "out.txt")
    assert done.returncode == 0, done.stderr
    turns, words = zip(*pages(tmp_path / "out.pdf"), strict=True)
    assert turns == (90, 270, 0)
    assert (words[1], words[2]) == (english[1].split(), [])
    for script in "Knda", "Deva", "Latn":
        wanted = [word["text"] for word in truth["words"] if word["script"] == script]
        assert sum(word in words[0] for word in wanted) > len(wanted) / 3, script
    assert "2 reading with eng\n" in done.stderr


def test_the_sandwich_renderer_takes_an_override(needs, english, tmp_path):
    needs("eng", "mar")
    english[0].rotate(180).save(tmp_path / "in.pdf", resolution=300, quality=90)
    options = ["--scriptnet-lang", "Latn=eng+mar", "--scriptnet-scripts", "Latn", "--scriptnet-no-rotate"]
    done = ocrmypdf(tmp_path, "--pdf-renderer", "sandwich", *options)
    assert done.returncode == 0 and "reading with eng+mar\n" in done.stderr
    assert pages(tmp_path / "out.pdf")[0][0] == 0


@pytest.mark.parametrize(
    ("setting", "status", "message"),
    [("Deva=xyz", 3, "apt install tesseract-ocr-xyz"), ("mar", 1, "such as Deva=mar")],
)
def test_a_wrong_setting_is_refused_before_any_work(needs, tmp_path, setting, status, message):
    needs("eng")
    done = ocrmypdf(tmp_path, "--scriptnet-lang", setting)
    assert done.returncode == status and message in done.stderr and "Traceback" not in done.stderr
