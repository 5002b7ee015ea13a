"""Files of many pages, and files that are bad."""

import io
import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from PIL import Image

from scriptnet import InputError, UsageError
from scriptnet.reading import Scan, Selection, read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # Pillow's, about damaged files
KINDS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "JPEG2000", "PPM", "PDF")


def saved(images, kind, **options):
    buffer = io.BytesIO()
    images[0].save(buffer, kind, save_all=len(images) > 1, append_images=images[1:], **options)
    return buffer.getvalue()


def outcomes(source, **options):
    try:
        return list(read(source, name="given.bin", **options))
    except InputError as error:
        return [error]


def codes(source, **options):
    return [getattr(outcome, "code", "read") for outcome in outcomes(source, **options)]


@pytest.fixture
def five(clean):
    """Pages told apart by their width."""
    return [clean.crop((0, 0, 300 + number, 200)) for number in range(1, 6)]


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
@pytest.mark.parametrize(
    ("pages", "wanted"),
    [(None, [1, 2, 3, 4, 5]), ("4,1-2,2", [1, 2, 4]), ("4-", [4, 5]), ([5, 9], [5]), (2, [2])],
)
def test_pages_are_chosen(five, kind, pages, wanted):
    scans = outcomes(saved(five, kind), pages=pages)
    assert [(scan.number, scan.width) for scan in scans] == [(number, 300 + number) for number in wanted]


@pytest.mark.parametrize("pages", ["", "0", "3-1", "a", "-2", "1-2-3", [0], [1.5], []])
def test_wrong_pages_are_wrong_usage(pages):
    with pytest.raises(UsageError):
        Selection.parse(pages)


def test_a_document_without_the_pages_asked_for(five):
    assert codes(saved(five, "TIFF"), pages="6-999999999999") == ["no-such-page"]


def test_a_pil_image_is_its_present_frame_and_an_animation_its_first(five):
    with Image.open(io.BytesIO(saved(five, "TIFF"))) as image:
        image.seek(2)
        assert [scan.width for scan in read(image)] == [303]
    assert codes(saved(five, "GIF")) == ["read"]


def test_a_tiffs_preview_is_not_a_page(five):
    five[1].encoderinfo = {"tiffinfo": {254: 1}}
    assert [scan.width for scan in read(saved(five[:3], "TIFF"))] == [301, 303]


@pytest.mark.parametrize("bad", [1, 3])
def test_a_bad_page_costs_no_other(five, bad):
    data = bytearray(saved(five, "TIFF"))
    bits = struct.pack("<HHIH", 258, 3, 1, 8)
    data[[at for at in range(len(data)) if data.startswith(bits, at)][bad - 1] + 8] = 77
    results = outcomes(bytes(data))
    assert [isinstance(result, Scan) for result in results] == [number != bad for number in range(1, 6)]
    assert results[bad - 1].page == bad
    assert f"given.bin page {bad}" in str(results[bad - 1])


@pytest.mark.parametrize("compression", [None, "tiff_lzw"])
def test_a_cut_off_tiff_keeps_its_first_pages(five, compression):
    data = saved(five, "TIFF", compression=compression)
    found = codes(data[: len(data) // 2])
    assert found[:2] == ["read", "read"]
    assert set(found[2:]) == {"truncated"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_cut_off_file_says_so(clean, kind):
    data = saved([clean], kind)
    assert codes(data[: len(data) // 2]) == ["truncated"]


def test_other_causes_are_named(clean, tmp_path):
    png = saved([clean], "PNG")
    assert codes(b"") == codes(np.zeros((0, 5))) == ["empty"]
    assert codes(b"BMW parts list, 2020 edition") == codes(np.zeros((2, 2, 7))) == ["unsupported"]
    assert codes(png[:100] + bytes(200) + png[300:]) == ["corrupt"]
    twelve_bits = saved([clean], "JPEG").replace(b"\xff\xc0\0\x0b\x08", b"\xff\xc1\0\x0b\x0c")
    assert codes(twelve_bits) == ["unsupported"]
    assert codes(tmp_path / "absent.png") == ["not-found"]
    assert codes(tmp_path) == ["unreadable"]


def test_an_encrypted_pdf(clean):
    for password, wanted in ("secret", ["encrypted"]), ("", ["read"]):
        buffer = io.BytesIO()
        with pikepdf.open(io.BytesIO(saved([clean], "PDF"))) as document:
            document.save(buffer, encryption=pikepdf.Encryption(user=password, owner="owner"))
        assert codes(buffer.getvalue()) == wanted


@pytest.mark.parametrize("kind", KINDS)
def test_the_pixel_limit(clean, kind):
    data = saved([clean], kind)
    assert codes(data, max_pixels=560 * 280) == ["read"]
    assert codes(data, max_pixels=560 * 280 - 1) == ["too-large"]


def test_a_huge_page_is_refused_by_its_header_alone():
    assert codes(b"P5 60000 60000 255 ") == ["too-large"]


def test_long_pdfs_are_read_in_several_threads_at_once(five):
    data = saved(five * 8, "PDF")
    with ThreadPoolExecutor(3) as threads:
        widths = list(threads.map(lambda _: [scan.width for scan in read(data)], range(3)))
    assert widths == [[301, 302, 303, 304, 305] * 8] * 3


@pytest.mark.parametrize("name", ["ccitt.pdf", "jbig2.pdf"])
def test_real_bilevel_pdfs(real, name):
    (scan,) = read(real / "files" / name)
    assert (scan.width, scan.height, scan.dpi) == (2550, 3300, 300)
    assert 0.05 < np.mean(scan.grey < 128) < 0.1


@settings(max_examples=300)
@given(st.sampled_from(KINDS), st.lists(st.tuples(st.integers(0, 900), st.binary(max_size=4)), max_size=4))
def test_any_damage_gives_pages_or_errors_that_name_the_file(clean, kind, damage):
    data = bytearray(saved([clean.resize((40, 20))] * (2 if kind == "TIFF" else 1), kind))
    for at, patch in damage:
        data[at : at + (len(patch) or len(data))] = patch
    results = outcomes(bytes(data), max_pixels=100_000)
    assert results
    for result in results:
        if isinstance(result, Scan):
            assert result.grey.dtype == np.uint8
            assert result.grey.ndim == 2
        else:
            assert str(result).startswith("given.bin ")


@settings(max_examples=100)
@given(
    arrays.arrays(
        st.sampled_from([bool, np.uint8, np.uint16, np.int64, np.float32, np.float64]),
        st.tuples(st.integers(1, 9), st.integers(1, 9), st.integers(1, 4)),
    )
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_array_becomes_grey_of_its_size_and_is_not_changed(array):
    before = array.tobytes()
    (scan,) = read(array)
    assert (scan.grey.shape, scan.grey.dtype) == (array.shape[:2], np.uint8)
    assert array.tobytes() == before
