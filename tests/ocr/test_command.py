import json
import os
import re
import subprocess
import sys
from difflib import SequenceMatcher
from pathlib import Path

import pytest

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
