import os
import sys
import threading
from pathlib import Path

import pytest

from scriptnet.batch.inputs import Finder

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and named pipes")


def found(*paths, **options):
    with Finder(paths, **options) as finder:
        return [(item.source, getattr(item, "code", None)) for item in finder], finder.skipped


def test_a_folder_gives_its_documents_by_name_and_counts_the_rest(scan):
    documents = [scan("in/A.PNG"), scan("in/b/deep/c.tif"), scan("in/no extension", kind="JPEG")]
    Path("in/z-empty.png").touch()
    Path("in/notes.txt").write_text("P1 is the first paragraph. Files start with %PDF-1.4")
    Path("in/.gitkeep").touch()
    Path("in/._A.PNG").write_bytes(b"\0\5\x16\7 resource fork")
    assert found("./in/") == ([(f"./{name}", None) for name in [*documents, "in/z-empty.png"]], 3)
    assert Finder(["in", "other.png"]).count() == 8


@posix
def test_link_loops_end_and_no_folder_is_read_twice(scan):
    scan("in/sub/a.png"), scan("elsewhere/b.png"), scan("sibling/never.png")
    links = {"in/self": ".", "in/up": "..", "in/alias": "sub", "in/x": "../elsewhere", "in/y": "../elsewhere"}
    links |= {"elsewhere/back": "../in", "in/knot": "knot", "in/gone.png": "nothing"}
    for link, target in links.items():
        Path(link).symlink_to(target)
    os.mkfifo("in/pipe.png")
    assert found("in") == ([("in/gone.png", "not-found"), ("in/sub/a.png", None), ("in/x/b.png", None)], 2)


def test_a_folder_that_cannot_be_listed_gets_its_reason(scan, monkeypatch):
    scan("in/locked/a.png"), scan("in/z.png")
    scandir = os.scandir

    def refusing(path):
        if str(path).endswith("locked"):
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    assert found("in")[0] == [("in/locked", "unreadable"), ("in/z.png", None)]


@posix
def test_a_named_pipe_is_kept_for_the_run_and_a_silent_one_times_out(scan):
    data = Path(scan("a.pdf", 2)).read_bytes()
    os.mkfifo("pipe")
    assert found("pipe", timeout=0.05)[0] == [("pipe", "timeout")]
    writer = threading.Thread(target=Path("pipe").write_bytes, args=(data,))
    writer.start()
    with Finder(["pipe"]) as finder:
        (item,) = finder
        assert (item.paged, item.path.read_bytes()) == (True, data)
    writer.join()
    assert not item.path.exists()
