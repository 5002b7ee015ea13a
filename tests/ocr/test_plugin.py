import shutil
import subprocess
import sys

import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import Image, ImageFont

from scriptnet.writers.transcript import ReadLine, ReadPage, ReadWord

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
        assert sum(word in words[0] for word in wanted) > len(wanted) / 2, script
    assert words[0] == (tmp_path / "out.txt").read_text("utf-8").split("\f")[0].split()
    assert "2 reading with eng\n" in done.stderr


def lay(image, path, cases):
    """A page for each true turn of the scan and each /Rotate."""
    first, *rest = (image.rotate(turn, expand=True) for turn, _ in cases)
    first.save(path, save_all=True, append_images=rest, resolution=300, quality=90)
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        for page, (_, stated) in zip(pdf.pages, cases, strict=True):
            page.Rotate = stated
        pdf.save()


def as_shown(path, words):
    """Each page's picture, and the middle of each of these words in its text layer, at 300 dpi."""
    with pypdfium2.PdfDocument(path) as pdf:
        for page in pdf:
            picture, text = page.render(300 / 72 * 0.9999).to_pil().convert("L"), page.get_textpage()
            to_pixels = pypdfium2.PdfPosConv(page, (0, 0, *picture.size, 0)).to_bitmap
            places = []
            for word in words:
                start, count = text.search(word).get_next()
                corners = np.reshape([text.get_charbox(i) for i in range(start, start + count)], (-1, 2))
                places.append(to_pixels(*corners.mean(axis=0)))
            yield picture, places


EVERY_TURN = [(turn, stated) for turn in (0, 90, 180, 270) for stated in (0, 90, 180, 270)]
SOME_TURNS = [(0, 90), (90, 180), (270, -90), (180, 450)]


@pytest.mark.parametrize(
    ("options", "cases"),
    [
        ((), EVERY_TURN),
        (("--rasterizer", "ghostscript"), SOME_TURNS),
        (("--force-ocr",), SOME_TURNS[:2]),
        (("--scriptnet-no-rotate",), SOME_TURNS[:2]),
    ],
)
def test_the_text_lies_on_its_words_whatever_the_turns(needs, english, tmp_path, options, cases):
    needs("eng")
    if "ghostscript" in options and not shutil.which("gs"):
        pytest.skip("needs Ghostscript")
    image, lines = english[0], english[1].splitlines()
    length = ImageFont.load_default(36).getlength
    middles = [(round(50 + length("The harb")), 73), (round(50 + length(lines[3]) - length("od.")), 250)]
    lay(image, tmp_path / "in.pdf", cases)
    done = ocrmypdf(tmp_path, "--jobs", "1", *options)
    assert done.returncode == 0, done.stderr
    shown = as_shown(tmp_path / "out.pdf", ["harbour", "good"])
    for (turn, stated), (picture, places) in zip(cases, shown, strict=True):
        left = (turn - stated) % 360 if "--scriptnet-no-rotate" in options else 0
        wanted = image.rotate(left, expand=True)
        assert picture.size == pytest.approx(wanted.size, abs=1)
        assert np.corrcoef(np.ravel(picture.resize((50, 50))), np.ravel(wanted.resize((50, 50))))[0, 1] > 0.95
        for middle, place in zip(middles, places, strict=True):
            spot = Image.new("1", image.size)
            spot.putpixel(middle, 1)
            true_place = spot.rotate(left, expand=True).getbbox()[:2]
            assert place == pytest.approx(true_place, abs=20), (turn, stated)


def test_options_reach_ocrmypdfs_own_renderer(needs, english, tmp_path):
    needs("eng", "mar")
    english[0].rotate(180).save(tmp_path / "in.pdf", resolution=300, quality=90)
    options = ["--scriptnet-lang", "Latn=eng+mar", "--scriptnet-scripts", "Latn", "--scriptnet-no-rotate"]
    done = ocrmypdf(tmp_path, "--pdf-renderer", "fpdf2", *options)
    assert done.returncode == 0 and "reading with eng+mar\n" in done.stderr
    assert pages(tmp_path / "out.pdf")[0][0] == 0


@pytest.mark.parametrize(
    ("setting", "kind", "message"),
    [
        ("Deva=xyz", "MissingDependencyError", "put xyz.traineddata"),
        ("mar", "BadArgsError", "Deva=mar"),
    ],
)
def test_a_wrong_setting_raises_ocrmypdfs_own_error(needs, tmp_path, setting, kind, message):
    needs("eng")
    import ocrmypdf

    files = tmp_path / "in.pdf", tmp_path / "out.pdf"
    with pytest.raises(getattr(ocrmypdf.exceptions, kind), match=message):
        ocrmypdf.ocr(*files, plugins=["scriptnet.ocr.plugin"], scriptnet_lang=setting, output_type="pdf")


def test_each_word_of_the_text_layer_is_found_where_it_lies(needs, tmp_path):
    needs("eng")
    from scriptnet.ocr import text_layer

    texts = ["ನಿರ್ದೇಶಕ", "کتاب", "a)\\Tj", "वासुदेव"]
    words = tuple(
        ReadWord(box=(20 + 200 * n, 40, 200 + 200 * n, 80), script="Latn", text=text, language="eng")
        for n, text in enumerate(texts)
    )
    line = ReadLine(box=(20, 40, 800, 80), script="Latn", words=words)
    page = ReadPage(source="a", width=1000, height=200, script="Latn", lines=(line,))
    text_layer.write(page, np.zeros((200, 1000), np.uint8), (500, 100), "eng", tmp_path / "text.pdf")
    assert pages(tmp_path / "text.pdf") == [(0, texts)]
    with pypdfium2.PdfDocument(tmp_path / "text.pdf") as pdf:
        layer = pdf[0].get_textpage()
        assert [layer.get_text_bounded(15 + 100 * n, 65, 95 + 100 * n, 75).strip() for n in range(4)] == texts


def test_a_turned_line_of_the_text_layer_runs_its_own_way(needs, tmp_path):
    needs("eng")
    from scriptnet.ocr import text_layer

    places = {"first": (40, 220, 80, 400), "second": (40, 20, 80, 200)}
    words = tuple(ReadWord(box=box, script="Latn", text=text, language="eng") for text, box in places.items())
    line = ReadLine(box=(40, 20, 80, 400), script="Latn", words=words, rotation=90)
    page = ReadPage(source="a", width=300, height=500, script="Latn", lines=(line,))
    text_layer.write(page, np.zeros((500, 300), np.uint8), (72, 120), "eng", tmp_path / "text.pdf")
    ((_, found),) = as_shown(tmp_path / "text.pdf", ["fi", "st", "second"])
    assert np.array(found) == pytest.approx(np.array([(60, 366), (60, 263), (60, 110)]), abs=12)


def test_a_page_that_needs_its_colours_is_not_left_to_tesseract(needs, layout, tmp_path):
    needs("eng", "hin")
    Image.fromarray(layout("stamped", 1, "Deva").image).save(tmp_path / "in.pdf", resolution=200, quality=90)
    done = ocrmypdf(tmp_path)
    assert done.returncode == 0, done.stderr
    assert "left to Tesseract" not in done.stderr
    assert sum("\u0900" < word < "\u0980" for word in pages(tmp_path / "out.pdf")[0][1]) > 10


def test_the_timeout_holds_for_a_page_that_is_read_run_by_run(needs, english, tmp_path):
    needs("eng")
    english[0].rotate(180).save(tmp_path / "in.pdf", resolution=300, quality=90)
    options = ["--scriptnet-no-rotate", "--scriptnet-regions", "none", "--sidecar", "out.txt"]
    done = ocrmypdf(tmp_path, "--tesseract-timeout", "0.001", *options)
    assert done.returncode == 0 and "each run of words" in done.stderr and "took too long" in done.stderr
    assert pages(tmp_path / "out.pdf") == [(0, [])] and "skipped" in (tmp_path / "out.txt").read_text()


def test_only_one_plain_column_is_left_to_tesseracts_order():
    from scriptnet.ocr.plugin import _is_plain

    def plain(*places, **more):
        lines = (ReadLine(box=(x, y, x + 40, y + 10), script="Latn", **more) for x, y in places)
        return _is_plain(ReadPage(source="a", width=100, height=100, script="Latn", lines=tuple(lines)))

    assert plain((0, 0), (50, 1), (0, 20))
    assert not any([plain((0, 0), (0, 20), (50, 0)), plain((0, 0), row=0), plain((0, 0), vertical=True)])
