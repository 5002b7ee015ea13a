import os
from pathlib import Path

import pytest
from annotating.layouts import alto, hocr, page

from scriptnet import outputs
from scriptnet.annotating import limits


def save(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode())
    return Path(name)


def test_a_folder_keeps_its_shape_and_bad_files_stop_nothing(cli):
    for name, text in {
        "a.hocr": hocr(),
        "broken.xml": page()[:200],
        "lost.xml": page(image="lost.png"),
        "mets.xml": "<mets/>",
        "more/a.xml": alto(),
    }.items():
        save(f"in/{name}", text)
    for _ in range(2):  # the second run must not take the first one's output for input
        said = cli("in", "--output", "in/out", "--jobs", "2", status=1).stderr
    assert sorted(str(path) for path in Path("in/out").rglob("*.*")) == ["in/out/a.hocr", "in/out/more/a.xml"]
    assert "in/broken.xml is not well-formed" in said and "in/lost.xml names the image lost.png" in said
    assert "2 pages" in said and "2 failed; skipped 1 file" in said


def test_an_input_is_overwritten_only_when_it_is_named(cli):
    path = save("in/a.xml", alto())
    path.chmod(0o640)
    assert "would overwrite in/a.xml" in cli("in/a.xml", "--output", "in", status=2).stderr
    assert "image" in cli("in/a.xml", "--output", "scan.png", status=2).stderr
    printed = cli("in/a.xml").stdout
    assert path.read_text() == alto() != printed
    for same in ("in/a.xml", "in"):
        path.write_text(alto())
        cli(same, "--output", same)
        assert path.read_text() == printed and path.stat().st_mode & 0o777 == 0o640
        assert list(path.parent.iterdir()) == [path]


def test_a_failed_write_leaves_the_input_whole(cli, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    path = save("in/a.xml", alto())
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in cli("in/a.xml", "--output", "in/a.xml", status=1).stderr
    assert path.read_text() == alto() and list(path.parent.iterdir()) == [path]


def test_equal_names_are_kept_apart(cli):
    cli(str(save("one/a.xml", alto())), str(save("two/a.xml", page())), "--output", "out")
    assert "<alto" in Path("out/one/a.xml").read_text() and "PcGts" in Path("out/two/a.xml").read_text()


def test_wrong_files_and_a_doubtful_image_are_named(cli):
    with Path("huge.xml").open("wb") as file:
        file.truncate(limits.MAX_MEGABYTES * 2**20 + 1)
    save("squat.xml", page(size=(800, 400)))
    said = cli("huge.xml", "scan.png", "gone.xml", "squat.xml", "--output", "out", status=1).stderr
    for part in ("huge.xml is too large", "scan.png is an image", "gone.xml does not exist", "stretched"):
        assert part in said
    Path("nothing").mkdir()
    assert "no PAGE, ALTO or hOCR file is in nothing" in cli("nothing", "--output", "out", status=1).stderr


@pytest.mark.parametrize("there", ["my notes", alto(), page()], ids=["text", "a copy", "another layout"])
def test_a_users_file_is_not_replaced(cli, there):
    save("in/a.xml", alto())
    path = save("out/a.xml", there)
    for source, output in ("in", "out"), ("in/a.xml", "out/a.xml"):
        assert "will not overwrite out/a.xml" in cli(source, "--output", output, status=2).stderr
    assert path.read_bytes() == there.encode()


@pytest.mark.parametrize("layout", [alto(), page(), page(2013), hocr()], ids=["alto", "page", "2013", "hocr"])
def test_earlier_output_is_replaced_unless_it_was_edited(cli, layout):
    save("a.xml", layout)
    printed = cli("a.xml").stdout_bytes.decode()
    path = save("out.xml", printed.replace("Knda", "Telu"))  # as a release that kept no notes left it
    cli("a.xml", "--output", "out.xml")
    assert path.read_bytes().decode() == printed
    path.write_bytes(printed.replace("Knda", "Telu").encode())
    assert "edited" in cli("a.xml", "--output", "out.xml", status=2).stderr


def test_a_layout_annotated_in_place_is_still_the_users(cli):
    path = save("a.xml", alto())
    cli("a.xml", "--output", "a.xml")
    assert "und-Knda" in path.read_text() and not outputs.is_ours(path)


def test_links_that_lead_nowhere_are_named_and_pipes_are_left_alone(cli):
    save("in/a.xml", alto())
    Path("in/loop.xml").symlink_to("loop.xml")
    Path("in/broken.xml").symlink_to("gone.xml")
    os.mkfifo("in/pipe.xml")
    said = cli("in", "--output", "out", status=1).stderr
    assert "in/loop.xml cannot be read" in said and "in/broken.xml does not exist" in said
    assert [path.name for path in Path("out").iterdir()] == ["a.xml"]


def test_words_that_get_no_script_of_their_own_are_warned_of(cli, picture):
    picture.point(lambda _: 255).save("blank.png")
    save("blank.xml", page(image="blank.png"))
    save("placeless.xml", alto().replace("HPOS", "X"))
    said = cli("blank.xml", "placeless.xml", "--output", "out", "--quiet", "--regions", "none").stderr
    assert "blank.xml has lines or words where blank.png shows no text" in said
    assert "placeless.xml gives its text no places" in said
