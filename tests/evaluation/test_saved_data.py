"""What `identify` wrote, corrected or not, as DATA."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from scriptnet.cli import main
from scriptnet.errors import UsageError
from scriptnet.evaluation import datasets
from scriptnet.evaluation.datasets import TrueBox
from scriptnet.evaluation.datasets.entries import joined


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture(scope="module")
def identified(tmp_path_factory, samples):
    """Two pages, and their results in each format. One has a name that a spreadsheet would run."""
    folder = tmp_path_factory.mktemp("identified")
    for name, sample in (("=a.png", "000000.png"), ("b.png", "000001.png")):
        shutil.copy(samples / "pages" / sample, folder / name)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert run("identify", "=a.png", "b.png", "-j", 1, "-o", "out.jsonl").exit_code == 0
        for form, output in (("csv", "out.csv"), ("hocr", "out.hocr"), ("alto", "alto"), ("page", "page")):
            done = run("identify", "--from", "out.jsonl", "--format", form, "-j", 1, "-o", output)
            assert done.exit_code == 0, done.output
    return folder


@pytest.fixture
def folder(identified, tmp_path):
    return Path(shutil.copytree(identified, tmp_path / "copy"))


def pages(folder):
    return [json.loads(line) for line in (folder / "out.jsonl").read_text("utf-8").splitlines()]


def save_pages(folder, records):
    (folder / "out.jsonl").write_text("".join(f"{json.dumps(record)}\n" for record in records))
    return folder / "out.jsonl"


def rows(folder):
    with (folder / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save_rows(folder, table, encoding="utf-8", **dialect):
    with (folder / "out.csv").open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, list(table[0]), **dialect)
        writer.writeheader()
        writer.writerows(table)
    return folder / "out.csv"


def labels(data):
    return {
        entry.path.name: (
            entry.script,
            sorted((word.box, word.script) for word in entry.words),
            len(entry.lines),
        )
        for entry in datasets.load(data)
    }


@pytest.mark.parametrize("data", ["out.jsonl", "out.csv", "out.hocr", "alto", "page", "."])
def test_every_format_gives_the_same_truth_from_another_folder(folder, data):
    expected = {}
    for page in pages(folder):
        words = sorted((tuple(w["box"]), w["script"]) for line in page["lines"] for w in line["words"])
        expected[page["source"]] = page["script"], words, len(page["lines"])
    assert labels(folder / data) == expected
    assert all(entry.path.exists() and entry.level == "page" for entry in datasets.load(folder / data))


def test_one_corrected_word_is_the_one_mistake(folder):
    table = rows(folder)
    table[3]["script"] = "tamil"
    done = run("evaluate", save_rows(folder, table), "--format", "json")
    [error] = json.loads(done.stdout)["errors"]
    assert (error["truth"], error["box"]) == (
        "Taml",
        [int(table[3][e]) for e in ("left", "top", "right", "bottom")],
    )


@pytest.mark.parametrize(
    "options",
    [
        {"delimiter": ";", "encoding": "cp1252"},
        {"delimiter": "\t", "encoding": "utf-16"},
        {"quoting": csv.QUOTE_ALL},
    ],
)
def test_a_spreadsheet_may_sort_the_rows_and_write_numbers_its_own_way(folder, options):
    before, table = labels(folder / "out.csv"), sorted(rows(folder), key=lambda row: row["confidence"])
    for row in table:
        row |= {name: f"{row[name]},00" for name in ("page", "line", "word", "left", "rotation")}
        row["right"] = f"{int(row['right']):,}".replace(",", ".")
    assert any("." in row["right"] for row in table)
    assert labels(save_rows(folder, table, **options)) == before


def test_lines_and_pages_follow_their_corrected_words(folder):
    records, table = pages(folder), rows(folder)
    for word in (*table, *(word for page in records for line in page["lines"] for word in line["words"])):
        word["script"] = "Gujr"
    for data in (save_pages(folder, records), save_rows(folder, table)):
        assert {part.script for entry in datasets.load(data) for part in (entry, *entry.lines)} == {"Gujr"}


def test_a_row_that_is_kept_alone_does_not_relabel_its_page(folder):
    row = rows(folder)[5]
    [entry] = datasets.load(save_rows(folder, [row | {"script": "Gujr"}]))
    assert (entry.script, [word.script for word in entry.words], entry.lines) == (
        row["page_script"],
        ["Gujr"],
        (),
    )


@pytest.mark.parametrize(("ticked", "unticked"), [("x", ""), ("TRUE", "FALSE"), ("1", "0")])
def test_only_checked_pages_count_once_any_is(folder, ticked, unticked):
    table = [row | {"checked": unticked} for row in rows(folder)]
    assert len(datasets.load(save_rows(folder, table))) == 2
    table[-2]["checked"] = ticked
    assert labels(save_rows(folder, table)).keys() == {"b.png"}
    first, second = pages(folder)
    assert labels(save_pages(folder, [first, second | {"checked": True}, second | {"lines": []}]))["b.png"][1]


def test_what_is_not_text_is_zxxx_and_an_empty_cell_is_unlabelled(folder):
    first, table = pages(folder)[0], rows(folder)
    first["not_text"] = [struck := first["lines"][0]["words"].pop(0)]
    table[0]["script"], table[1]["script"] = "Not text", ""
    from_json, from_csv = (
        datasets.load(save_pages(folder, [first]))[0],
        datasets.load(save_rows(folder, table))[0],
    )
    assert TrueBox(tuple(struck["box"]), "Zxxx") in set(from_json.words) & set(from_csv.words)
    assert len(from_csv.words) == len(from_json.words) - 1


def test_words_under_other_headings_are_never_page_labels(folder):
    before = labels(folder / "out.csv")
    kept = ("page", "left", "top", "right", "bottom", "script")
    table = [{"file": row["source"], **{name: row[name] for name in kept}} for row in rows(folder)]
    assert [label[:2] for label in labels(save_rows(folder, table)).values()] == [
        b[:2] for b in before.values()
    ]
    with pytest.raises(UsageError, match="line 3: a second row for the same page"):
        datasets.load(save_rows(folder, [{name: row[name] for name in ("file", "script")} for row in table]))


@pytest.mark.parametrize(("data", "resized"), [("out.jsonl", True), ("out.jsonl", False), ("page", False)])
def test_a_resized_or_missing_image_is_named_and_the_rest_go_on(folder, data, resized):
    Image.open(folder / "b.png").reduce(2).save(folder / "b.png") if resized else (folder / "b.png").unlink()
    done = run("evaluate", folder / data, "--format", "json")
    assert (done.exit_code, json.loads(done.stdout)["images"], "b.png" in done.stderr) == (1, 1, True)


def test_results_that_are_cut_off_are_refused_with_the_line(folder):
    (folder / "out.jsonl").write_bytes((folder / "out.jsonl").read_bytes()[:-50])
    with pytest.raises(UsageError, match=r"out\.jsonl, line 2"):
        datasets.load(folder / "out.jsonl")


def test_scans_beside_their_layouts_are_not_unlabelled(folder):
    assert not datasets.unlabelled_images(folder, {}, ())
    for name in ("alto", "page"):
        shutil.rmtree(folder / name)
    (folder / "out.hocr").unlink()
    assert len(datasets.unlabelled_images(folder, {}, ())) == 2


@pytest.mark.parametrize("name", ["results.jsonl", "results.csv"])
def test_the_first_releases_results_are_data(samples, name):
    entries = datasets.load(samples / "released" / name)
    assert all(entry.path.exists() for entry in entries) and entries[0].words


@given(st.lists(st.tuples(st.sampled_from(["Knda", "Latn", "Zyyy", "Zxxx"]), st.integers(1, 99)), min_size=1))
def test_a_line_has_the_script_of_most_of_its_text(words):
    widths = {code: sum(width for script, width in words if script == code) for code, _ in words}
    line = joined([TrueBox((0, 0, width, 10), script) for script, width in words])
    if lettered := [widths[code] for code in ("Knda", "Latn") if code in widths]:
        assert widths[line.script] == max(lettered) and line.script in ("Knda", "Latn")
    else:
        assert line.script == ("Zyyy" if "Zyyy" in widths else "Zxxx")
