"""A PDF page is read as a viewer shows it, and finely enough for all its text."""

import io
import zlib

import numpy as np
import pikepdf
import pytest
from PIL import ImageOps

from scriptnet.reading import read

FONT = "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>"
TYPE = "BT /F 10 Tf 9 20 Td (HHH) Tj ET"
SMALL = (100, 50)


def saved(image, kind, **options):
    image.save(buffer := io.BytesIO(), kind, **options)
    return buffer.getvalue()


def codes(data):
    return [getattr(outcome, "code", "read") for outcome in read(data)]


def ink_rows(scan):
    return np.count_nonzero(scan.grey.min(axis=1) < 128)


def pdf(content, size=(612, 792), page="", objects=(), catalogue="", resources=""):
    """One page, with no cross-reference table: PDFium rebuilds it."""
    parts = [
        f"<</Type/Catalog/Pages 2 0 R{catalogue}>>".encode(),
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {size[0]} {size[1]}]/Contents 4 0 R{page}"
        f"/Resources<<{FONT}{resources}/XObject<</X 5 0 R>>>>>>".encode(),
        stream("", content.encode()),
        *objects,
    ]
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % (number, part) for number, part in enumerate(parts, 1))
    return b"%PDF-1.4\n" + body + b"trailer<</Root 1 0 R/Size 9>>\n%%EOF\n"


def stream(keys, data):
    return b"<<%b/Length %d>>stream\n%b\nendstream" % (keys.encode(), len(data), data)


def picture(size, data, codec="FlateDecode", more=""):
    keys = f"/Subtype/Image/Width {size[0]}/Height {size[1]}/ColorSpace/DeviceGray/BitsPerComponent 8"
    return stream(f"{keys}/Filter/{codec}{more}", data)


def packed(image, more=""):
    return picture(image.size, zlib.compress(image.tobytes()), more=more)


def dot(level, more=""):
    return picture((1, 1), zlib.compress(bytes([level])), more=more)


@pytest.mark.parametrize("dpi", [10, 72, 300, 2400])
def test_a_scanned_pdf_is_rendered_at_its_own_pixels(clean, likeness, dpi):
    (scan,) = read(saved(clean, "PDF", resolution=dpi))
    assert scan.dpi == pytest.approx(dpi, rel=0.001)
    assert likeness(scan.grey) > 0.99


def test_a_scan_within_a_form_under_hidden_text(clean, likeness):
    form = stream("/Subtype/Form/BBox[0 0 1 1]/Resources<</XObject<</Y 6 0 R>>>>", b"/Y Do")
    objects = [form, picture(clean.size, zlib.compress(clean.tobytes()))]
    (scan,) = read(pdf("q 280 0 0 140 0 0 cm /X Do Q BT 3 Tr /F 2 Tf (read) Tj ET", (280, 140), "", objects))
    assert scan.dpi == 144
    assert likeness(scan.grey) > 0.99


@pytest.mark.parametrize("scale", [0.05, 1, 40])
def test_type_gets_the_same_pixels_on_tiny_and_poster_pages(scale):
    (scan,) = read(
        pdf(f"{scale} 0 0 {scale} 0 0 cm BT /F 10 Tf 9 20 Td (HHH) Tj ET", (100 * scale, 50 * scale))
    )
    assert 24 <= np.count_nonzero(scan.grey.min(axis=1) < 128) <= 36


def test_a_turned_pdf_page_is_as_a_viewer_shows_it():
    (scan,) = read(pdf("BT /F 10 Tf 9 20 Td (HHH) Tj ET", (100, 50), "/Rotate 90"))
    assert scan.height == pytest.approx(2 * scan.width, abs=2)


def test_a_pdf_whose_image_is_broken_does_not_pass_for_blank():
    assert codes(pdf("")) == ["read"]
    broken = picture((90, 90), b"not a JPEG", "DCTDecode")
    assert codes(pdf("612 0 0 792 0 0 cm /X Do", objects=[broken])) == ["corrupt"]


@pytest.mark.parametrize("tint", ["", "100 0 0 50 0 0 cm /X Do"])
@pytest.mark.parametrize(
    ("kind", "catalogue"),
    [
        ("/Subtype/Widget/FT/Tx/T(a)/V(HHH)/AP<</N 7 0 R>>", "/AcroForm<</Fields[6 0 R]>>"),
        (
            "/Subtype/Widget/FT/Tx/T(a)/V(HHH)",
            f"/AcroForm<</Fields[6 0 R]/NeedAppearances true/DR<<{FONT}>>>>",
        ),
        ("/Subtype/Widget/FT/Tx/T(a)/V(HHH)/AP<</N 7 0 R>>", ""),
        ("/Subtype/FreeText/AP<</N 7 0 R>>", ""),
        ("/Subtype/Stamp/AP<</N 7 0 R>>", ""),
    ],
)
def test_fields_and_annotations_are_drawn_as_large_as_type(tint, kind, catalogue):
    note = f"<</Type/Annot/Rect[0 0 100 50]/F 4/DA(/F 10 Tf 0 g){kind}>>".encode()
    look = stream(f"/Subtype/Form/BBox[0 0 100 50]/Resources<<{FONT}>>", TYPE.encode())
    (scan,) = read(pdf(tint, SMALL, "/Annots[6 0 R]", [dot(240), note, look], catalogue))
    assert 24 <= ink_rows(scan) <= 36
    assert np.median(scan.grey) == (240 if tint else 255)


def test_a_scan_in_a_stamp_is_rendered_at_its_own_pixels(clean, likeness):
    note = b"<</Type/Annot/Subtype/Stamp/Rect[0 0 280 140]/AP<</N 7 0 R>>>>"
    look = stream("/Subtype/Form/BBox[0 0 1 1]/Resources<</XObject<</X 5 0 R>>>>", b"/X Do")
    (scan,) = read(pdf("", (280, 140), "/Annots[6 0 R]", [packed(clean), note, look]))
    assert likeness(scan.grey) > 0.99


@pytest.mark.parametrize("entry", ["SMask", "Mask"])
def test_ink_in_a_mask_is_rendered_at_the_masks_pixels(clean, likeness, entry):
    bits = zlib.compress(clean.point(lambda level: 255 * (level > 127)).convert("1").tobytes())
    stencil = stream("/Subtype/Image/Width 560/Height 280/ImageMask true/Filter/FlateDecode", bits)
    mask = stencil if entry == "Mask" else packed(ImageOps.invert(clean))
    (scan,) = read(pdf("280 0 0 140 0 0 cm /X Do", (280, 140), "", [dot(0, f"/{entry} 6 0 R"), mask]))
    assert scan.dpi == 144
    assert likeness(scan.grey) > 0.95


def test_ink_painted_through_the_pages_own_soft_mask(clean, likeness):
    keys = (
        "/Subtype/Form/BBox[0 0 1 1]/Group<</S/Transparency/CS/DeviceGray>>/Resources<</XObject<</Y 7 0 R>>>>"
    )
    objects = [dot(0), stream(keys, b"/Y Do"), packed(ImageOps.invert(clean))]
    state = "/ExtGState<</G<</SMask<</S/Luminosity/G 6 0 R>>>>>>"
    (scan,) = read(pdf("280 0 0 140 0 0 cm /G gs /X Do", (280, 140), "", objects, resources=state))
    assert likeness(scan.grey, clean.resize((scan.width, scan.height))) > 0.95


@pytest.mark.parametrize(("unit", "dpi"), [("2", 72), ("0.5", 288), ("0", 144), ("(x)", 144)])
@pytest.mark.parametrize("hidden", [False, True])
def test_dpi_is_of_the_true_size(clean, unit, dpi, hidden):
    data = pdf("280 0 0 140 0 0 cm /X Do", (280, 140), f"/UserUnit {unit}", [packed(clean)])
    if hidden:
        with pikepdf.open(io.BytesIO(data)) as document:
            streams, lock = pikepdf.ObjectStreamMode.generate, pikepdf.Encryption(user="", owner="owner")
            document.save(buffer := io.BytesIO(), object_stream_mode=streams, encryption=lock)
        data = buffer.getvalue()
    (scan,) = read(data)
    assert (scan.width, scan.dpi) == (560, dpi)


@pytest.mark.parametrize("ground", ["", "q 400 0 0 200 0 0 cm /T Do Q"])
def test_a_pasted_scan_keeps_its_pixels_beside_large_type(clean, ground):
    content = f"{ground} q 80 0 0 40 0 0 cm /X Do Q BT /F 60 Tf 9 99 Td (HHH) Tj ET"
    data = pdf(content, (400, 200), "", [packed(clean), dot(240)]).replace(b"/X 5 0 R", b"/X 5 0 R/T 6 0 R")
    assert [scan.dpi for scan in read(data)] == [72 * 560 / 80]


def test_a_little_small_print_stays_legible_under_much_large_type():
    large = f"BT /F 40 Tf 0 50 Td ({'H' * 99}) Tj ET "
    (scan,) = read(pdf(large + "BT /F 4 Tf 9 9 Td (HHH) Tj ET", (200, 100)))
    assert np.count_nonzero(scan.grey[scan.height * 3 // 4 :].min(axis=1) < 128) >= 14


def test_outlines_stay_legible_beside_large_type():
    (scan,) = read(pdf("BT /F 200 Tf 9 99 Td (H) Tj ET 9 9 2 6 re f"))
    assert scan.dpi == 150


@pytest.fixture(scope="module")
def images(clean):
    """Sound data for each filter."""
    return {
        "DCTDecode": saved(clean, "JPEG"),
        "JPXDecode": saved(clean, "JPEG2000"),
        "FlateDecode": zlib.compress(clean.tobytes()),
    }


@pytest.mark.parametrize("turn", [0, 90])
@pytest.mark.parametrize(
    ("codec", "kept"),
    [("DCTDecode", 0), ("DCTDecode", 0.5), ("FlateDecode", 0), ("FlateDecode", 0.5), ("JPXDecode", 0)],
)
def test_an_image_that_is_lost_beside_type_gives_a_warning_with_its_place(clean, images, codec, kept, turn):
    content = f"{TYPE} 50 0 0 25 50 25 cm /X Do"
    data = images[codec][: int(kept * len(images[codec]))] or bytes(500)
    (scan,) = read(pdf(content, SMALL, f"/Rotate {turn}", [picture(clean.size, data, codec)]))
    (warning,) = scan.warnings
    place = np.divide(warning.box, (scan.width, scan.height) * 2)
    assert warning.code == "undrawn-image"
    assert place == pytest.approx([0.5, 0.5, 1, 1] if turn else [0.5, 0, 1, 0.5], abs=0.01)


@pytest.mark.parametrize("codec", ["DCTDecode", "JPXDecode", "FlateDecode"])
def test_sound_images_give_no_warning_whatever_follows_their_data(clean, images, codec):
    data = images[codec][: -4 if codec == "FlateDecode" else None] + b"\xff\xda" * (codec != "JPXDecode")
    (scan,) = read(pdf(f"{TYPE} 50 0 0 25 50 25 cm /X Do", SMALL, "", [picture(clean.size, data, codec)]))
    assert scan.warnings == ()


def test_a_huge_image_or_mask_is_refused_by_its_header_alone():
    huge = picture((60000, 60000), b"")
    for objects in [huge], [dot(0, "/SMask 6 0 R"), huge]:
        assert codes(pdf("612 0 0 792 0 0 cm /X Do", objects=objects)) == ["too-large"]


def test_a_sound_pdf_is_read_without_a_warning(caplog):
    image = picture((2, 2), b"00ff00ff>", "ASCIIHexDecode")
    assert codes(pdf(f"{TYPE} 50 0 0 20 40 5 cm /X Do", SMALL, objects=[image])) == ["read"]
    assert not caplog.records
