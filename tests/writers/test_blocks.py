from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.writers.geometry import as_stored
from scriptnet.writers.transcript import ReadLine, ReadPage, ReadWord

etree = pytest.importorskip("lxml.etree")
SCHEMAS = {"page": "pagecontent.xsd", "alto": "alto-4-3.xsd"}


def line(text, left, top, width=80, **place):
    box = left, top, left + width, top + 20
    word = ReadWord(box=box, script="Latn", confidence=0.9, text=text, language="eng", text_confidence=0.5)
    return ReadLine(box=box, script="Latn", words=(word,), **place)


def page_of(*lines):
    return ReadPage(source="bill.png", width=600, height=400, script="Latn", lines=lines)


BILL = page_of(
    line("Shop", 10, 10),
    *(line(text, left, 50, block=1, row=0) for text, left in [("Item", 10), ("Count", 200), ("Price", 400)]),
    line("Green", 10, 80, block=1, row=1),
    line("tea", 10, 100, 40, block=1, row=1),
    line("2", 260, 80, 20, block=1, row=1),
    line("<&>", 440, 80, 40, block=1, row=1),
    line("Total", 10, 130, block=1, row=2),
    line("90", 485, 130, 30, block=1, row=2),
    line("Thanks", 10, 200, block=2),
)
TEXT = "Shop\n\nItem\tCount\tPrice\nGreen tea\t2\t<&>\nTotal\t\t90\n\nThanks\n"
WORDS = TEXT.split()


def parsed(document, name, page):
    root = etree.fromstring(document(name, page))
    if name in SCHEMAS:
        etree.XMLSchema(etree.parse(Path(__file__).with_name("schemas") / SCHEMAS[name])).assertValid(root)
    return root


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_row_is_one_line_however_the_page_is_turned_or_mirrored(orientation):
    assert as_stored(replace(BILL, exif_orientation=orientation)).text == TEXT


@given(
    st.lists(st.lists(st.integers(0, 3), min_size=4, max_size=4).filter(any), max_size=4), st.floats(-4, 4)
)
def test_each_cell_keeps_its_lines_and_its_column(heights, skew):
    heights = [[1] * 4, *heights]
    lines = [
        line(
            f"{column}", round(50 + 120 * column + skew * top / 57), round(top - skew * 2.1 * column), row=row
        )
        for row, cells in enumerate(heights)
        for column, count in enumerate(cells)
        for top in range(40 + 70 * row, 40 + 70 * row + 22 * count, 22)
    ]
    rows = ("\t".join(" ".join([f"{n}"] * count) for n, count in enumerate(cells)) for cells in heights)
    assert replace(page_of(*lines), skew=skew).text == "".join(row.rstrip("\t") + "\n" for row in rows)


def test_page_xml_has_a_table_in_its_reading_order(document):
    root = parsed(document, "page", BILL)
    (table,) = root.iter("{*}TableRegion")
    roles = [
        (int(role.get("rowIndex")), int(role.get("columnIndex"))) for role in table.iter("{*}TableCellRole")
    ]
    assert (table.get("rows"), table.get("columns")) == ("3", "3")
    assert roles == [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (2, 0), (2, 2)]
    assert root.find(".//{*}OrderedGroupIndexed").get("regionRef") == table.get("id")
    texts = {
        region.get("id"): region.findtext("{*}TextEquiv/{*}Unicode") for region in root.iter("{*}TextRegion")
    }
    order = sorted(root.iter("{*}RegionRefIndexed"), key=lambda reference: int(reference.get("index")))
    assert " ".join(texts[reference.get("regionRef")] for reference in order).split() == WORDS
    assert "Green\ntea" in texts.values()
    word = next(root.iter("{*}Word"))
    assert (word.get("language"), word.find("{*}TextEquiv").get("conf")) == ("English", "0.5")


def test_alto_has_a_block_for_each_cell_of_a_table(document):
    root = parsed(document, "alto", BILL)
    (table,) = root.iter("{*}ComposedBlock")
    assert (table.get("TYPE"), [len(cell) for cell in table]) == ("table", [1, 1, 1, 2, 1, 1, 1, 1])
    assert [word.get("CONTENT") for word in root.iter("{*}String")] == WORDS
    assert {(word.get("LANG"), word.get("WC")) for word in root.iter("{*}String")} == {("en-Latn", "0.5")}


def test_hocr_has_an_area_for_each_row_of_a_table(document):
    root = parsed(document, "hocr", BILL)
    (table,) = root.xpath("//*[@class='ocr_table']")
    assert [(row.get("lang"), len(row)) for row in table] == [("und-Latn", n) for n in (3, 3, 2)]
    assert "".join(root.find("{*}body").itertext()).split() == WORDS
    word = root.xpath("//*[@class='ocrx_word']")[0]
    assert word.get("lang") == "en-Latn" and word.get("title").endswith("; x_wconf 50; x_scriptconf 90")


@given(
    st.text(st.characters(exclude_categories=())),
    st.sampled_from([None, "chi_sim_vert", "ara+fas", "syr", "my own"]),
)
def test_any_text_in_any_language_is_valid(document, text, language):
    first = BILL.lines[0]
    page = page_of(replace(first, words=(replace(first.words[0], text=text, language=language),)))
    tag = {"chi_sim_vert": "zh", "ara+fas": "ar", "syr": "syr"}.get(language, "und")
    roots = {name: parsed(document, name, page) for name in ("page", "alto", "hocr")}
    string = roots["alto"].find(".//{*}String")
    assert string.get("LANG") == f"{tag}-Latn"
    assert string.get("CONTENT") == roots["page"].findtext(".//{*}Word//{*}Unicode")
    assert string.get("CONTENT") == text or not text.isprintable()


def test_vertical_lines_say_so_and_are_not_turned(document):
    page = page_of(line("a", 300, 10, vertical=True), line("b", 200, 10, vertical=True))
    region = parsed(document, "page", page).find(".//{*}TextRegion")
    assert (region.get("textLineOrder"), region.get("orientation")) == ("right-to-left", None)
    assert set(region.xpath(".//@readingDirection")) == {"top-to-bottom"}
    assert parsed(document, "alto", page).xpath("//@BASEDIRECTION | //@ROTATION") == ["ttb", "ttb"]
    assert parsed(document, "hocr", page).xpath("//@style") == ["writing-mode: vertical-rl"] * 2
