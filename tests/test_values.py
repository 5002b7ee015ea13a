import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet import InputError, MissingDependencyError, Page, UsageError, scripts
from scriptnet.arrays import quantile
from scriptnet.errors import require
from scriptnet.languages import tesseract_name
from scriptnet.textfiles import read_text

# As version 1 wrote it. Later releases must still open this very text.
RECORD = """{"schema": 1, "source": "a.pdf", "page": 2, "width": 1404, "height": 2253, "dpi": 300.0,
"rotation": 90, "rotation_confidence": 0.99, "skew": -0.4, "script": "Knda", "confidence": 0.999,
"style": "print", "shares": {"Knda": 1.0}, "lines": [{"box": [76, 159, 1306, 204], "script": "Knda",
"confidence": 0.998, "style": "print", "block": 0, "words": [{"box": [76, 161, 230, 203], "script": "Knda",
"confidence": null, "style": null}]}]}"""


def test_a_stored_record_opens_whole():
    page = Page.from_dict(json.loads(RECORD))
    assert page.words[0].box == (76, 161, 230, 203)
    assert page.to_dict() == json.loads(RECORD)


@pytest.mark.parametrize("change", [{"schema": 2}, {"lines": [{}]}, {"lines": None}])
def test_a_newer_or_broken_record_is_refused(change):
    with pytest.raises(InputError):
        Page.from_dict(json.loads(RECORD) | change)


@pytest.mark.parametrize(
    ("name", "code"),
    [("kannada", "Knda"), ("Odia", "Orya"), ("ORIYA", "Orya"), ("hindi", "Deva"), ("english", "Latn"),
     ("Urdu", "Arab"), ("punjabi", "Guru"), (" taml ", "Taml")],
)  # fmt: skip
def test_names_and_languages_give_codes(name, code):
    assert scripts.resolve(name) == scripts.resolve_or_new(name) == code


def test_a_model_adds_its_own_names():
    assert scripts.resolve_all("temple,Latn,QAAA", {"Qaaa": "Temple"}) == ("Qaaa", "Latn")
    with pytest.raises(UsageError, match="temple"):
        scripts.resolve("temple")


@pytest.mark.parametrize(
    ("code", "name"), [("Sinh", "Sinhala"), ("Shrd", "Sharada"), ("Latf", "Latin (Fraktur variant)")]
)
def test_an_added_script_is_shown_and_asked_for_by_its_name(code, name):
    assert scripts.describe(code).name == name
    assert [scripts.resolve(asked, {code: code}) for asked in (name.upper(), "latin")] == [code, "Latn"]


def test_a_missing_extra_names_the_install_command():
    with pytest.raises(MissingDependencyError, match=r'pip install .*"pyyaml>=6".* "torch>=') as raised:
        require("train", "json", "no_such_module")
    assert "scriptnet" not in str(raised.value).partition("pip install")[2]


@given(
    lines=st.lists(st.text("aಕ é:", max_size=8), min_size=1, max_size=4),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_text_reads_the_same_however_it_was_saved(tmp_path_factory, lines, encoding, ending):
    path = tmp_path_factory.getbasetemp() / "saved.txt"
    path.write_bytes(ending.join(lines).encode(encoding))
    assert read_text(path) == "\n".join(lines)


def test_a_legacy_code_page_is_named_not_guessed(tmp_path):
    (tmp_path / "old.txt").write_bytes("a\ncafé".encode("cp1252"))
    with pytest.raises(UsageError, match=r"old\.txt, line 2"):
        read_text(tmp_path / "old.txt")


@given(st.lists(st.integers(0, 255), min_size=1, max_size=30), st.floats(0, 1))
def test_the_quick_quantile_is_numpys(values, share):
    assert quantile(np.array(values, np.uint8), share) == pytest.approx(np.quantile(values, share))


@pytest.mark.parametrize(
    ("names", "codes"),
    [
        ("kn,hi", "Knda Deva"),
        ("kan+eng", "Knda Latn"),
        ("MAR, ur, Tamil", "Deva Arab Taml"),
        ("hi-IN,en_GB,pa-Arab,srp_latn", "Deva Latn Arab"),
        ("script/Devanagari,script/Fraktur,script/HanS_vert,script/Oriya", "Deva Latn Hani Orya"),
        ("chi_tra_vert,zh-Hant,jpn_vert,deu_frak,kat_old", "Hani Jpan Latn Geor"),
    ],
)
def test_languages_by_iso_639_code_or_tesseracts_name(names, codes):
    assert scripts.resolve_all(names) == tuple(codes.split())


def test_each_scripts_own_language_leads_back_to_it():
    named = [script for script in scripts.SCRIPTS.values() if script.ocr_language]
    assert [scripts.resolve(script.ocr_language) for script in named] == [script.code for script in named]
    assert [tesseract_name(name) for name in ("mr", "Marathi", "my_model")] == ["mar", "mar", "my_model"]
