import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from scriptnet.cli import options
from scriptnet.reading import DEFAULT_MAX_PIXELS


def places(records):
    return [(r["source"], r.get("page"), r.get("error", {}).get("code")) for r in records]


def test_every_page_gets_its_answer_and_every_other_file_its_reason(scan, cli):
    scan("in/a.pdf", 3), scan("in/c.tif", 2), scan("in/e.png", kind="JPEG")
    Path("in/b.png").touch()
    Path("in/d.jpg").write_bytes(Path("in/e.png").read_bytes()[:900])
    Path("in/notes.txt").write_text("not a scan")
    one, three = (cli("identify", "in", "absent", "--format", "jsonl", "--jobs", n, status=1) for n in (1, 3))
    assert one.stdout == three.stdout
    assert places(map(json.loads, one.stdout.splitlines())) == [
        *[("in/a.pdf", page, None) for page in (1, 2, 3)],
        ("in/b.png", None, "empty"),
        *[("in/c.tif", page, None) for page in (1, 2)],
        ("in/d.jpg", None, "truncated"),
        ("in/e.png", 1, None),
        ("absent", None, "not-found"),
    ]
    assert "scriptnet: in/b.png is empty\n" in one.stderr
    assert "\n6 pages in " in one.stderr
    assert "3 failed; skipped 1 file of other kinds" in one.stderr


def test_standard_input_and_pages(scan, records):
    data = Path(scan("a.pdf", 4)).read_bytes()
    assert [(r["source"], r["width"]) for r in records("-", "--pages", "2,4", stdin=data)] == [
        ("-", 401),
        ("-", 403),
    ]
    assert places(records("-", stdin=b"", status=1)) == [("-", None, "empty")]


def test_options_reach_the_pipeline(scan, records):
    scan("a.png")
    assert [len(line["words"]) for line in records("a.png")[0]["lines"]] == [4, 4]
    assert [len(line["words"]) for line in records("a.png", "--as", "word")[0]["lines"]] == [1]
    assert [line["words"] for line in records("a.png", "--detail", "line")[0]["lines"]] == [[], []]
    assert records("a.png", "--scripts", "TAMIL", "--no-context")[0]["script"] in ("Taml", "Zyyy")
    assert places(records("a.png", "--max-pixels", "0.01M", status=1)) == [("a.png", None, "too-large")]


def test_contains_keeps_only_pages_with_the_script(scan, records):
    scan("blank.png", text=""), scan("text.png")
    kept = records("blank.png", "text.png", "--contains", "english", "--detail", "page")
    assert [(record["source"], record["lines"]) for record in kept] == [("text.png", [])]
    assert records("blank.png", "text.png", "--contains", "Knda,Taml") == []


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse some of these names")
def test_odd_names_survive(scan, cli, records):
    names = ['a, "b".png', "=1+1.png", "ಕನ್ನಡ ಪುಟ.png", "two\nlines\u2028.png", os.fsdecode(b"caf\xe9.png")]
    assert [record["source"] for record in records(*map(scan, names))] == names
    cli("identify", *names, "--format", "csv", "--detail", "page", "--output", "out.csv")
    data = Path("out.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbf")
    cells = [row["source"] for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig")))]
    assert cells == [names[0], "'=1+1.png", names[2], r"two\u000alines\u2028.png", r"caf\xe9.png"]
    assert len(cli("identify", *names, "--detail", "page").stdout.splitlines()) == len(names)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--scripts klingon", "klingon"),
        ("--contains klingon", "klingon"),
        ("--scripts Latn --contains Knda", "Knda"),
        ("--model nowhere", "nowhere"),
        ("--pages 3-1", "3-1"),
        ("--jobs 0", "--jobs"),
        ("--max-pixels lots", "lots"),
        ("--format page", "one page a file"),
        ("--format hocr --resume", "folder"),
        ("--format jsonl --resume", "line 1 of out.log"),
        ("--overlay a.tif", "also an input"),
    ],
)
def test_wrong_usage_touches_nothing(scan, cli, arguments, cause):
    scan("a.tif", 2)
    earlier = "b.png, page 1: Zxxx (No text)\n"
    Path("out.log").write_text(earlier)
    result = cli(
        "identify", "a.tif", "--output", "out.log", "--overlay", "drawn", *arguments.split(), status=2
    )
    assert cause in result.stderr
    assert Path("out.log").read_text() == earlier
    assert not Path("drawn").exists()


@pytest.mark.parametrize(
    "arguments",
    ["in/a.png -o in/../in/a.png", "in -o in/a.png", "bad.png -o same", "in -o in/", "in -o in/bad.png"],
)
def test_an_output_that_is_an_input_is_refused(scan, cli, arguments):
    before = Path(scan("in/a.png")).read_bytes()
    Path("bad.png").write_text("damaged")
    os.link("bad.png", "same")
    os.link("bad.png", "in/bad.png")
    assert "input" in cli("identify", *arguments.split(), status=2).stderr
    assert (Path("in/a.png").read_bytes(), Path("bad.png").read_text()) == (before, "damaged")


def test_a_file_a_page_with_names_that_never_collide(scan, cli):
    scan("in/x/a.png"), scan("in/y/a.png"), scan("in/y/a.tif", 2), scan(f"in/{'ಕ' * 83}.png")
    for _ in range(2):  # the second run must not read the first one's pictures
        result = cli("identify", "in", "--format", "page", "--output", "in/xml", "--overlay", "in/drawn")
        assert result.stderr.startswith("5 pages")
        assert "skipped" not in result.stderr
    files = sorted(Path("in/xml").iterdir())
    assert len(files) == 5
    for file in files:
        assert ElementTree.parse(file).getroot().tag.endswith("PcGts")
        with Image.open(Path("in/drawn", file.name).with_suffix(".png")) as picture:
            assert picture.mode == "RGB"


@pytest.mark.parametrize("form", ["alto", "hocr"])
@pytest.mark.parametrize("sources", [["absent", "a.tif", "absent"], ["absent"]])
def test_one_document_is_well_formed_around_failures(scan, cli, form, sources):
    scan("a.tif", 2)
    document = ElementTree.fromstring(cli("identify", *sources, "--format", form, status=1).stdout)
    pages = [e for e in document.iter() if e.tag.endswith("}Page") or e.get("class") == "ocr_page"]
    assert len(pages) == 2 * ("a.tif" in sources)


def test_the_default_limit_is_the_readers():
    parameter = options.max_pixels(lambda: None).__click_params__[0]
    assert parameter.type.convert(parameter.default, None, None) == DEFAULT_MAX_PIXELS


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        ("--help", "numpy PIL"),
        ("identify --help", "numpy PIL"),
        ("sort --help", "numpy PIL"),
        ("identify a.jpg", "pypdfium2 tqdm ray torch"),
    ],
)
def test_nothing_is_imported_that_is_not_needed(scan, arguments, unwanted):
    scan("a.jpg")
    command = [sys.executable, "-X", "importtime", "-m", "scriptnet", *arguments.split()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in imported
    assert not imported & set(unwanted.split())
