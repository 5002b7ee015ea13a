"""Every layout of samples, as tifffile writes it, gives the plain page."""

import io
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from scriptnet.reading import Scan, limits, read

tifffile = pytest.importorskip("tifffile")
imagecodecs = pytest.importorskip("imagecodecs")

TYPES = ("u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8")
COLOURS = {"minisblack": 1, "miniswhite": 1, "rgb": 3, "separated": 4}


@pytest.fixture(scope="module")
def plain(clean):
    """Of a size that fills no whole tile, strip or byte."""
    return clean.crop((21, 15, 222, 130))


def written(pixels, **options):
    tifffile.imwrite(buffer := io.BytesIO(), pixels, **options)
    return buffer.getvalue()


def only(data):
    (scan,) = read(data)
    assert isinstance(scan, Scan), scan
    return scan


def assert_same(scan, wanted):
    assert (scan.width, scan.height) == wanted.size
    assert np.abs(scan.grey.astype(int) - np.asarray(wanted)).max() <= 3


def scaled(parts, kind):
    """Fractions of 1 in the range of a type; the largest whole numbers would overflow as floats."""
    return (
        parts.astype(kind)
        if kind[0] == "f"
        else (parts * (np.iinfo(kind).max * (1 - 1e-9)) + 0.4).astype(kind)
    )


@settings(max_examples=400)
@given(
    kind=st.sampled_from(TYPES),
    model=st.sampled_from(list(COLOURS)),
    extras=st.sampled_from([(), (), (0,), (1,), (2,), (0, 2), (2, 0), (0, 0, 0)]),
    planar=st.booleans(),
    compression=st.sampled_from([None, "lzw", "zlib", "packbits", "zstd"]),
    predictor=st.booleans(),
    layout=st.sampled_from([{}, {"rowsperstrip": 7}, {"tile": (32, 48)}]),
    byteorder=st.sampled_from("<>"),
    bigtiff=st.booleans(),
)
def test_any_layout_gives_the_plain_page(
    plain, kind, model, extras, planar, compression, predictor, layout, **file
):
    light = np.asarray(plain) / 255
    opaque = np.ones_like(light)
    colours = [light if model in ("minisblack", "rgb") else 1 - light] * COLOURS[model]
    if model == "separated":
        colours[:3] = [0 * light] * 3
    if any(extras):  # a clear margin hides black
        opaque[:, :5] = 0
        colours = [colour * opaque for colour in colours]
    noise = np.random.default_rng(0).random(light.shape)
    pixels = scaled(np.dstack(colours + [opaque if extra else noise for extra in extras]), kind)
    several = pixels.shape[2] > 1
    data = written(
        np.moveaxis(pixels, 2, 0) if planar and several else pixels.squeeze(),
        photometric=model,
        extrasamples=extras,
        planarconfig=("separate" if planar else "contig") if several else None,
        compression=compression,
        predictor=predictor and compression is not None and kind[1] + kind[0] not in ("8u", "8i"),
        **layout,
        **file,
    )
    with pytest.MonkeyPatch.context() as base_install:
        base_install.setitem(sys.modules, "tifffile", None)
        scan = only(data)
    assert_same(scan, plain)


@pytest.mark.parametrize("bits", [1, 2, 3, 4, 6, 10, 12, 14, 24])
@pytest.mark.parametrize("channels", [1, 3])
def test_depths_that_fill_no_whole_word(plain, likeness, bits, channels):
    values = np.rint(np.asarray(plain) / 255 * (2**bits - 1)).astype(np.uint32)
    rows = np.dstack([values] * channels).reshape(len(values), -1)
    stream = (rows[..., None] >> np.arange(bits)[::-1] & 1).astype(np.uint8)
    packed = np.packbits(stream.reshape(len(rows), -1), axis=1)
    # Written as rows of bytes, and then told what the bytes are.
    file = io.BytesIO(written(packed, byteorder=">", compression="lzw", metadata=None))
    with tifffile.TiffFile(file) as tiff:
        stated = {256: plain.width, 258: bits, 262: 2 if channels == 3 else 1, 277: channels}
        for key, value in stated.items():
            tiff.pages.first.tags[key].overwrite(value)
    assert likeness(only(file.getvalue()).grey, plain) > 0.95


def test_floats_of_24_bits(plain):
    packed = imagecodecs.float24_encode(np.asarray(plain, np.float32) / 255 - 0.25, byteorder="<")
    file = io.BytesIO(written(np.frombuffer(packed, np.int8).reshape(plain.height, -1), metadata=None))
    with tifffile.TiffFile(file) as tiff:
        for key, value in {256: plain.width, 258: 24, 339: 3}.items():
            tiff.pages.first.tags[key].overwrite(value)
    assert_same(only(file.getvalue()), plain)


def test_a_deep_palette_keeps_its_colours(plain, likeness):
    table = np.zeros((3, 65536), np.uint16)
    table[:, :256] = np.arange(256)[::-1] * 257
    table[2] = 0
    data = written(255 - np.asarray(plain, np.uint16), photometric="palette", colormap=table)
    for scan in read(data):
        assert likeness(scan.grey, plain) > 0.99
        assert scan.colour()[0, 0].tolist() == [255, 255, 0]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("options", [{"compression": "jpeg"}, {"compression": "jpeg", "tile": (64, 64)}, {}])
@pytest.mark.parametrize("channels", [1, 3])
def test_every_page_of_a_bigtiff_with_its_turn(plain, likeness, order, options, channels):
    pixels = np.dstack([np.rot90(plain)] * channels).squeeze()
    with tifffile.TiffWriter(buffer := io.BytesIO(), bigtiff=True, byteorder=order) as tiff:
        for _ in range(2):
            tiff.write(pixels, extratags=[(274, "H", 1, 6)], **options)
    scans = list(read(buffer.getvalue()))
    assert [scan.exif_orientation for scan in scans] == [6, 6]
    assert all(likeness(scan.grey, plain) > 0.98 for scan in scans)


def test_a_deep_fax_gets_square_pixels(clean):
    scan = only(written(np.asarray(clean.resize((560, 140)), np.float64), resolution=(204, 102)))
    assert (scan.height, scan.grey.shape) == (140, (280, 560))


@pytest.mark.parametrize("compression", ["jpeg2000", "webp", "png", "jpegxl", "lerc"])
def test_rare_compressions_need_the_extra(plain, likeness, monkeypatch, compression):
    data = written(np.asarray(plain.convert("RGB")), compression=compression)
    assert likeness(only(data).grey, plain) > 0.98
    monkeypatch.setattr("scriptnet.errors.find_spec", lambda _: None)
    (error,) = read(data)
    assert (error.code, "[tiff]" in str(error)) == ("unsupported", True)


def test_deep_pages_keep_the_limits_and_name_their_damage(plain, monkeypatch):
    data = written(np.asarray(plain, np.float64), compression="zlib")
    assert [error.code for error in read(data, max_pixels=1000)] == ["too-large"]
    assert [error.code for error in read(data[:-500])] == ["truncated"]
    assert [error.code for error in read(data[:-900] + bytes(900))] == ["corrupt"]
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    assert_same(only(data), plain)
    monkeypatch.setattr(limits, "_MOST_BYTES", 8 * plain.width * plain.height - 1)
    assert [error.code for error in read(data)] == ["too-large"]
