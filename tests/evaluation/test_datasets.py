import json

import pytest

from scriptnet.errors import UsageError
from scriptnet.evaluation import datasets
from scriptnet.evaluation.datasets import TrueBox

RECORD = {"file": "ಕ.png", "script": "kannada", "level": "word", "text": "ಕನ್ನಡ\u2028"}


def test_folder_names_are_labels_and_other_files_are_ignored(words, draw):
    (words / "README.txt").write_text("about")
    (words / "latin" / "notes.txt").write_text("about")
    draw(words / "latin" / "._had.png", "x")
    draw(words / ".thumbnails" / "a.png", "x")
    entries = datasets.load(words)
    assert sorted(entry.script for entry in entries) == ["Knda"] * 2 + ["Latn"] * 3
    assert {entry.level for entry in entries} == {"word"}


def test_strange_folder_names_are_all_named_until_they_are_mapped(tmp_path, draw):
    for name in ("rom", "Misc"):
        draw(tmp_path / name / "a.png", "word")
    with pytest.raises(UsageError, match=r"(?s)--map 'Misc=SCRIPT'.*--map 'rom=SCRIPT'"):
        datasets.load(tmp_path)
    entries = datasets.load(tmp_path, renamed={"ROM": "english", "misc": "other"})
    assert [entry.script for entry in entries] == ["Zzzz", "Latn"]
    assert datasets.load(tmp_path, renamed={"rom": "Latn"}, added=["Misc"])[0].script == "Misc"


@pytest.mark.parametrize(("rows", "level"), [(1, "line"), (4, "page")])
def test_the_level_is_judged_from_the_images_unless_it_is_given(tmp_path, draw, rows, level):
    draw(tmp_path / "Latn" / "a.png", *["these  words  stand  well  apart"] * rows)
    assert datasets.load(tmp_path)[0].level == level
    assert datasets.load(tmp_path, level="word")[0].level == "word"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r\n \r\n"])
def test_manifests_are_read_however_they_were_saved(tmp_path, encoding, end):
    line = json.dumps(RECORD, ensure_ascii=False)
    (tmp_path / "manifest.jsonl").write_bytes(f"{end}{line}{end}{line}".encode(encoding))
    entries = datasets.load(tmp_path)
    assert [(e.path, e.script, e.letters) for e in entries] == [(tmp_path / "ಕ.png", "Knda", 4)] * 2


def test_windows_paths_and_words_inside_lines_are_read(manifest):
    line = {"box": [0, 0, 9, 9], "script": "Latn", "words": [{"box": [0, 0, 4.2, 9], "script": "Zyyy"}]}
    (entry,) = datasets.load(path := manifest({"file": "a\\b.png", "script": "Latn", "lines": [line]}))
    assert (entry.path, entry.level) == (path.parent / "a" / "b.png", "page")
    assert entry.words == (TrueBox((0, 0, 4, 9), "Zyyy"),)


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ({"script": "Latn"}, "'file' is missing"),
        ("a.png", "expected an object"),
        (RECORD | {"file": 3}, "must be a path"),
        (RECORD | {"script": "elvish"}, "unknown script"),
        (RECORD | {"script": ["Latn"]}, "a code or a name"),
        (RECORD | {"level": "block"}, "page, line or word"),
        (RECORD | {"rotation": 45}, "0, 90, 180 or 270"),
        (RECORD | {"page": 0}, "whole number"),
        (RECORD | {"schema": 2}, "schema 2"),
        (RECORD | {"words": "two"}, "list of objects"),
        (RECORD | {"level": "page", "words": [{"box": [1, 2], "script": "Latn"}]}, "four numbers"),
        (
            RECORD | {"level": "page", "words": [{"box": [50, 50, 9, 9], "script": "Latn"}]},
            "left, top, right",
        ),
    ],
)
def test_a_bad_record_is_named_by_its_line(manifest, record, cause):
    with pytest.raises(UsageError, match=f"manifest.jsonl, line 2: .*{cause}"):
        datasets.load(manifest(RECORD, record))


def test_a_box_with_no_script_is_unlabelled(manifest):
    words = [
        {"box": [0, 0, 4, 9]},
        {"box": [5, 0, 9, 9], "script": None},
        {"box": [9, 0, 12, 9], "script": "Knda"},
    ]
    (entry,) = datasets.load(manifest({"file": "a.png", "script": "Latn", "words": words}))
    assert entry.words == (TrueBox((9, 0, 12, 9), "Knda"),)


def test_no_images_and_no_such_set_are_errors(tmp_path, manifest):
    with pytest.raises(UsageError, match="holds no labelled images"):
        datasets.load(tmp_path)
    with pytest.raises(UsageError, match="no set named b; its sets: a"):
        datasets.load(manifest(RECORD | {"set": "a"}), sets=["b"])


def test_an_image_is_not_a_data_set(words):
    with pytest.raises(UsageError, match="is an image; give a manifest"):
        datasets.load(words / "Knda" / "bed.png")


def test_thinning_keeps_every_script_and_is_repeatable(words):
    entries = datasets.load(words, "word")
    assert [entry.script for entry in datasets.thin(entries, 1)] == ["Knda", "Latn"]
    assert datasets.thin(entries, 1) == datasets.thin(entries, 1)
    assert datasets.thin(entries, 0) == entries
