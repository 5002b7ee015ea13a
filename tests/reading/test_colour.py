import io
import sys
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import Image, ImageOps

from scriptnet.reading import Document, geometry, read

INK, PAPER = (200, 0, 0), (160, 220, 255)


def both(source, kind=None, **options):
    if kind:
        source.save(buffer := io.BytesIO(), kind, **options)
        source = buffer.getvalue()
    with closing(Document(source)) as document:
        scan = document.page(1)
        return scan.grey, scan.colour()


def check(grey, colour):
    assert (colour.shape, colour.dtype) == ((*grey.shape, 3), np.uint8)
    assert np.corrcoef(grey.ravel(), colour[..., 1].ravel())[0, 1] > 0.9
    assert np.median(colour, axis=(0, 1)) == pytest.approx(PAPER, abs=8)


@pytest.fixture(scope="module")
def tinted(clean):
    return ImageOps.colorize(clean, INK, PAPER)


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF", "GIF", "WEBP", "PDF"])
def test_colour_lies_on_the_grey_page(clean, tinted, kind):
    check(*both(tinted, kind))
    assert both(clean, kind, lossless=True)[1] is None


@pytest.mark.parametrize("kind", ["JPEG", "TIFF"])
@pytest.mark.parametrize("orientation", [2, 6, 7])
def test_colour_is_turned_and_reduced_with_the_page(tinted, monkeypatch, kind, orientation):
    monkeypatch.setattr(geometry, "WORKING_PIXELS", 50_000)
    exif = Image.Exif()
    exif[274] = orientation
    check(*both(tinted, kind, exif=exif))


def test_pictures_arrays_and_deep_files_have_colour(clean, tinted):
    deep = np.asarray(tinted).astype(np.uint16) * 4
    for source in tinted, np.asarray(tinted), deep, cv2.imencode(".png", deep[..., ::-1])[1].tobytes():
        check(*both(source))
    assert both(np.asarray(clean))[1] is both(clean.convert("RGB"))[1] is None


@pytest.mark.parametrize(("ink", "paper"), [("navy", 255), ("yellow", 0)])
def test_transparent_paper_shows_its_ink(clean, ink, paper):
    image = Image.new("RGB", clean.size, ink)
    image.putalpha(ImageOps.invert(clean))
    assert np.median(both(image)[1]) == paper


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF", "PDF"])
@pytest.mark.parametrize("padding", [0, 2_000_000])
def test_colour_outlives_the_document_and_its_file(tinted, tmp_path, kind, padding):
    path = tmp_path / "page"
    tinted.save(buffer := io.BytesIO(), kind)
    data = buffer.getvalue()
    path.write_bytes(data + b" " * padding + (data[data.rfind(b"startxref") :] if kind == "PDF" else b""))
    with path.open("rb") as file:
        scans = [*read(path), *read(file)]
    if sys.platform != "win32":
        path.unlink()
    for scan in scans:
        check(scan.grey, scan.colour())


@pytest.mark.skipif(sys.platform != "linux", reason="it counts the entries of /proc")
def test_a_file_stays_open_only_while_a_scan_may_need_it(clean, tinted, tmp_path):
    def held():
        return [
            entry.resolve().name
            for entry in Path("/proc/self/fd").iterdir()
            if entry.resolve().parent == tmp_path
        ]

    clean.resize((1200, 1200)).save(tmp_path / "grey.tif")
    tinted.resize((1200, 1200)).save(tmp_path / "large.tif")
    tinted.save(tmp_path / "small.png")
    scans = [scan for path in tmp_path.iterdir() for scan in read(path)]
    assert held() == ["large.tif"]
    scans.clear()
    assert held() == []
