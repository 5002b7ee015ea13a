import json
import random
from dataclasses import replace

import pytest

from scriptnet import saved, writers
from scriptnet.labelling.voting import Vote, elect, shares
from scriptnet.results import Failure, Line, Word
from scriptnet.writers.geometry import enclosing

KANNADA, LATIN = (20, 20, 160, 50), (180, 20, 260, 50)


def scripts(record):
    return [[word["script"] for word in line["words"]] for line in record["lines"]]


def test_a_word_by_mouse_leaves_all_else_as_it_came(show, page, troubled):
    failure = Failure(source="b.pdf", code="encrypted", message="b.pdf needs a password")
    viewer = show(page, failure, troubled)
    viewer.click(LATIN)
    viewer.press("Kannada")
    first, *rest = viewer.saved_lines()
    form = writers.load("jsonl")
    assert rest == [form.failure(failure), form.page(troubled, 0, None)]

    wanted, record = page.to_dict(), json.loads(first)
    wanted["lines"][0]["words"][1] |= {"script": "Knda", "confidence": 1}
    assert (
        record["lines"][0]["words"] == wanted["lines"][0]["words"]
        and record["lines"][1] == wanted["lines"][1]
    )
    assert list(record["shares"]) == ["Knda", "Arab", "Zyyy"]
    assert record["checked"] is False and saved.records.parse(record).words[1].script == "Knda"


def test_fields_that_scriptnet_does_not_know_are_kept(show, page):
    given = page.to_dict() | {"id": 2**63 + 1, "shelf": {"marks": ["ಕ", None]}, "age": float("nan")}
    given["lines"][0] |= {"note": "faded"}
    given["lines"][0]["words"][1] |= {"text": "word"}
    del given["rotation"], given["shares"]  # which a reader may do without
    viewer = show(saved.records.parse(given))
    viewer.click(LATIN)
    viewer.press("Kannada")
    [record] = viewer.saved()
    assert scripts(record)[0] == ["Knda", "Knda", "Zyyy"]
    assert (record["id"], record["shelf"]) == (2**63 + 1, {"marks": ["ಕ", None]})
    assert record["lines"][0]["note"] == "faded" and record["lines"][0]["words"][1]["text"] == "word"


def test_a_line_by_keys_takes_its_scripts_direction(show, page):
    viewer = show(page)
    viewer.keys("ArrowRight", "ArrowDown", "l", "s", *"hindi", "Enter")
    [record] = viewer.saved()
    line = record["lines"][1]
    assert (line["script"], line["confidence"], scripts(record)[1]) == ("Deva", 1, ["Deva", "Deva"])
    assert [word["box"][0] for word in line["words"]] == [200, 300]


def test_an_area_that_is_not_text_leaves_its_lines_and_can_come_back(show, page):
    viewer = show(page)
    viewer.drag_over((170, 5, 395, 190))
    assert viewer.text("choice").startswith("4 words chosen")
    viewer.press("Not text")
    [record] = viewer.saved()
    assert [line["box"] for line in record["lines"]] == [list(KANNADA)] and record["shares"] == {"Knda": 1}
    assert record["not_text"] == [word.to_dict() for word in page.words[1:]]

    viewer = show(saved.records.parse(record))
    viewer.click(LATIN)
    assert viewer.text("choice") == "Not text"
    viewer.press("Latin")
    [again] = viewer.saved()
    assert scripts(again) == [["Knda"], ["Latn"]] and len(again["not_text"]) == 3


def test_a_whole_page_and_a_further_script(show, page):
    viewer = show(page, replace(page, page=2))
    viewer.keys("a", "s", *"sinh", "Enter", "]", "a", "x")
    sinhala, blank = viewer.saved()
    labels = [sinhala, *sinhala["lines"], *(word for line in sinhala["lines"] for word in line["words"])]
    assert {(label["script"], label["other"]) for label in labels} == {("Zzzz", "Sinh")}
    assert sinhala["shares"] == {"Zzzz": 1}
    assert (blank["script"], blank["confidence"], blank["shares"], blank["lines"]) == ("Zxxx", None, {}, [])


def test_hidden_words_are_left_alone(show, page):
    viewer = show(page)
    viewer.tab.get_by_role("checkbox", name="Latin").uncheck()
    viewer.keys("a")
    viewer.press("Kannada")
    assert scripts(viewer.saved()[0]) == [["Knda", "Latn", "Knda"], ["Knda", "Knda"]]


@pytest.mark.parametrize(("rotation", "area"), [(0, (40, 70, 140, 100)), (90, (100, 40, 130, 140))])
def test_a_missed_word_is_added_by_dragging(show, page, rotation, area):
    viewer = show(replace(page, rotation=rotation))
    viewer.drag_over(area, 200 if rotation else 400)
    viewer.press("Latin")
    [record] = viewer.saved()
    [added] = [line for line in record["lines"] if len(line["words"]) == 1]
    assert added["box"] == added["words"][0]["box"] == pytest.approx([40, 70, 140, 100], abs=1)
    assert len(saved.records.parse(record).words) == 6 and added["script"] == "Latn"


def test_results_without_words_or_lines(show, page):
    lines = tuple(replace(line, words=(), confidence=None) for line in page.lines)
    viewer = show(replace(page, lines=lines, confidence=None), replace(page, lines=()))
    viewer.click(KANNADA)
    viewer.keys("2", "]", "a", "2")
    by_line, by_page = viewer.saved()
    assert [(line["script"], line["words"]) for line in by_line["lines"]] == [("Latn", []), ("Arab", [])]
    assert by_line["script"] == by_page["script"] == "Latn"
    assert (by_page["shares"], by_page["lines"]) == ({"Latn": 1}, [])


def test_confirming_and_checking_settle_doubts(show, page):
    viewer = show(page, replace(page, page=2))
    viewer.keys("n", "r", "]", "c")
    assert viewer.text("totals").split("\n") == ["2 pages", "1 doubtful", "1 checked"]
    first, second = viewer.saved()
    assert scripts(first) == scripts(page.to_dict()) and first["shares"] == page.shares
    assert second == replace(page, page=2).to_dict() | {"checked": True}
    assert "leave out 1 corrected page" in viewer.text("status")


def test_work_and_its_undoing_survive_a_reload(show, page):
    viewer = show(page, page)
    before = viewer.saved_lines()
    viewer.keys("a", "2", "]", "ArrowRight", "x", "c")
    viewer.tab.reload()
    assert viewer.text("status") == "Your unsaved work on 2 pages is restored."
    assert (viewer.text("position"), viewer.text("save")) == ("2 of 2", "Save (2 pages)")
    first, second = after = viewer.saved()
    assert (first["script"], second["checked"], len(second["not_text"])) == ("Latn", True, 1)
    assert viewer.text("save") == "Save"
    viewer.keys("u", "Control+z", "u")
    assert viewer.text("position") == "1 of 2" and viewer.saved_lines() == before
    viewer.keys("y", "y", "y")
    assert viewer.saved() == after
    viewer.press("Discard this page's corrections")
    assert viewer.saved_lines()[1] == before[1]


def test_other_results_in_the_same_file_get_no_old_corrections(show, page):
    show(page).keys("a", "x")
    other = replace(page, lines=page.lines[::-1])
    assert show(other).saved() == [other.to_dict()]


def test_two_tabs_share_their_work(show, page):
    viewer = show(page)
    with viewer.tab.context.new_page() as second:
        second.goto(viewer.tab.url)
        second.keyboard.press("c")
        viewer.tab.get_by_role("button", name="1 checked").wait_for()
    viewer.keys("a", "2")
    [record] = viewer.saved()
    assert (record["checked"], record["script"]) == (True, "Latn")


def test_a_browser_that_keeps_nothing_says_so(show, page):
    viewer = show(page)
    viewer.tab.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    viewer.keys("a", "2")
    assert "Save before you close" in viewer.tab.get_by_role("alert").inner_text()
    assert viewer.saved()[0]["script"] == "Latn"


def test_any_corrections_leave_the_labels_that_scriptnets_own_vote_gives(show, page):
    def votes(words):
        return [Vote(word.script, (word.box[2] - word.box[0]) / 20, 0.9, 0.9, 0) for word in words]

    chance = random.Random(0)
    widths = iter(chance.sample([2**power for power in range(3, 7)], 4) for _ in range(6))
    lines = []
    for top in range(10, 190, 30):
        words = tuple(
            Word(box=(left, top, left + width + top // 30, top + 20), script=script, confidence=0.9)
            for left, width, script in zip(
                range(0, 400, 100), next(widths), chance.choices(list(page.shares), k=4), strict=True
            )
        )
        lines.append(
            Line(box=enclosing(w.box for w in words), script=elect(votes(words)).script, words=words)
        )
    viewer = show(replace(page, lines=tuple(lines)))
    viewer.keys("ArrowRight", "x")
    for _ in range(4):
        for _ in range(6):
            viewer.keys(
                chance.choice(["ArrowRight", "ArrowDown", "ArrowLeft", "ArrowUp"]),
                *chance.choice(["", "", "l"]),
            )
            viewer.keys(chance.choice("1234xx"))
        result = saved.records.parse(viewer.saved()[0])
        assert result.shares == pytest.approx(shares(votes(result.words)), abs=1e-4)
        for whole in result, *result.lines:
            assert whole.script == elect(votes(whole.words)).script
        assert all(line.box == enclosing(word.box for word in line.words) for line in result.lines)
