import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps

from scriptnet.results import Line, Page, Word
from scriptnet.scripts import SCRIPTS, iso_names

etree = pytest.importorskip("lxml.etree")
SCHEMAS = {"page": "pagecontent.xsd", "alto": "alto-4-3.xsd"}
ODD_NAMES = [
    "<b>&amp;]]>--><?x?>.png",
    "a\"b'; bbox 1 2 3 4 %3B.png",
    "two\nlines\r\tand\u2028more.png",
    "ಕನ್ನಡ {x}.png",
]

labels = {
    "script": st.sampled_from([*SCRIPTS, "Sinh", "Qaaa"]),
    "confidence": st.none() | st.floats(0, 1),
    "style": st.sampled_from([None, "print", "hand"]),
}
boxes = st.tuples(*[st.integers(0, 49)] * 2, *[st.integers(50, 100)] * 2)
words = st.lists(st.builds(Word, box=boxes, **labels), max_size=3).map(tuple)
turns = st.sampled_from([0, 90, 180, 270])
lines = st.lists(
    st.builds(
        Line,
        box=boxes,
        block=st.integers(0, 1),
        words=words,
        rotation=st.none() | turns,
        row=st.none() | st.integers(0, 1),
        vertical=st.booleans(),
        **labels,
    ),
    max_size=5,
)
pages = st.builds(
    Page,
    source=st.text(st.characters(exclude_categories=())),
    width=st.just(100),
    height=st.just(100),
    dpi=st.none() | st.floats(10, 1200),
    exif_orientation=st.integers(1, 8),
    rotation=turns,
    skew=st.floats(-15, 15),
    lines=lines.map(tuple),
    **labels,
)


@cache
def schema(name):
    path = Path(__file__).parent / "schemas" / SCHEMAS[name]
    return etree.XMLSchema(etree.parse(path, etree.XMLParser(no_network=True)))


def valid(name, data):
    root = etree.fromstring(data)
    schema(name).assertValid(root)
    return root


def values(root, tag, attribute):
    return [node.get(attribute) for node in root.iter(f"{{*}}{tag}")]


def properties(node):
    return dict(part.strip().split(" ", 1) for part in node.get("title").split(";"))


def by_class(root, kind):
    return root.xpath(f"//*[@class='{kind}']")


@given(pages)
def test_any_page_is_valid_page_xml(document, page):
    root = valid("page", document("page", page))
    assert len(values(root, "Word", "id")) == len(page.words)
    assert -180 < float(*values(root, "Page", "orientation")) <= 180


@given(st.lists(pages, min_size=1, max_size=3))
def test_any_pages_are_valid_alto(document, some):
    root = valid("alto", document("alto", *some))
    assert len(values(root, "TextLine", "ID")) == sum(len(page.lines) for page in some)


@given(st.lists(pages, max_size=3))
def test_any_pages_follow_the_hocr_specification(document, some):
    data = document("hocr", *some)
    for root in etree.fromstring(data), etree.fromstring(data, etree.HTMLParser()):
        assert len(root.xpath("//*[@name='ocr-system']")) == 1
        (capabilities,) = root.xpath("//*[@name='ocr-capabilities']/@content")
        assert {*root.xpath("//@class"), "ocrp_lang", "ocrp_dir"} <= set(capabilities.split())
        ids = root.xpath("//@id")
        assert len(ids) == len(set(ids))
        nesting = ["ocr_page", "ocr_carea", "ocr_par", "ocr_line", "ocrx_word"]
        for node in root.xpath("//*[@class]"):
            above = node.xpath("ancestor::*/@class[. != 'ocr_table']")
            assert above == nesting[: nesting.index(node.get("class").replace("table", "carea"))]
            found = properties(node)
            assert re.fullmatch(r"\d+ \d+ \d+ \d+", found["bbox"])
            standard = {"bbox", "image", "ppageno", "scan_res", "textangle"}
            assert all(key in standard or re.fullmatch("x_[a-z]+", key) for key in found)
        assert [int(properties(node)["ppageno"]) for node in by_class(root, "ocr_page")] == [
            *range(len(some))
        ]
        assert len(by_class(root, "ocrx_word")) == sum(len(page.words) for page in some)


def test_page_xml_gives_script_and_production_at_every_level(document, page):
    root = valid("page", document("page", replace(page, rotation=270, skew=-1.5)))
    both = ["Knda - Kannada", "Arab - Arabic"]
    assert values(root, "Page", "primaryScript") + values(root, "Page", "secondaryScript") == both
    assert values(root, "Page", "orientation") == ["-91.5"]
    for tag in "TextRegion", "TextLine":
        assert values(root, tag, "primaryScript") == both
        assert values(root, tag, "production") == ["printed", "handwritten-cursive"]
        assert values(root, tag, "readingDirection") == ["left-to-right", "right-to-left"]
    word = list(root.iter("{*}Word"))[1]
    assert word.get("primaryScript") == "Latn - Latin"
    assert word.get("custom") == "script {code:Latn; conf:0.62;}"
    assert values(word, "Coords", "points") == ["180,20 260,20 260,50 180,50"]


def test_the_names_of_scripts_are_the_page_schemas():
    tree = etree.parse(Path(__file__).parent / "schemas" / SCHEMAS["page"])
    allowed = tree.xpath("//*[@name='ScriptSimpleType']//@value")
    assert [*(f"{code} - {name}" for code, name in iso_names().items()), "other"] == allowed


@pytest.mark.parametrize(("code", "name"), [("Sinh", "Sinh - Sinhala"), ("Qaaa", "other")])
def test_page_xml_names_an_added_script(document, page, code, name):
    root = valid("page", document("page", replace(page, script=code)))
    assert values(root, "Page", "primaryScript") == [name]
    assert f"code:{code};" in values(root, "Page", "custom")[0]


def test_a_block_of_numerals_and_one_word_has_the_words_script(document, page):
    numerals = Word(box=(0, 0, 300, 20), script="Zyyy")
    line = Line(
        box=(0, 0, 400, 20), script="Taml", words=(numerals, Word(box=(350, 0, 400, 20), script="Taml"))
    )
    root = valid("page", document("page", replace(page, lines=(line,))))
    assert values(root, "TextRegion", "primaryScript") == ["Taml - Tamil"]


def test_alto_holds_several_pages(document, page):
    root = valid("alto", document("alto", page, replace(page, page=7, rotation=90)))
    assert root.findtext(".//{*}fileName") == "scans/a.tif"
    assert values(root, "Page", "PHYSICAL_IMG_NR") == ["1", "7"]
    assert values(root, "TextBlock", "ROTATION") == [None, None, "90.0", "90.0"]
    word = list(root.iter("{*}String"))[1]
    wanted = {"HPOS": "180", "VPOS": "20", "WIDTH": "80", "HEIGHT": "30", "LANG": "und-Latn", "WC": "0.62"}
    assert wanted.items() <= dict(word.attrib).items()


def test_hocr_gives_boxes_scripts_and_direction(document, page):
    root = etree.fromstring(document("hocr", replace(page, rotation=90, dpi=300.0)))
    word = by_class(root, "ocrx_word")[1]
    assert (word.get("lang"), properties(word)) == ("und-Latn", {"bbox": "180 20 260 50", "x_wconf": "62"})
    assert [line.get("dir") for line in by_class(root, "ocr_line")] == ["ltr", "rtl"]
    assert properties(by_class(root, "ocr_line")[0])["textangle"] == "90"
    assert properties(by_class(root, "ocr_page")[0])["scan_res"] == "300 300"


def test_a_latin_line_on_an_arabic_page_states_its_own_direction(document, page):
    lines = tuple(replace(line, block=0) for line in page.lines[::-1])
    page = replace(page, script="Arab", lines=lines)
    assert values(valid("page", document("page", page)), "TextLine", "readingDirection") == [
        "right-to-left",
        "left-to-right",
    ]
    assert values(valid("alto", document("alto", page)), "TextLine", "BASEDIRECTION") == ["rtl", "ltr"]


@pytest.mark.parametrize(("page_turn", "line_turn"), [(0, 90), (90, 0), (180, 90)])
def test_a_turned_line_states_its_own_turn(document, troubled, page_turn, line_turn):
    *level, note = troubled.lines
    page = replace(troubled, rotation=page_turn, lines=(*level, replace(note, rotation=line_turn)))
    wanted = [page_turn, page_turn, line_turn]
    root = valid("page", document("page", page))
    assert values(root, "TextRegion", "orientation") == [None, None, f"{line_turn}.0"]
    assert values(root, "TextRegion", "readingDirection")[2] == "right-to-left"
    assert values(root, "Word", "custom")[-1] == "script {code:Zzzz; conf:0.95; other:Hebr;}"
    root = valid("alto", document("alto", page))
    assert [float(angle or 0) for angle in values(root, "TextBlock", "ROTATION")] == wanted
    root = etree.fromstring(document("hocr", page))
    assert [int(properties(line).get("textangle", 0)) for line in by_class(root, "ocr_line")] == wanted


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("rotation", [0, 90, 180])
def test_boxes_and_turns_are_those_of_the_stored_pixels(document, orientation, rotation):
    stored = Image.new("L", (60, 40))
    stored.paste(255, (5, 8, 25, 14))
    stored.getexif()[274] = orientation
    shown = ImageOps.exif_transpose(stored)
    line = Line(box=shown.getbbox(), script="Latn", words=(Word(box=shown.getbbox(), script="Latn"),))
    facts = {"source": "a.jpg", "script": "Latn", "exif_orientation": orientation, "rotation": rotation}
    page = Page(width=shown.width, height=shown.height, lines=(line,), **facts)

    root = valid("page", document("page", page))
    assert values(root, "Page", "imageWidth") + values(root, "Page", "imageHeight") == ["60", "40"]
    assert values(root, "Coords", "points") == ["5,8 25,8 25,14 5,14"] * 3
    turn = round(float(*values(root, "Page", "orientation"))) % 360
    upright = np.asarray(shown.rotate(-rotation, expand=True))
    mirror = -1 if orientation in (2, 4, 5, 7) else 1
    assert np.array_equal(np.asarray(stored.rotate(-turn, expand=True))[:, ::mirror], upright)

    root = valid("alto", document("alto", page))
    assert [values(root, "String", key)[0] for key in ("HPOS", "VPOS", "WIDTH")] == ["5", "8", "20"]
    assert (values(root, "Page", "WIDTH"), float(values(root, "TextBlock", "ROTATION")[0] or 0) % 360) == (
        ["60"],
        turn,
    )
    root = etree.fromstring(document("hocr", page))
    found = properties(*by_class(root, "ocr_line"))
    assert (found["bbox"], int(found.get("textangle", 0))) == ("5 8 25 14", turn)
    assert properties(*by_class(root, "ocr_page"))["bbox"] == "0 0 60 40"
    assert f"Rotate: {turn}\n" in document("osd", page).decode()


@pytest.mark.parametrize("name", ["scan%201.png", "100% of a&b's #1?.png", "C:\\scans\\ಕ.png"])
def test_hocr_gives_the_real_name(document, page, name):
    root = etree.fromstring(document("hocr", replace(page, source=name)))
    assert properties(*by_class(root, "ocr_page"))["image"] == f'"{name}"'


@pytest.mark.parametrize(
    ("source", "shown"), [*zip(ODD_NAMES, ODD_NAMES, strict=True), ("a\x01\udcff\ud800", r"a\x01\xff\ud800")]
)
def test_odd_file_names_stay_text(document, page, source, shown):
    page = replace(page, source=source)
    assert values(valid("page", document("page", page)), "Page", "imageFilename") == [shown]
    assert valid("alto", document("alto", page)).findtext(".//{*}fileName") == shown
    found = properties(*by_class(etree.fromstring(document("hocr", page)), "ocr_page"))
    assert (unquote(found["image"]), found["bbox"]) == (f'"{shown}"', "0 0 400 200")


def test_a_further_script_is_named_beside_its_code_of_zzzz(document, troubled):
    page = replace(troubled, script="Zzzz", other="Hebr")
    assert "other:Hebr;" in values(valid("page", document("page", page)), "Word", "custom")[-1]
    root = valid("alto", document("alto", page))
    assert values(root, "String", "LANG")[-1] == "und-Zzzz"
    named = [note for note in root.iter(etree.PI) if note.get("other") == "Hebr"]
    assert [etree.QName(note.getparent()).localname for note in named] == ["Page", "String"]
    word = by_class(etree.fromstring(document("hocr", page)), "ocrx_word")[-1]
    assert (word.get("lang"), properties(word)["x_otherscript"]) == ("und-Zzzz", "Hebr")
