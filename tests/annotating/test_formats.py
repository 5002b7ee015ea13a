import re
from pathlib import Path

import pytest
from annotating.layouts import SCRIPTS, WORD_SCRIPTS, alto, hocr, page
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.annotating import tags
from scriptnet.annotating.markup import Markup
from scriptnet.errors import InputError

etree = pytest.importorskip("lxml.etree")


def assert_valid(text, schema):
    path = Path(__file__).parents[1] / "writers" / "schemas" / schema
    etree.XMLSchema(etree.parse(path)).assertValid(etree.fromstring(text.encode()))


def test_page_gains_scripts_and_keeps_every_other_byte(annotate):
    done = annotate(page())
    assert re.findall(r"<pc:Word id[^>]*primaryScript='(\w+)", done) == WORD_SCRIPTS
    assert re.findall(r'<pc:TextLine[^>]*primaryScript="(\w+)', done) == SCRIPTS
    assert re.search('<pc:TextRegion id="r" primaryScript="[^"]+" secondaryScript', done)
    assert re.sub(r""" \w+aryScript=["'][^"']+["']""", "", done) == page()
    assert_valid(done, "pagecontent.xsd")


def test_page_of_2013_uses_custom_and_its_own_names(annotate):
    done = annotate(
        page(2013).replace('<pc:TextLine  id="l0"', "</pc:TextRegion><pc:TextRegion><pc:TextLine")
    )
    assert re.findall(r"readingOrder \{index:\d;\} script \{code:(\w+); conf:", done) == SCRIPTS
    assert re.findall(r"<pc:Word id[^>]*code:(\w+)", done) == WORD_SCRIPTS
    named = re.findall(r"<pc:(\w+)[^>]*primaryScript=.(\w+)", done)
    assert {tag for tag, _ in named} == {"TextRegion"}
    assert {name for _, name in named} <= {"Devangari", "Latin", "other"}


def test_a_named_script_is_replaced_unless_it_says_more_or_is_to_be_kept(annotate):
    layout = page(words=False).replace('id="l0"', 'id="l0" primaryScript="Taml - Tamil"')
    layout = layout.replace('id="l1"', 'id="l1" primaryScript="Latf - Latin (Fraktur variant)"')
    for keep, first in ((False, "Deva"), (True, "Taml")):
        found = re.findall(r'<pc:TextLine[^>]*primaryScript="(\w+)', annotate(layout, keep=keep))
        assert found == [first, "Latf", "Knda"]


@pytest.mark.parametrize("version", [2, 3, 4])
def test_alto_gains_language_tags(annotate, version):
    done = annotate(alto(version))
    assert re.findall(r'CONTENT="a > b" LANG="und-(\w+)"/>', done) == WORD_SCRIPTS
    assert re.sub(r' LANG="[\w-]+"', "", done) == alto(version)
    if version == 4:
        assert_valid(done, "alto-4-3.xsd")


@pytest.mark.parametrize("styles", ["", "<Styles/>", '<Styles><TextStyle ID="t" FONTSIZE="9"/></Styles>'])
def test_alto_without_lang_refers_to_styles(annotate, styles):
    root = 'xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:schemaLocation="x alto-v2.0.xsd"'
    done = annotate(alto(2, root=root).replace("<Layout>", styles + "<Layout>"))
    assert re.findall(r'<String[^/]*STYLEREFS="script-(\w+)"', done) == WORD_SCRIPTS
    assert "LANG" not in done and ' language="und-' in done
    assert sorted(re.findall(r'<ParagraphStyle ID="script-(\w+)"', done)) == sorted(SCRIPTS)
    assert_valid(done.replace("ns-v2", "ns-v4"), "alto-4-3.xsd")  # styles are the same in both


@pytest.mark.parametrize("plain", [False, True], ids=["xhtml", "html"])
def test_hocr_words_keep_the_language_that_they_inherited(annotate, plain):
    layout = hocr()
    if plain:
        layout = layout[layout.index("<html") :].replace('"a"/>', "a>").replace("</p>", "<br>")
        layout = layout.replace("lang='hi-IN'", "LANG=hi-IN")
    done = annotate(layout)
    assert re.findall(r"ocrx_word[^>]*lang='hi-(\w+)-IN'", done) == WORD_SCRIPTS
    without = re.compile(r" lang='?[\w-]+'?", re.I)
    assert without.sub("", done) == without.sub("", layout)


@pytest.mark.parametrize(
    ("old", "script", "new"),
    [
        ("", "Deva", "und-Deva"),
        ("hin", "Deva", "hin-Deva"),
        ("ur-latn-IN", "Arab", "ur-Arab-IN"),
        ("zh-yue-HK", "Hani", "zh-yue-Hani-HK"),
        ("de-1901", "Latn", "de-Latn-1901"),
        ("de-Latf", "Latn", "de-Latf"),
        ("si-Sinh", "Zzzz", "si-Sinh"),
        ("x-own", "Knda", "und-Knda-x-own"),
        ("deu-frak", "Latn", "deu-Latf"),
        ("deu_frak", "Latn", "deu-Latf"),
        ("deu_latf", "Zyyy", "deu-Zyyy"),
        ("frk", "Latn", "frk-Latf"),
        ("Fraktur", "Latn", "und-Latf"),
        ("script/Devanagari", "Deva", "und-Deva"),
        ("chi_tra_vert", "Hani", "chi-Hant-x-vert"),
        ("ita_old", "Latn", "ita-Latn-x-old"),
        ("a" * 200, "Latn", "und-Latn"),
    ],
)
def test_a_script_takes_its_place_in_a_tag(old, script, new):
    assert tags.tagged(old, "", script, False) == new == tags.tagged(new, "", script, False)
    assert tags.tagged("", old, script, False) == new


@pytest.mark.parametrize("year", [2013, 2019])
@pytest.mark.parametrize("where", ["<pc:Page", '<pc:TextRegion id="r"'])
@pytest.mark.parametrize("keep", [False, True])
def test_page_lines_and_words_inherit_a_script_that_says_more(annotate, year, where, keep):
    fraktur = (
        'primaryScript="Latf - Latin (Fraktur variant)"' if year > 2013 else 'custom="script {code:Latf;}"'
    )
    done = annotate(page(year).replace(where, f"{where} {fraktur}"), keep=keep)
    found = re.findall(r"<pc:(?:TextLine|Word) [^>]*(?:primaryScript=.|code:)(\w+)", done)
    assert found == ["Deva"] * 3 + ["Latf"] * 3 + ["Knda"] * 3


def test_altos_styles_inherit_a_script_that_says_more(annotate):
    root = 'xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:schemaLocation="x alto-v2.0.xsd"'
    done = annotate(alto(2, root=root).replace("<TextBlock", '<TextBlock language="de-Latf"'), keep=True)
    assert re.findall(r'<TextLine[^>]*"script-(\w+)"', done) == ["Deva", "Latf", "Knda"]


def word_tags(done):
    return re.findall(r"ocrx_word[^>]*lang='([\w-]+)'", done)


@pytest.mark.parametrize(
    ("old", "new", "languages"),
    [
        ('<html lang="en"', '<html lang="hi"', ["hi"] * 3),
        ('<html lang="en"', '<html xml:lang="hi"', ["hi"] * 3),
        ("<body", '<body lang="mr"', ["mr"] * 3),
        ("<p class='ocr_par'", "<p lang='kn'", ["kn"] * 3),
        ("<html", "<html", ["und", "en", "und"]),
    ],
)
def test_hocr_words_take_a_language_from_any_element_around_them(annotate, old, new, languages):
    done = annotate(hocr().replace(" lang='hi-IN'", "").replace(old, new))
    assert word_tags(done)[::2] == [f"{a}-{b}" for a, b in zip(languages, SCRIPTS, strict=True)]


def test_hocr_lists_that_it_now_has_languages(annotate):
    layout = hocr().replace('name="a"', 'name="ocr-capabilities" content="ocr_page ocrx_word"')
    assert 'content="ocr_page ocrx_word ocrp_lang"' in annotate(layout)


@pytest.mark.parametrize("opening", ["{}</div>", "<div/>{}</div>", ""], ids=["after", "nested", "no page"])
def test_hocr_words_outside_a_page_are_labelled(annotate, opening):
    layout = re.sub("<div [^>]*>", lambda tag: opening.format(tag[0]) + "<div>", hocr())
    assert word_tags(annotate(layout, "scan.png")) == [f"hi-{script}-IN" for script in WORD_SCRIPTS]


def test_parts_that_lost_their_namespace_are_labelled(annotate):
    done = annotate(alto().replace("<TextBlock", '<TextBlock xmlns=""'))
    assert re.findall(r'<String[^/]*LANG="und-(\w+)"', done) == WORD_SCRIPTS


def test_plain_html_is_parsed_as_a_browser_would():
    hidden = "<!-- <b> --><script>if (a <b) '<b>'</script><TITLE><b></title>"
    markup = Markup(f"<html>{hidden}<p>1 < 2\n<B a=1 c='>&amp;' d>é</i></b><p><br><b/></html>".encode())
    first, second = (element for element in markup.root.walk() if element.name == "b")
    assert (first.attributes, first.line, second.attributes) == ({"a": "1", "c": ">&", "d": ""}, 2, {})
    first.changes["a"] = second.changes["e"] = "2"
    assert markup.edited().decode().endswith("""<B a="2" c='>&amp;' d>é</i></b><p><br><b e="2"/></html>""")


@given(
    st.lists(st.sampled_from(["<", ">", "/", "p", "b", " ", "=", "'", '"', "<!--", "-->", "é", "<script"]))
)
def test_any_broken_html_can_be_edited(pieces):
    markup = Markup(("<div>" + "".join(pieces)).encode())
    for element in markup.root.child("div").walk():
        element.changes["lang"] = "hi"
    assert Markup(markup.edited()).root.child("div").get("lang") == "hi"


@given(
    st.text(st.characters(exclude_categories=("Cc", "Cs", "Cn")) | st.sampled_from("\n\t'\"<&")),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"]),
    st.sampled_from(["<b/>", "<b c='>' />", '<b\nv = "1"\n>é</b>']),
)
def test_any_value_is_set_in_any_encoding(value, encoding, tag):
    data = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?><a>é{tag}</a>'.encode(encoding)
    markup = Markup(data)
    assert markup.edited() == data
    markup.root.child("b").changes["v"] = value
    assert etree.fromstring(markup.edited())[0].get("v") == value


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        (page()[:-30], "not well-formed XML.*line 4"),
        (hocr()[:-60], "not well-formed"),
        (hocr()[hocr().index("<html") : -60], "cut off"),
        ('<!DOCTYPE alto [<!ENTITY e SYSTEM "scan.png">]><alto>&e;</alto>', "declares the entity 'e'"),
        ("<a>" * 200 + "</a>" * 200, "nested"),
        (f"<answer>{alto()}</answer>", "wraps a layout"),
        ("<mets/>", "is not PAGE, ALTO or hOCR"),
        (page(2010), "PAGE of 2010"),
        (alto(unit="cubit"), "'cubit'"),
        (alto().replace('HPOS="335"', 'HPOS="nan"'), "needs numbers"),
        (alto().replace('HPOS="335"', 'HPOS="3350"'), "outside its image scan.png: String at line 1"),
        (page(image="lost.png"), "lost.png, which is not found"),
        (page(size=(300, 800)), "turned"),
        (alto(numbers=(1, 2)), "scan.png has 1 page, and the layout describes 2"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_layouts_are_explained(annotate, layout, message):
    with pytest.raises(InputError, match=message):
        annotate(layout)
