import gzip
import io
import struct
import zlib

import cv2
import numpy as np
import pytest
from PIL import Image, ImageOps

from scriptnet import InputError, UsageError
from scriptnet.reading import geometry, read


def saved(image, kind="PNG", **options):
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return buffer.getvalue()


def only(source, **options):
    (scan,) = read(source, **options)
    assert not isinstance(scan, InputError), scan
    return scan


def ranged(clean, ink, paper, dtype):
    return (ink + np.asarray(clean) / 255 * (paper - ink)).astype(dtype)


MODES = {
    "PNG": ("1", "L", "P", "LA", "RGB", "RGBA"),
    "JPEG": ("L", "RGB", "CMYK"),
    "TIFF": ("1", "L", "P", "RGB", "RGBA", "CMYK", "YCbCr", "I", "F"),
    "BMP": ("1", "P", "RGB"),
    "GIF": ("L", "P"),
    "WEBP": ("RGB",),
    "AVIF": ("RGB",),
    "JPEG2000": ("L", "RGB"),
    "PPM": ("1", "L", "RGB"),
}


@pytest.mark.parametrize(("kind", "mode"), [(kind, mode) for kind in MODES for mode in MODES[kind]])
def test_every_format_and_mode_gives_the_clean_page(clean, likeness, kind, mode):
    assert likeness(only(saved(clean.convert(mode, dither=Image.Dither.NONE), kind)).grey) > 0.95


@pytest.mark.parametrize("compression", ["group3", "group4", "packbits", "tiff_lzw", "tiff_adobe_deflate"])
def test_compressed_tiffs_from_a_file(clean, likeness, tmp_path, compression):
    clean.convert("1", dither=Image.Dither.NONE).save(tmp_path / "a.tif", compression=compression)
    assert likeness(only(tmp_path / "a.tif").grey) > 0.95


def test_heic(clean, likeness):
    heif = pytest.importorskip("pillow_heif")
    buffer = io.BytesIO()
    heif.from_pillow(clean.convert("RGB")).save(buffer)
    assert likeness(only(buffer.getvalue()).grey) > 0.95


def test_heic_without_its_extra_names_the_install_command(monkeypatch):
    monkeypatch.setattr("scriptnet.errors.find_spec", lambda _: None)
    (error,) = read(b"\0\0\0\x18ftypheic\0\0\0\0mif1heic")
    assert error.code == "unsupported"
    assert "pip install" in str(error)


@pytest.mark.parametrize(("ink", "paper"), [(0, 65535), (0, 255), (100, 1023), (200, 4000), (30000, 31000)])
@pytest.mark.parametrize("suffix", [".png", ".tif", ".pnm", ".jp2"])
@pytest.mark.parametrize("channels", [1, 3])
def test_sixteen_bits_in_any_part_of_the_range(clean, likeness, ink, paper, suffix, channels):
    pixels = np.dstack([ranged(clean, ink, paper, np.uint16)] * channels)
    lossless = [cv2.IMWRITE_JPEG2000_COMPRESSION_X1000, 1000] if suffix == ".jp2" else []
    assert likeness(only(cv2.imencode(suffix, pixels, lossless)[1].tobytes()).grey) > 0.99


def test_a_hot_pixel_does_not_set_the_range(clean, likeness):
    pixels = ranged(clean, 100, 1000, np.uint16)
    pixels[0, 0] = 65535
    assert likeness(only(pixels).grey) > 0.99


def test_the_noise_of_a_blank_deep_page_is_not_stretched_into_ink():
    grey = only(np.random.default_rng(0).normal(50000, 200, (400, 400)).astype(np.uint16)).grey
    assert grey.min() > 200


@pytest.mark.parametrize("colour", [0, 255, 120])
def test_ink_in_the_alpha_channel_alone(clean, likeness, colour):
    image = Image.new("RGB", clean.size, (colour,) * 3)
    image.putalpha(ImageOps.invert(clean))
    assert likeness(only(saved(image)).grey) > 0.99


def test_ink_in_both_colour_and_alpha_keeps_its_weight(clean):
    assert np.array_equal(only(Image.merge("LA", (clean, ImageOps.invert(clean)))).grey, clean)


def test_a_transparent_margin_is_paper_whatever_it_hides(clean, likeness):
    pixels = np.dstack([np.asarray(clean), np.full(clean.size[::-1], 255, np.uint8)])
    pixels[:, :20] = 0
    assert likeness(only(saved(Image.fromarray(pixels))).grey) > 0.99


def test_a_palette_whose_transparent_colour_is_black(clean, likeness):
    image = Image.fromarray((np.asarray(clean) < 128).astype(np.uint8))
    image.putpalette([0, 0, 0, 0, 0, 0])
    assert likeness(only(saved(image, transparency=0)).grey) > 0.95


@pytest.mark.parametrize(
    ("ink", "paper"),
    [("navy", "wheat"), ("yellow", "white"), ((220, 0, 0), (0, 112, 0)), ((0, 130, 255), (255, 50, 0))],
)
@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_coloured_ink_and_paper_even_of_equal_lightness(clean, likeness, ink, paper, kind):
    assert likeness(only(saved(ImageOps.colorize(clean, ink, paper), kind, quality=95)).grey) > 0.85


def test_highlighter_stays_light(clean):
    assert np.median(only(ImageOps.colorize(clean, "black", "yellow")).grey) > 200


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "WEBP"])
def test_exif_orientation_is_applied_once(clean, likeness, tmp_path, kind, orientation):
    exif = Image.Exif()
    exif[274] = orientation
    shown = clean.copy()
    shown.info["exif"] = exif.tobytes()
    shown = ImageOps.exif_transpose(shown)
    path = tmp_path / "photo"
    clean.save(path, kind, exif=exif)
    with Image.open(io.BytesIO(path.read_bytes())) as opened:
        for scan in only(path), only(opened):
            assert (scan.width, scan.height) == shown.size
            assert likeness(scan.grey, shown) > 0.95
    assert only(path).exif_orientation == orientation


def test_a_turned_tiff_of_deep_colour(clean, likeness):
    tifffile = pytest.importorskip("tifffile")
    buffer, pixels = io.BytesIO(), np.dstack([np.rot90(ranged(clean, 0, 900, np.uint16))] * 3)
    tifffile.imwrite(buffer, pixels, photometric="rgb", extratags=[(274, "H", 1, 6)])
    scan = only(buffer.getvalue())
    assert (scan.width, scan.height) == clean.size
    assert likeness(scan.grey) > 0.99


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


@pytest.mark.parametrize(
    ("kind", "start"),
    [(b"zTXt", b"a\0\0"), (b"iCCP", b"a\0\0"), (b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0")],
)
@pytest.mark.parametrize("place", [33, -12])  # before and after the pixels
def test_long_metadata_is_skipped_and_the_orientation_kept(clean, kind, start, place):
    turn = chunk(b"iTXt", b'XML:com.adobe.xmp\0\0\0\0\0<a tiff:Orientation="6"/>')
    data = saved(clean.rotate(90, expand=True))
    data = data[:place] + chunk(kind, start + zlib.compress(b"x" * 1_500_000)) + turn + data[place:]
    assert np.array_equal(only(data).grey, clean)


def test_a_deep_pngs_transparent_level_is_paper(clean, likeness):
    pixels = np.where(np.asarray(clean) < 128, 3000, 0).astype(np.uint16)
    assert likeness(only(saved(Image.fromarray(pixels), transparency=0)).grey) > 0.95


def test_broken_exif_does_not_cost_the_photo(clean, likeness):
    assert likeness(only(saved(clean, "JPEG", exif=b"Exif\0\0rubbish here")).grey) > 0.95


@pytest.mark.parametrize(
    "unit",
    [
        {"dpi": (204, 102)},
        {"dpi": (600, 300)},
        {"x_resolution": 80, "y_resolution": 40, "resolution_unit": 3},
    ],
)
def test_a_fax_gets_square_pixels_and_keeps_its_stated_size(clean, likeness, unit):
    scan = only(saved(clean.resize((560, 140)), "TIFF", **unit))
    assert (scan.width, scan.height) == (560, 140)
    assert likeness(scan.grey) > 0.9


@pytest.mark.parametrize("dpi", [(0, 0), (1, 2), (300, 1), (72, 300), (200, 100), (9600, 9600)])
def test_false_resolutions_change_nothing(clean, dpi):
    assert np.array_equal(only(saved(clean, dpi=dpi)).grey, clean)


def test_a_page_over_the_working_size_is_reduced(clean, monkeypatch):
    monkeypatch.setattr(geometry, "WORKING_PIXELS", 50_000)
    for kind in ("PNG", "JPEG"):
        scan = only(saved(clean, kind))
        assert (scan.width, scan.height, scan.grey.shape) == (560, 280, (140, 280))


def test_our_limit_replaces_pillows_without_changing_it(clean, likeness, monkeypatch):
    data = saved(clean, "TIFF", compression="tiff_lzw")
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    assert likeness(only(data).grey) > 0.99
    assert Image.MAX_IMAGE_PIXELS == 100


@pytest.mark.parametrize(
    ("ink", "paper", "dtype"),
    [(0, 1, np.float32), (0, 255, np.int64), (-1, 1, np.float64), (0, 1.9, np.uint8)],
)
@pytest.mark.parametrize("channels", [1, 3])
def test_arrays_of_any_type(clean, likeness, ink, paper, dtype, channels):
    assert likeness(only(np.dstack([ranged(clean, ink, paper, dtype)] * channels)).grey) > 0.95


def test_files_of_every_sort_are_read_and_left_open(clean, tmp_path):
    data = saved(clean, "TIFF", compression="tiff_lzw")
    (tmp_path / "a.gz").write_bytes(gzip.compress(data))
    (tmp_path / "wrong.PDF").write_bytes(data)
    with gzip.open(tmp_path / "a.gz") as packed, (tmp_path / "wrong.PDF").open("rb") as plain:
        for file in (packed, plain, io.BytesIO(data)):
            assert np.array_equal(only(file).grey, clean)
            assert not file.closed


@pytest.mark.parametrize("source", [None, 3, [1, 2], io.StringIO("text")])
def test_other_objects_are_wrong_usage(source):
    with pytest.raises(UsageError, match="give a path"):
        only(source)


@pytest.mark.parametrize(
    ("kind", "options"),
    [("PNG", {}), ("PNG", {"save_all": True}), ("JPEG", {}), ("JPEG", {"progressive": True})],
)
@pytest.mark.parametrize("size", [(1, 1), (7, 301), (559, 280)])
def test_grey_decoded_in_place_is_pillows_own(clean, kind, options, size):
    image = clean.resize(size)
    data = saved(image, kind, append_images=[ImageOps.invert(image)] * ("save_all" in options), **options)
    assert np.array_equal(only(data).grey, Image.open(io.BytesIO(data)))


@pytest.mark.parametrize(
    ("kind", "ink", "paper", "marker"),
    [
        *((np.float32, 0, 1, marker) for marker in (-9999, 9999, np.inf, -np.inf, np.nan, -3.4e38, -1)),
        (np.float64, 0, 255, -1.7e308),
        (np.float16, 0, 1, np.inf),
        (np.int16, 0, 1023, -32768),
        (np.uint16, 0, 1023, 65535),
        (np.uint16, 30000, 31000, 0),
    ],
)
@pytest.mark.parametrize("place", [np.s_[:1], np.s_[-3:], np.s_[:, :2]])
def test_no_data_values_do_not_set_the_range(clean, kind, ink, paper, marker, place):
    pixels = ranged(clean, ink, paper, kind)
    wanted = only(pixels).grey
    pixels[place] = marker
    tiff = cv2.imencode(".tif", pixels.astype(np.float32) if kind == np.float16 else pixels)[1].tobytes()
    for source in pixels, np.dstack([pixels] * 3), tiff:
        assert np.abs(only(source).grey.astype(int) - wanted)[3:-3, 3:].max() <= 8


def test_scattered_no_data_values_become_paper(clean, likeness):
    pixels = ranged(clean, 0, 1, np.float32)
    holes = np.random.default_rng(0).random(pixels.shape)
    pixels[holes < 0.01], pixels[holes > 0.99] = -9999, np.nan
    assert likeness(only(pixels).grey) > 0.95


@pytest.mark.parametrize(("ink", "paper"), [(0, 60000), (65535, 1000), (-32768, 30000), (-np.inf, 500)])
def test_ink_of_one_value_is_not_taken_for_missing_data(clean, ink, paper):
    inked = np.asarray(clean) < 128
    pixels = np.where(inked, ink, np.random.default_rng(0).normal(paper, 50, inked.shape))
    grey = only(pixels).grey
    assert abs(np.corrcoef(grey.ravel(), inked.ravel())[0, 1]) > 0.9
