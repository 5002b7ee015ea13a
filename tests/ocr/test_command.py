import json
import os
import re
import subprocess
import sys
from difflib import SequenceMatcher
from pathlib import Path

import pytest
from click.testing import CliRunner

from scriptnet import identify
from scriptnet.cli import main
from scriptnet.ocr import tesseract


def scriptnet(*arguments, **environment):
    command = [sys.executable, "-m", "scriptnet", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | environment)


def test_a_mixed_page_is_read_with_each_scripts_language(needs, sample):
    needs("eng", "kan", "mar")
    path, truth = sample("Knda", "Deva", "Latn")
    done = scriptnet("ocr", path, "--lang", "devanagari=mar", "--format", "jsonl")
    record = json.loads(done.stdout)
    assert SequenceMatcher(None, truth["text"], record["text"], autojunk=False).ratio() > 0.9
    used = {(word["script"], word["language"]) for line in record["lines"] for word in line["words"]}
    assert {("Knda", "kan"), ("Deva", "mar"), ("Latn", "eng")} <= used
    assert record["text"].split() == [word["text"] for line in record["lines"] for word in line["words"]]


def test_pages_are_turned_upright_and_a_bad_file_stops_nothing(needs, english, tmp_path):
    needs("eng")
    image, text = english
    turned = [image.rotate(180), image.point(lambda _: 255)]
    image.rotate(90, expand=True).save(tmp_path / "-l $(x).tif", save_all=True, append_images=turned)
    (tmp_path / "+broken.png").write_bytes(b"no picture")
    done = scriptnet("ocr", tmp_path)
    assert (done.returncode, done.stdout) == (1, f"{text}\f{text}\f")
    assert "+broken.png" in done.stderr


def test_a_missing_language_fails_only_the_pages_that_need_it(needs, sample, english, tmp_path):
    needs("eng")
    installed = Path(re.search('"(.+)"', tesseract.run(["--list-langs"]).decode())[1])
    (tmp_path / "eng.traineddata").symlink_to(installed / "eng.traineddata")
    english[0].save(tmp_path / "english.png")
    path, _ = sample("Knda", "Deva")
    done = scriptnet("ocr", path, tmp_path / "english.png", TESSDATA_PREFIX=str(tmp_path))
    assert (done.returncode, done.stdout) == (2, english[1])
    assert path.name in done.stderr and "apt install tesseract-ocr-hin tesseract-ocr-kan" in done.stderr


def test_a_missing_program_gets_the_install_command(tmp_path):
    done = scriptnet("ocr", "any.png", PATH=str(tmp_path))
    assert done.returncode == 2 and "apt install tesseract-ocr " in done.stderr


def test_osd_agrees_with_tesseract_on_all_four_turns(needs, english, tmp_path):
    needs("eng")
    if "osd" not in tesseract.run(["--list-langs"]).decode().split():
        pytest.skip("needs tesseract-ocr-osd")
    path = tmp_path / "turns.tif"
    first, *rest = (english[0].rotate(turn, expand=True) for turn in (0, 90, 180, 270))
    first.save(path, save_all=True, append_images=rest, dpi=(300, 300))
    ours = scriptnet("identify", path, "--format", "osd").stdout
    theirs = tesseract.run([str(path), "-", "--psm", "0"]).decode()
    assert re.findall(r"Rotate: (\d+)", ours) == ["0", "90", "180", "270"]
    assert re.sub(r"\d+\.\d\d", "", ours) == re.sub(r"\d+\.\d\d", "", theirs)


@pytest.mark.parametrize(
    ("name", "language"), [("highlighted", "eng"), ("hindi-plain", "hin"), ("urdu-numbers", "urd")]
)
def test_clean_pages_read_as_their_true_words(needs, real, name, language):
    needs("eng", language)
    path = real.parent / "layouts" / "read" / f"{name}.png"
    if not path.exists():
        pytest.skip("needs the hard layouts beside the real scans")
    assert sorted(scriptnet("ocr", path).stdout.split()) == sorted(
        path.with_suffix(".txt").read_text("utf-8").split()
    )


@pytest.fixture
def saved(needs, english, tmp_path):
    """The English page, and a function that saves a record of it."""
    needs("eng")
    english[0].save(tmp_path / "page.png")
    record = identify(tmp_path / "page.png")[0].to_dict()

    def save(*records):
        (tmp_path / "saved.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
        return tmp_path / "saved.jsonl"

    return record, save


def test_saved_labels_choose_the_languages_and_what_is_read(needs, saved, english):
    needs("hin")
    record, save = saved
    record["lines"][0]["words"][1]["script"] = "Zxxx"
    for word in record["lines"][1]["words"]:
        word.update(script="Deva", confidence=0.5)
    record["lines"][2]["words"] = []
    lost, bare = record | {"source": "lost.png"}, record | {"lines": []}
    done = scriptnet("ocr", "--from", save(lost, bare, record | {"checked": True}), "--format", "jsonl")
    *failures, read = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 1 and [f["error"]["code"] for f in failures] == ["not-found", "no-lines"]
    assert read["lines"][0]["text"].startswith("The was quiet")
    assert {word["language"] for word in read["lines"][1]["words"]} == {"hin"}
    assert read["lines"][2]["text"] == english[1].splitlines()[2]


def test_the_ending_chooses_the_format_and_a_users_file_is_kept(saved, english, tmp_path):
    record, save = saved
    assert scriptnet("ocr", "--from", save(record), "-o", tmp_path / "a.hocr").returncode == 0
    words = re.findall(r'lang="en-\w+"[^>]*>([^<\s]+)<', (tmp_path / "a.hocr").read_text("utf-8"))
    assert words == english[1].split()
    (tmp_path / "mine.txt").write_text("my own transcript")
    for options, message in [
        (("-o", tmp_path / "mine.txt"), "will not overwrite"),
        (("-o", tmp_path / "a.xml"), "--format alto or --format page"),
        (("--format", "page"), "one page a file"),
        (("--regions", "none"), "no effect with --from"),
    ]:
        done = CliRunner().invoke(main, ["ocr", "--from", str(save(record, record)), *map(str, options)])
        assert done.exit_code == 2 and message in done.stderr and not done.stdout
    assert (tmp_path / "mine.txt").read_text() == "my own transcript"
