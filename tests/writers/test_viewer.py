import shutil
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from scriptnet.results import Failure

playwright = pytest.importorskip("playwright.sync_api")
OFFLINE = "--disable-gpu --disable-quic --no-first-run --disable-background-networking"
OFFLINE += " --disable-component-update --disable-sync"


@pytest.fixture(scope="module")
def tab():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("needs Chromium")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=OFFLINE.split())
        yield browser.new_page()
        browser.close()


@pytest.fixture
def show(tab, document, tmp_path):
    """Opens pages in the viewer, which must log no error and ask for no other file."""
    path = tmp_path / "view.html"
    events = []
    note = lambda event: events.append(getattr(event, "url", event))  # noqa: E731
    for name in "console", "pageerror", "request":
        tab.on(name, note)

    def open_viewer(*pages, **options):
        path.write_bytes(document("html", *pages, **options))
        tab.mouse.move(0, 0)
        tab.goto(path.as_uri())
        return tab

    yield open_viewer
    for name in "console", "pageerror", "request":
        tab.remove_listener(name, note)
    assert [event for event in events if not str(event).startswith("data:")] == [path.as_uri()]


def shown(tab):
    return tab.locator(".word:not([hidden])").evaluate_all("words => words.map(w => w.dataset.script)")


def test_the_legend_counts_and_filters(show, page):
    tab = show(page, page)
    entries = [entry.split() for entry in tab.locator("#legend label").all_inner_texts()]
    assert entries == [["Arabic", "4"], ["Kannada", "2"], ["Latin", "2"], ["Numerals", "2"]]
    tab.get_by_role("checkbox", name="Arabic").uncheck()
    assert shown(tab) == ["Knda", "Latn", "Zyyy"] * 2
    assert not tab.locator("[data-script=Arab]").first.is_visible()
    tab.get_by_role("checkbox", name="Arabic").check()
    assert len(shown(tab)) == 10


def test_hover_and_focus_give_label_and_confidence(show, page):
    tab = show(page)
    tab.locator("[data-script=Latn]").hover()
    assert tab.get_by_role("tooltip").inner_text() == "Latin (Latn), confidence 62.0%, printed"
    tab.locator("#next").focus()
    tab.keyboard.press("Tab")
    assert tab.get_by_role("tooltip").inner_text() == "Kannada (Knda), confidence 99.9%, printed"
    tab.keyboard.press("Escape")
    assert not tab.locator("#tip").is_visible()


def test_doubtful_words_are_easy_to_find(show, page):
    tab = show(*[page] * 9)
    assert tab.locator("#count").inner_text() == "18 doubtful"
    tab.get_by_role("button", name="Next").click()
    visited = [tab.locator(":focus").get_attribute("data-confidence")]
    for key in "nppp":
        tab.keyboard.press(key)
        visited.append(tab.locator(":focus").get_attribute("data-confidence"))
    assert visited == ["0.62", "0.8", "0.62", "0.8", "0.62"]
    # Stepping back from the first wrapped round to the last page.
    playwright.expect(tab.locator("section").last.locator(":focus")).to_be_in_viewport()
    playwright.expect(tab.locator("#tip")).to_be_in_viewport()
    tab.get_by_label("Doubtful below").fill("70")
    tab.get_by_label("Only doubtful").check()
    assert shown(tab) == ["Latn"] * 9


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_a_mark_lies_on_its_word_at_every_turn(show, page, rotation):
    grey = np.full((400, 400), 255, np.uint8)  # as a fax's: twice the page's height
    grey[40:100, 180:260] = 0
    tab = show(replace(page, rotation=rotation), grey=grey)
    picture = Image.open(BytesIO(tab.locator("[data-script=Latn]").screenshot())).convert("L")
    assert (np.asarray(picture) < 30).mean() > 0.9


def test_warnings_are_listed_framed_and_visited(show, page, troubled):
    tab = show(page, troubled, replace(troubled, warnings=troubled.warnings[1:]))
    said = "Warning (unread-ink): this <b>looks</b> like writing"
    lost = "Warning (undrawn-image): an image is lost"
    assert tab.locator(".note").all_inner_texts() == [said, lost, lost]
    tab.get_by_role("button", name="2 warnings").click()
    assert tab.get_by_role("tooltip").inner_text() == said
    frame, sheet = tab.locator(":focus").bounding_box(), tab.locator(".sheet").nth(1).bounding_box()
    assert (frame["x"] - sheet["x"], frame["width"]) == pytest.approx([0.2 * sheet["width"]] * 2, abs=1)
    tab.keyboard.press("w")
    assert tab.locator(":focus").inner_text() == lost


def test_a_named_other_script_and_a_turned_line(show, troubled):
    tab = show(replace(troubled, warnings=()))
    tab.locator("[data-other=Hebr]").hover()
    wanted = "Other script: Hebrew (Zzzz, Hebr), confidence 95.0%, needs a turn of 90° clockwise"
    assert tab.get_by_role("tooltip").inner_text() == wanted
    tab.get_by_role("checkbox", name="Hebrew").uncheck()
    assert "Zzzz" not in shown(tab) and not tab.locator("#warnings").is_visible()


def test_names_stay_text(show, page):
    name = "</h2><img src=x><script>document.title='run'</script>&amp;\udcff"
    failure = Failure(source=name, code="encrypted", message=f"{name} needs a password")
    tab = show(replace(page, source=name), failures=[failure])
    assert tab.locator("h2").all_inner_texts() == [name[:-1] + r"\xff"] * 2
    assert tab.locator(".failure p").inner_text().endswith(r"&amp;\xff needs a password")
    assert (tab.locator("img").count(), tab.locator("script").count()) == (1, 1)


def test_an_added_script_with_no_words_or_confidence(show, page):
    line = replace(page.lines[0], words=(), script="Sinh", confidence=None, style=None)
    tab = show(replace(page, lines=(line,)), replace(page, lines=()))
    tab.locator(".word").hover()
    assert tab.get_by_role("tooltip").inner_text() == "Sinhala (Sinh)"
    assert tab.locator(".doubtful").count() == 0 and not tab.locator("#doubts").is_visible()
