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
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from fontTools.ttLib import TTFont
from tqdm import tqdm

from scriptnet import outputs
from scriptnet.errors import ScriptnetError
from scriptnet.synthesis.assets import LEFT_OUT
from scriptnet.synthesis.vocabulary import INVENTED, invent_words

log = logging.getLogger(__name__)

Row = dict[str, str]  # of assets.csv
# What each registry's packages are fetched with, and word lists unpacked.
PROGRAMS = {
    "debian": ("apt-get", "dpkg-deb"),
    "npm": ("npm",),
    "words": ("combine_tessdata", "dawg2wordlist"),
}
_LEFT_OUT_TITLE = "# scriptnet gather left these out:\n"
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


def run(program: str, *arguments: str | Path, folder: Path | None = None) -> bytes:
    # On Windows, npm is a batch file that only its full name finds.
    done = subprocess.run([shutil.which(program) or program, *arguments], cwd=folder, capture_output=True)
    if done.returncode:
        raise ProgramError(f"{program}: {done.stderr.decode(errors='replace').strip()[-300:]}")
    return done.stdout


def download(row: Row, folder: Path) -> Path:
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


def _target(row: Row, assets: Path) -> Path:
    name, kind = row["package"].rpartition("/")[2], row["kind"]
    return assets / (f"words/{kind}-{name}.txt" if kind in LETTERS else f"fonts/{kind}/{name}")


def _gather_package(row: Row, assets: Path) -> None:
    target = _target(row, assets)
    archive = download(row, assets / "downloads")
    # Built beside the downloads and then moved, so that an interrupted run leaves no half package.
    partial = assets / "downloads" / f"{target.name}.partial"
    if row["kind"] in LETTERS:
        partial.write_text(unpack_words(archive, row["kind"]), "utf-8")
    else:
        partial.mkdir(exist_ok=True)
        unpack_fonts(archive, target.name, partial)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial.rename(target)


def gather(assets: Path) -> list[str]:
    """Fill the folder as far as the programs at hand allow, and describe what is left out.

    What the folder already holds is kept.
    """
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    outputs.claim_folder(assets)
    for part in ("downloads", "words"):
        outputs.make_folder(assets / part)
    for script in INVENTED:
        if not (path := assets / "words" / f"{script}-invented.txt").exists():
            outputs.write(path, "\n".join(invent_words(script)))
    wanted = [row for row in listed_packages() if not _target(row, assets).exists()]
    # Noted before the work too, in case it is interrupted.
    _note_left_out(assets, wanted)
    lacking = {row["package"]: " or ".join(_missing_programs(row)) for row in wanted}
    tried = [row for row in wanted if not lacking[row["package"]]]
    faults = _download_all(tried, assets)
    left_out = [row for row in wanted if not _target(row, assets).exists()]
    _note_left_out(assets, left_out)
    if faults and len(left_out) == len(listed_packages()):
        raise ScriptnetError(f"none of the {len(tried)} packages could be fetched; for one, {faults[0]}")
    reasons: dict[str, list[Row]] = defaultdict(list)
    for row in left_out:
        programs = lacking[row["package"]]
        reasons[f"there is no {programs} here" if programs else "fetching them failed"].append(row)
    return [*faults, *(f"left out, as {reason}: {_cost(rows)}" for reason, rows in reasons.items())]


def listed_packages() -> list[Row]:
    with Path(__file__).with_name("assets.csv").open(encoding="utf-8", newline="") as listing:
        return list(csv.DictReader(listing))


def _missing_programs(row: Row) -> list[str]:
    needed = PROGRAMS[row["registry"]] + (PROGRAMS["words"] if row["kind"] in LETTERS else ())
    return [program for program in needed if not shutil.which(program)]


def _download_all(rows: list[Row], assets: Path) -> list[str]:
    """Returns the faults."""
    faults = []
    with ProcessPoolExecutor(WORKERS) as pool:
        jobs = {row["package"]: pool.submit(_gather_package, row, assets) for row in rows}
        for package, job in tqdm(jobs.items(), desc="gathering", unit="package", disable=None):
            try:
                job.result()
            except ProgramError as error:
                faults.append(f"{package}: {error}")
    return faults


def _note_left_out(assets: Path, rows: list[Row]) -> None:
    outputs.claim(path := assets / LEFT_OUT, ours=_is_note)
    if rows:
        outputs.write(path, _LEFT_OUT_TITLE + "".join(f"{row['package']}\n" for row in rows), ours=_is_note)
    else:
        path.unlink(missing_ok=True)


def _is_note(path: Path) -> bool:
    return path.read_bytes().startswith(_LEFT_OUT_TITLE.encode())


def _cost(rows: list[Row]) -> str:
    costs = []
    kinds = Counter(row["kind"] for row in rows)
    if fonts := [f"{kinds[kind]} {kind}" for kind in ("text", "display", "hand") if kinds[kind]]:
        costs.append(
            f"font packages ({', '.join(fonts)}). This system's fonts stand in for them, so a model meets "
            "fewer faces, and does worse on unfamiliar print and handwriting."
        )
    if scripts := sorted(set(kinds) & set(LETTERS)):
        costs.append(
            f"word lists for {', '.join(scripts)}. Where a script then has none, a small shipped list "
            "stands in, so a model meets fewer spellings."
        )
    return " Also ".join(costs)
