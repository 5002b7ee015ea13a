from dataclasses import replace

import pytest

from scriptnet import saved
from scriptnet.results import Failure
from scriptnet.saved.summary.counting import Summary
from scriptnet.saved.summary.page import pieces


@pytest.fixture
def summarise(tab, tmp_path):
    def open_summary(*results, name="results.jsonl"):
        summary = Summary((saved.records.parse(result.to_dict()) for result in results), 0.9)
        (path := tmp_path / "summary.html").write_text("".join(pieces(summary, name)), "utf-8")
        tab.goto(path.as_uri())

    return open_summary


def files(tab):
    return tab.locator("#rows td:first-child").all_inner_texts()


def test_documents_are_filtered_sorted_and_shown_in_parts(summarise, tab, page, troubled):
    summarise(*(replace(page, source=f"{n}.png") for n in range(300)), troubled, replace(page, page=2))
    assert (len(files(tab)), tab.locator("#count").inner_text()) == (200, "301 of 301 files")
    tab.get_by_role("button", name="Show more").click()
    assert len(files(tab)) == 301
    tab.get_by_role("button", name="Pages").click()
    assert files(tab)[0] == "scans/a.tif"
    for label, choice in ("Filter by script", "Hebrew"), ("Filter by state", "With warnings"):
        tab.get_by_label(label).select_option(choice)
        assert files(tab) == ["scans/a.tif"]
        tab.get_by_label(label).select_option(index=0)
    tab.get_by_label("Filter by file name").fill("99.PNG")
    assert files(tab) == ["99.png", "199.png", "299.png"]
    tab.set_viewport_size({"width": 390, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390


def test_names_stay_text(summarise, tab, page):
    name = "=1+1</title></script><!--<script><img src=x>&amp;\udcff"
    summarise(replace(page, source=name), Failure(source="b", code=name, message=name), name=name)
    shown = name[:-1] + r"\xff"
    assert files(tab) == [shown, f"b\n{shown}"] and tab.title() == f"Scripts in {shown}"
    assert tab.get_by_role("rowheader", name=shown).is_visible() and tab.locator("img").count() == 0
