import csv
import json
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scriptnet.errors import UsageError
from scriptnet.evaluation import datasets
from scriptnet.evaluation.datasets.records import read_records

RECORDS = [
    {"file": "a, b.png", "script": "Knda"},
    {"file": "é.pdf", "script": "Deva", "page": 2, "rotation": 90},
]
TABLE = 'file,script,page,rotation\n"a, b.png",Knda,,\né.pdf,Deva,2,90\n'
SAVED = {
    "plain.csv": TABLE.encode(),
    "no-suffix": TABLE.encode(),
    "windows.CSV": TABLE.replace("\n", "\r\n").encode("cp1252"),
    "marked.csv": TABLE.encode("utf-8-sig"),
    "joined.csv": TABLE.replace("\né", "\n\ufefffile,script,page,rotation\né").encode(),
    "titled.csv": f"[draft] Our scans; by file,,,\n,,,\n{TABLE},,,\n\n# checked\n".encode(),
    "german.csv": "sep=;\nFile;SCRIPT;Page;Rotation\na, b.png;kannada;;\né.pdf;Hindi;2,00;9,0E+01\n".encode(),
    "typed.csv": 'No, Language ,File name,page,rotation\n1,knda , "a, b.png"\n2, Deva, é.pdf, 2, 90'.encode(),
    "unicode.txt": "file\tscript\tpage\trotation\na, b.png\tKnda\né.pdf\tDeva\t2\t90".encode("utf-16"),
    "array.json": json.dumps(RECORDS, indent=2).encode(),
    "array.jsonl": json.dumps(RECORDS).encode(),
    "quoted.json": json.dumps(
        [{k.title(): str(v) for k, v in record.items()} for record in RECORDS]
    ).encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_labels_are_read_however_they_were_saved(tmp_path, name):
    (tmp_path / name).write_bytes(SAVED[name])
    assert [(e.path, e.script, e.page, e.rotation) for e in datasets.load(tmp_path / name, "page")] == [
        (tmp_path / "a, b.png", "Knda", None, 0),
        (tmp_path / "é.pdf", "Deva", 2, 90),
    ]


@given(
    st.lists(st.text('aಕ,;"| \n', min_size=1).filter(lambda name: name == name.strip()), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_any_file_name_survives_a_table(tmp_path_factory, names, delimiter, quoting):
    path = tmp_path_factory.getbasetemp() / "labels.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = [("file", "script"), *((name, "Latn") for name in names)]
        csv.writer(file, delimiter=delimiter, quoting=quoting).writerows(rows)
    assert [record["file"] for _, record in read_records(path).rows] == names


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "a.png,Knda", "no row of headings with 'file' and 'script'"),
        ("a.csv", "file,script,Script\na.png,Knda,Deva", "two columns named 'script'"),
        ("a.csv", "Scans\n\nfile,script\na.png,Knda\nb.png,", "line 5: the field 'script' is missing"),
        ("a.csv", "file,script\na.png,Knda,Latn", "line 2: more cells than headings"),
        (
            "a.csv",
            'file,script,text\na.png,Knda,"oh\nb.png,Latn,no',
            "line 2: a double quote is never closed",
        ),
        ("a.csv", "file;script;page\na.pdf;Knda;1.000", "line 2: 'page' must be a whole number"),
        ("a.csv", "file,script\na.png,Knda\na.png,Knda", "line 3: a second row for the same page .* line 2"),
        ("a.csv", "file,page,script\na.pdf,2,Knda\na.pdf,,Latn", "line 3: a second row for the same page"),
        ("a.csv", "file,page,script\na.pdf,,Knda\na.pdf,2,Latn", "line 3: a second row for the same page"),
        (
            "a.csv",
            "source,line,word,left,top,right,bottom,script\na,1,1,0,0,x,9,Knda",
            "line 2: .*four numbers",
        ),
        ("a.csv", "file,script\n", "holds no labelled images"),
        ("a.xlsx", "PK", "save its sheet as CSV"),
        ("a.json", '[{"file": "a.png", "script": "Knda"}, {"file": "b.png"}]', "item 2: the field 'script'"),
        ("a.jsonl", '{"file": "a.png", "script": "Knda"}\n{"file": "b.png"\n{}', "line 2: not JSON"),
    ],
)
def test_a_wrong_file_is_named_with_its_place_and_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(UsageError, match=f"{name}.*{message}"):
        datasets.load(tmp_path / name, "page")


def test_a_name_is_found_whichever_way_its_signs_are_composed(tmp_path, draw, manifest):
    stored = draw(tmp_path / unicodedata.normalize("NFD", "ಕೋಟೆ.png"), "word")
    [entry] = datasets.load(manifest({"file": "ಕೋಟೆ.png", "script": "Knda"}), "word")
    assert entry.path.samefile(stored)
