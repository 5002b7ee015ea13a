"""Gathers the open fonts and word lists that rendering draws on.

The packages pinned in assets.csv are downloaded with `apt-get download` and `npm pack`. Nothing is
installed and no root is needed. Unpacking the word lists needs Tesseract's programs.
"""

import csv
import io
import logging
import random
import re
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from fontTools.ttLib import TTFont
from tqdm import tqdm

from scriptnet.errors import MissingDependencyError, ScriptnetError
from scriptnet.synthesis.vocabulary import INVENTED, invent_words

log = logging.getLogger(__name__)

PROGRAMS = {
    "apt-get": "apt",
    "dpkg-deb": "dpkg",
    "npm": "npm",
    "combine_tessdata": "tesseract-ocr",
    "dawg2wordlist": "tesseract-ocr",
}
WORKERS = 4
WORDS_A_LANGUAGE = 40_000
# Fontsource splits each font by script and weight. These weights span what print uses.
WEB_FONT = re.compile(
    r"(?<!-ext)(?<!vietnamese)(?<!math)(?<!symbols)-(300|400|500|700)-(normal|italic)\.woff2$"
)
# Debian's Noto has thousands of faces. These weights and widths span what print uses.
NOTO = re.compile(
    r"Noto(?!.*(UI|Display|Mono|Symbols|Math|Music))\w+-"
    r"(Regular|Bold|Italic|BoldItalic|Light|Black|Condensed|CondensedBold|ExtraCondensed|ExtraCondensedBold)\."
)
LETTERS = {
    "Latn": "A-Za-zÀ-ÖØ-öø-ž",
    "Deva": "\u0900-\u0963",
    "Beng": "\u0980-\u09e3",
    "Guru": "\u0a00-\u0a5f\u0a70-\u0a75",
    "Gujr": "\u0a80-\u0ae3",
    "Orya": "\u0b00-\u0b63\u0b71",
    "Taml": "\u0b80-\u0bd7",
    "Telu": "\u0c00-\u0c63",
    "Knda": "\u0c80-\u0ce3",
    "Mlym": "\u0d00-\u0d63\u0d7a-\u0d7f",
    "Arab": "\u0621-\u0652\u0670-\u06d3",
    "Grek": "\u0386-\u03ce",
    "Cyrl": "\u0400-\u045f",
    "Hebr": "\u05d0-\u05ea",
    "Thai": "\u0e01-\u0e4e",
    "Sinh": "\u0d80-\u0ddf",
    "Kore": "\uac00-\ud7a3",
    "Jpan": "\u3041-\u30fc\u4e00-\u9fff",
    "Hani": "\u4e00-\u9fff",
    "Armn": "\u0531-\u0587",
    "Mymr": "\u1000-\u103f",
    "Ethi": "\u1200-\u135a",
    "Tibt": "\u0f0b\u0f40-\u0fbc",
    "Geor": "\u10d0-\u10f0",
    "Khmr": "\u1780-\u17d2",
    "Laoo": "\u0e81-\u0ecd",
    "Thaa": "\u0780-\u07b0",
    "Syrc": "\u0710-\u073f",
}


class ProgramError(Exception):
    """An outside program failed."""


def run(*command: str | Path, folder: Path | None = None) -> bytes:
    done = subprocess.run(command, cwd=folder, capture_output=True)
    if done.returncode:
        raise ProgramError(f"{command[0]}: {done.stderr.decode(errors='replace')[-300:]}")
    return done.stdout


def download(row: dict[str, str], folder: Path) -> Path:
    package, version = row["package"], row["version"]
    if row["registry"] == "npm":
        archive = folder / f"{package[1:].replace('/', '-')}-{version}.tgz"
        if not archive.exists():
            run("npm", "pack", "--silent", f"{package}@{version}", folder=folder)
        return archive
    if not any(folder.glob(f"{package}_*.deb")):
        try:
            run("apt-get", "download", f"{package}={version}", folder=folder)
        except ProgramError:
            # A Debian release serves one version of a package; the pins are Debian 12's.
            log.warning("%s %s is not served here; taking this system's version", package, version)
            run("apt-get", "download", package, folder=folder)
    return max(folder.glob(f"{package}_*.deb"))


def files_in(archive: Path) -> Iterator[tuple[str, bytes]]:
    data = run("dpkg-deb", "--fsys-tarfile", archive) if archive.suffix == ".deb" else archive.read_bytes()
    with tarfile.open(fileobj=io.BytesIO(data)) as tar:
        for member in tar:
            if member.isfile() and (content := tar.extractfile(member)):
                yield Path(member.name).name, content.read()


def unpack_fonts(archive: Path, package: str, folder: Path) -> None:
    for name, data in files_in(archive):
        if WEB_FONT.search(name):
            font = TTFont(io.BytesIO(data), recalcBBoxes=False)
            font.flavor = None
            # These files name each weight as a family of its own.
            font["name"].removeNames(nameID=16)
            font["name"].setName(package.replace("-", " ").title(), 16, 3, 1, 0x409)
            font.save(folder / Path(name).with_suffix(".ttf"))
        elif name.lower().endswith((".ttf", ".otf", ".ttc")):
            if not name.startswith("Noto") or NOTO.match(name):
                (folder / name).write_bytes(data)
        elif name in ("copyright", "LICENSE"):
            (folder / "LICENSE").write_bytes(data)


def unpack_words(archive: Path, script: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "x").write_bytes(next(d for name, d in files_in(archive) if name.endswith(".traineddata")))
        run("combine_tessdata", "-u", "x", "x.", folder=folder)
        run("dawg2wordlist", "x.lstm-unicharset", "x.lstm-word-dawg", "words", folder=folder)
        listed = (folder / "words").read_text("utf-8").split()
    pure = re.compile(f"[{LETTERS[script]}][{LETTERS[script]}\u200c\u200d]*")
    words = sorted(word for word in listed if pure.fullmatch(word))
    return "\n".join(random.Random(0).sample(words, min(len(words), WORDS_A_LANGUAGE))) + "\n"


def _gather_package(row: dict[str, str], assets: Path) -> None:
    name = row["package"].rpartition("/")[2]
    is_words = row["kind"] in LETTERS
    target = assets / (f"words/{row['kind']}-{name}.txt" if is_words else f"fonts/{row['kind']}/{name}")
    if target.exists():
        return
    archive = download(row, assets / "downloads")
    # Built beside the downloads and then moved, so that an interrupted run leaves no half package.
    partial = assets / "downloads" / f"{target.name}.partial"
    if is_words:
        partial.write_text(unpack_words(archive, row["kind"]), "utf-8")
    else:
        partial.mkdir(exist_ok=True)
        unpack_fonts(archive, name, partial)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial.rename(target)


def gather(assets: Path) -> None:
    """Fill the folder; what it already holds is kept."""
    if missing := {package for program, package in PROGRAMS.items() if not shutil.which(program)}:
        packages = " ".join(sorted(missing))
        raise MissingDependencyError(f"on Debian or Ubuntu, first run: apt-get install {packages}")
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    for part in ("downloads", "words"):
        (assets / part).mkdir(parents=True, exist_ok=True)
    for script in INVENTED:
        (assets / "words" / f"{script}-invented.txt").write_text("\n".join(invent_words(script)), "utf-8")
    with Path(__file__).with_name("assets.csv").open(encoding="utf-8", newline="") as listing:
        rows = list(csv.DictReader(listing))
    faults = []
    with ProcessPoolExecutor(WORKERS) as pool:
        jobs = {row["package"]: pool.submit(_gather_package, row, assets) for row in rows}
        for package, job in tqdm(jobs.items(), desc="gathering", unit="package", disable=None):
            try:
                job.result()
            except ProgramError as error:
                faults.append(f"{package}: {error}")
    if faults:
        raise ScriptnetError("\n".join([f"{len(faults)} of {len(rows)} packages failed:", *faults]))
