"""The Python API in process pools and forked children."""

import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import scriptnet
from scriptnet.description import shipped_folder

SAMPLE = Path(__file__).parents[1] / "docs/images/sample.png"

FORKING = """
import io, os, signal, sys, threading, scriptnet
from PIL import Image
from scriptnet.reading import read

image = Image.open(sys.argv[1]).convert("L").crop((0, 0, 500, 250))
image.save(pdf := io.BytesIO(), "PDF")
identifier = scriptnet.Identifier(threads=2)
wanted = identifier.identify(image)
stop = threading.Event()

def keep_reading():
    while not stop.is_set():
        list(read(pdf.getvalue()))

thread = threading.Thread(target=keep_reading)
for use in (False, True, True):
    if use and not thread.is_alive():
        thread.start()
        stop.wait(0.02)
    if not (child := os.fork()):
        signal.alarm(60)
        sys.exit(use and (identifier.identify(image) != wanted or not identifier.identify(pdf.getvalue())))
    print(os.waitpid(child, 0)[1])
stop.set()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forking is safe only on Linux")
def test_a_forked_child_works_and_ends_whatever_the_parents_threads_did():
    done = subprocess.run(
        [sys.executable, "-c", FORKING, SAMPLE], capture_output=True, text=True, timeout=300
    )
    assert done.stdout.split() == ["0"] * 3, done.stderr


@pytest.mark.parametrize("model", [None, "model"])
def test_a_pickled_identifier_keeps_its_options(tmp_path, monkeypatch, model):
    shutil.copytree(shipped_folder(), tmp_path / "model")
    monkeypatch.chdir(tmp_path)
    identifier = scriptnet.Identifier(model=model, scripts=iter(["kn", "ta"]), context=False)
    monkeypatch.chdir(tmp_path.parent)
    pages = pickle.loads(pickle.dumps(identifier)).identify(SAMPLE)
    assert pickle.loads(pickle.dumps(pages)) == identifier.identify(SAMPLE)
    assert {word.script for word in pages[0].words} <= {"Knda", "Taml", "Zyyy"}


def test_an_error_keeps_its_cause_between_processes():
    error = pickle.loads(pickle.dumps(scriptnet.InputError("a.pdf needs a password", "encrypted", 2)))
    assert (str(error), error.code, error.page) == ("a.pdf needs a password", "encrypted", 2)
