from dataclasses import replace

import pytest


def test_the_six_fields(document, page):
    page = replace(page, page=3, rotation=90, rotation_confidence=1.0)
    assert document("osd", page).decode().splitlines() == [
        "Page number: 2",
        "Orientation in degrees: 270",
        "Rotate: 90",
        "Orientation confidence: 40.00",
        "Script: Kannada",
        "Script confidence: 15.10",
    ]


@pytest.mark.parametrize(
    ("code", "name"),
    [("Orya", "Oriya"), ("Zyyy", "Common"), ("Zzzz", "Unknown"), ("Sinh", "Sinhala"), ("Mymr", "Myanmar")],
)
def test_pytesseract_reads_every_field(document, page, code, name):
    parser = pytest.importorskip("pytesseract.pytesseract")
    text = document("osd", replace(page, script=code, confidence=None, rotation=180)).decode()
    assert parser.osd_to_dict(text) == {
        "page_num": 0,
        "orientation": 180,
        "rotate": 180,
        "orientation_conf": 0,
        "script": name,
        "script_conf": 0,
    }


def test_a_blank_page_is_sure_of_nothing(document, page):
    text = document("osd", replace(page, script="Zxxx", confidence=1.0, rotation_confidence=1.0)).decode()
    assert text.endswith("Orientation confidence: 0.00\nScript: Unknown\nScript confidence: 0.00\n")
