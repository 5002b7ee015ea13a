from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageColor

from scriptnet import writers
from scriptnet.results import Failure, Line, Word
from scriptnet.writers import palette

LOCKED = Failure(source="b.pdf", code="encrypted", message="b.pdf needs a password")


def listed(viewer):
    return viewer.tab.locator("#rows button:visible bdi").all_text_contents()


def newspaper(page):
    """Sixty lines of thirty words, each 8 pixels high. Only the last word is doubtful."""
    lines = []
    for top in range(20, 2400, 40):
        words = [
            Word(box=(x, top, x + 40, top + 8), script="Beng", confidence=0.99) for x in range(9, 1780, 60)
        ]
        lines.append(Line(box=(9, top, 1789, top + 8), script="Beng", words=tuple(words)))
    lines[-1] = replace(lines[-1], words=(*words[:-1], replace(words[-1], confidence=0.5)))
    return replace(page, width=1800, height=2600, script="Beng", lines=tuple(lines))


def test_the_wheel_keys_and_buttons_zoom_and_pan(show, page):
    viewer = show(page)
    fitted = viewer.place()
    under_pointer = viewer.point(200, 100, 400)
    viewer.tab.mouse.move(*under_pointer)
    viewer.tab.mouse.wheel(0, -300)
    viewer.tab.evaluate("new Promise(requestAnimationFrame)")
    widths = [fitted["width"], viewer.place()["width"]]
    assert viewer.point(200, 100, 400) == pytest.approx(under_pointer, abs=2)
    viewer.keys("+")
    widths.append(viewer.place()["width"])
    viewer.press("Zoom in")
    assert sorted({*widths, viewer.place()["width"]}) == [*widths, viewer.place()["width"]]

    lefts = [viewer.place()["x"]]
    for move in (
        lambda: viewer.keys("Shift+ArrowRight"),
        lambda: viewer.press("Pan right"),
        lambda: viewer.drag((600, 400), (500, 400)),
    ):
        move()
        lefts.append(viewer.place()["x"])
    assert (np.diff(lefts) < -90).all()
    viewer.keys("0")
    assert viewer.place() == fitted


def test_fingers_pinch_and_tap(show, page):
    viewer = show(page)
    session = viewer.tab.context.new_cdp_session(viewer.tab)

    def touch(kind, *points):
        fingers = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

    fitted, (x, y) = viewer.place()["width"], viewer.point(220, 35, 400)
    touch("touchStart", (x - 20, y), (x + 20, y))
    touch("touchMove", (x - 40, y), (x + 40, y))
    touch("touchEnd")
    assert viewer.place()["width"] == pytest.approx(2 * fitted, rel=0.05)
    assert viewer.text("choice").startswith("Nothing")
    touch("touchStart", viewer.point(220, 35, 400))
    touch("touchEnd")
    assert viewer.text("choice").startswith("Latin")


def test_a_page_whose_image_is_lost_can_still_be_chosen_from(open_viewer, page, tmp_path):
    form = writers.load("html")
    (tmp_path / "lost.html").write_text(form.head + form.page(page, 0, None) + form.tail, "utf-8")
    viewer = open_viewer(tmp_path / "lost.html")
    viewer.click(page.words[1].box)
    assert viewer.text("notice").startswith("No picture") and viewer.text("choice").startswith("Latin")


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_a_word_is_found_where_its_ink_shows_at_every_turn(show, page, rotation):
    grey = np.full((400, 400), 255, np.uint8)  # as a fax's: twice the page's height
    grey[40:100, 180:260] = 0
    viewer = show(replace(page, rotation=rotation), grey=grey)
    viewer.keys("m")
    pixels, (x, y) = viewer.pixels()
    left, top, right, bottom = Image.fromarray(pixels.max(axis=2) < 30).getbbox()
    for corner in (left + 3, top + 3), (right - 3, bottom - 3):
        viewer.tab.mouse.move(x + corner[0], y + corner[1])
        assert viewer.text("tip") == "Latin (Latn), confidence 62.0%, printed"
        assert viewer.tab.locator("#tip").is_visible()


def test_marks_show_on_a_black_page_and_stay_thin_when_enlarged(show, page):
    viewer = show(page, grey=np.zeros((200, 400), np.uint8))
    colours = {script: ImageColor.getrgb(colour) for script, colour in palette.colours(page).items()}
    pixels, _ = viewer.pixels()
    assert all((pixels == colour).all(axis=2).sum() > 20 for colour in colours.values())
    viewer.keys("ArrowRight", "+", "+", "Escape")
    pixels, _ = viewer.pixels()
    assert 1 <= (pixels == colours["Knda"]).all(axis=2).sum(axis=0).max() <= 3
    viewer.tab.get_by_role("checkbox", name="Kannada").uncheck()
    assert not (viewer.pixels()[0] == colours["Knda"]).all(axis=2).any()


def test_the_list_filters_pages_and_the_header_counts_failures(show, page, troubled):
    sure = replace(page, source="sure.png", lines=(replace(page.lines[0], words=page.words[:1]),))
    viewer = show(sure, page, LOCKED, replace(troubled, source="warned.png"))
    assert viewer.text("totals").split("\n") == ["3 pages", "4 doubtful", "2 warnings", "1 failed"]
    viewer.press("1 failed")
    assert (listed(viewer), viewer.text("notice")) == (["b.pdf"], "Not read: b.pdf needs a password")
    viewer.keys("ArrowRight", "1", "a", "c", "l", "+", "s", "Escape")  # none of which has a page to act on
    viewer.press("2 warnings")
    assert listed(viewer) == ["warned.png"]
    viewer.tab.get_by_label("Filter by state").select_option("With doubtful words")
    assert listed(viewer) == ["scans/a.tif", "warned.png"]
    viewer.keys("[")
    assert (viewer.text("name"), viewer.text("position")) == ("scans/a.tif", "2 of 4")
    viewer.tab.get_by_label("Filter by script").select_option("Hebrew")
    assert listed(viewer) == ["warned.png"]
    viewer.press("3 pages")
    viewer.keys("f", *"sur")
    assert listed(viewer) == ["sure.png"]


def test_next_goes_on_from_the_page_in_view_and_says_where(show, page):
    viewer = show(*(replace(page, page=number) for number in range(1, 501)))
    viewer.tab.get_by_role("button", name="page 400").click()
    viewer.press("Next doubtful")
    assert viewer.text("status") == "Doubtful word 799 of 1,000, on page 400 of 500."
    viewer.keys("n", "n")
    assert viewer.text("name") == "scans/a.tif, page 401" and "62.0%" in viewer.text("choice")
    viewer.keys("p")
    assert viewer.text("status").startswith("Doubtful word 800 of") and "80.0%" in viewer.text("choice")
    viewer.tab.get_by_label("Doubtful below").fill("70")
    assert viewer.text("total-doubtful") == "500 doubtful"
    assert viewer.tab.locator("img").count() == 1  # only the page in view is decoded


def test_warnings_are_listed_and_visited(show, page, troubled):
    viewer = show(page, troubled)
    said = []
    for _ in range(3):
        viewer.keys("w")
        said.append(viewer.text("status"))
    assert said == [
        "Warning 1 of 2, on page 2 of 2. unread-ink: this <b>looks</b> like writing",
        "Warning 2 of 2, on page 2 of 2. undrawn-image: an image is lost",
        "Warning 1 of 2, on page 2 of 2, back at the start. unread-ink: this <b>looks</b> like writing",
    ]
    assert viewer.tab.locator("#warnings li").count() == 2


def test_on_a_phone_small_print_is_enlarged_and_nothing_is_hidden(show, page):
    viewer = show(newspaper(page), LOCKED)
    viewer.tab.set_viewport_size({"width": 390, "height": 700})
    viewer.press("Next doubtful")
    (left, top), (right, bottom) = viewer.point(1749, 2380, 1800), viewer.point(1789, 2388, 1800)
    assert bottom - top >= 20
    on_top = "([x, y]) => document.elementFromPoint(x, y)?.id"
    assert {viewer.tab.evaluate(on_top, corner) for corner in ([left, top], [right, bottom])} == {"marks"}
    covered = viewer.tab.locator("header button:visible, .bar :is(button, input):visible").evaluate_all(
        """controls => controls.filter(control => {
            const { left, right, y, height } = control.getBoundingClientRect();
            return [left + 2, right - 2].some(x => document.elementFromPoint(x, y + height / 2) !== control);
        }).map(control => control.id)"""
    )
    assert covered == []
    viewer.press("1 page")
    viewer.tab.get_by_role("button", name="b.pdf").click()
    assert viewer.tab.get_by_text("b.pdf needs a password").is_visible() and not listed(viewer)


def test_words_and_pages_are_not_tab_stops_and_the_keys_are_shown(show, page):
    viewer = show(newspaper(page), *[page] * 50)
    assert viewer.tab.locator("body *").evaluate_all("all => all.filter(e => e.tabIndex >= 0).length") < 60
    viewer.keys("?")
    assert "PageDown or ] Next page" in " ".join(viewer.text("keys").split())


def test_the_reading_order_is_drawn_and_told(show, page):
    first, second = page.lines
    viewer = show(replace(page, lines=(first, replace(second, row=0, vertical=True))))
    before, _ = viewer.pixels()
    viewer.keys("o")
    after, (x, y) = viewer.pixels()
    column, row = np.subtract(viewer.point(230, 87.5, 400), (x, y)).astype(int)  # between the lines' centres
    assert (after != before)[row - 2 : row + 3, column - 2 : column + 3].any()
    viewer.keys("ArrowRight", "ArrowDown")
    assert viewer.text("choice").endswith("Line 2 of 2, block 2, row 1, written downwards")


def test_names_stay_text(show, page):
    name = "=1+1</p></template><img src=x><!--<script>document.title='run'</script>&amp;\u2028\udcff"
    failure = Failure(source=name, code="<i>", message=f"{name} needs a password")
    viewer = show(replace(page, source=name), failure)
    assert listed(viewer) == [name[:-1] + r"\xff"] * 2
    viewer.keys("c", "]")
    assert viewer.text("notice").endswith(r"\xff needs a password")
    assert (viewer.tab.locator("img").count(), viewer.tab.locator("script, i").count()) == (1, 1)
    assert [record["source"] for record in viewer.saved()] == [name, name]


def test_results_with_no_page(show):
    viewer = show()
    viewer.keys("n", "1", "]")
    assert viewer.text("notice") == "These results have no pages."
