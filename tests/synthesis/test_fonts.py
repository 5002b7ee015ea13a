import io
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

pytest.importorskip("uharfbuzz")

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection
from fontTools.ttLib.tables.TupleVariation import TupleVariation

from scriptnet import UsageError
from scriptnet.cli import main
from scriptnet.scripts import FURTHER, MAIN
from scriptnet.synthesis.fonts import gathering, library, system
from scriptnet.synthesis.fonts.finding import find_fonts, uses_system_fonts
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.shaping import Face
from scriptnet.synthesis.settings import Sources
from scriptnet.synthesis.vocabulary import load_vocabulary

KANNADA = range(0xC80, 0xD00)


def bars(family, width=100, variable=False):
    """A font whose every Kannada letter is a bar, which widens with the weight."""
    builder, pen = FontBuilder(1000), TTGlyphPen(None)
    pen.moveTo((0, 0))
    for point in ((0, 500), (width, 500), (width, 0)):
        pen.lineTo(point)
    pen.closePath()
    builder.setupGlyphOrder([".notdef", "bar"])
    builder.setupCharacterMap(dict.fromkeys(KANNADA, "bar"))
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "bar": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (600, 0), "bar": (600, 0)})
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": family, "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    if variable:
        builder.setupFvar([("wght", 100, 100, 900, "Weight")], [])
        moves = [(0, 0), (0, 0), (400, 0), (400, 0), *[(0, 0)] * 4]
        builder.setupGvar({"bar": [TupleVariation({"wght": (0, 1, 1)}, moves)]})
    return builder.font


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The system's only folder of fonts, with nothing gathered and no outside program."""
    (folder := tmp_path / "system").mkdir()
    monkeypatch.setenv("SCRIPTNET_SYSTEM_FONTS", str(folder))
    monkeypatch.setenv("SCRIPTNET_ASSETS", str(tmp_path / "assets"))
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(gathering, "INVENTED", ("Olck",))
    return folder


def bar_width(font):
    (placed, *_), _ = Face(font, "ಕ").shape("ಕ")
    return placed.glyph.bitmap.shape[1]


def test_every_face_of_a_collection_and_two_weights_of_a_variable_font_are_drawn(installed):
    collection = TTCollection()
    collection.fonts = [bars("Thin", 100), bars("Thick", 500)]
    collection.save(installed / "both.TTC")
    bars("Varied", variable=True).save(installed / "Varied[wght].ttf")
    fonts = find_fonts(Sources())
    widths = {(font.family, font.bold): bar_width(font) for font in fonts}
    order = [("Thin", False), ("Varied", False), ("Varied", True), ("Thick", False)]
    assert len(fonts) == 4
    assert (np.diff([widths[font] for font in order]) > 2).all()


def test_what_cannot_set_text_is_passed_over(installed):
    for name in (".Hidden", "LastResort", "Good"):
        bars(name).save(installed / f"{name}.ttf")
    (installed / "empty.ttf").touch()
    (installed / "cut.otf").write_bytes((installed / "Good.ttf").read_bytes()[:90])
    (installed / "gone.ttf").symlink_to("nowhere")
    assert [font.family for font in find_fonts(Sources())] == ["Good"]


def test_only_so_many_families_are_taken_and_the_emphasised_first(installed, monkeypatch):
    monkeypatch.setattr(library, "_MOST_INSTALLED", 3)
    for number in range(8):
        bars(f"Face {number}").save(installed / f"{number}.ttf")
    families = Library(Sources(emphasis={"face 5": 2}), "train").families("Knda")
    assert len(families) == 3
    assert "Face 5" in families


def test_gathered_fonts_leave_the_systems_alone(installed, small_assets):
    bars("Good").save(installed / "good.ttf")
    assert [font.path.name for font in find_fonts(Sources(assets=small_assets))] == ["aileron.ttf"]
    assert find_fonts(Sources(gathered_fonts=False)) == []
    assert "license" in load_vocabulary(Sources(assets=small_assets), "Latn").words


def test_synth_says_which_fonts_it_took_and_names_a_script_with_few_or_none(
    installed, noto, tmp_path, caplog
):
    for name in ("NotoSans", "NotoSansKannada"):
        (installed / f"{name}.ttf").symlink_to(noto / f"{name}-Regular.ttf")
    arguments = [
        "synth",
        "layouts",
        "scripts={Knda: 1}",
        "layouts={marks: 1}",
        "--output",
        str(tmp_path / "o"),
    ]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    assert (tmp_path / "o/marks/000000.png").exists()
    assert "Knda: Noto Sans Kannada" in caplog.text
    assert "Knda (1), Latn (1)" in caplog.text
    with pytest.raises(UsageError, match="no font covers Taml"):
        Library(Sources(), "train").check(["Knda", "Taml"])


@pytest.mark.parametrize("script", [*MAIN, *FURTHER])
def test_every_label_has_words_with_nothing_gathered(tmp_path, script):
    words = load_vocabulary(Sources(assets=tmp_path), script)
    assert len(words.words) > 100
    assert words.letters[0].isascii() == (script == "Latn")


@pytest.mark.parametrize(
    ("platform", "folder"),
    [("win32", "D:/Win/Fonts"), ("darwin", "/System/Library/Fonts"), ("linux", "/usr/share/fonts")],
)
def test_each_system_has_its_folders(monkeypatch, platform, folder):
    monkeypatch.setenv("WINDIR", "D:/Win")
    assert Path(folder) in system._usual_folders(platform)


def test_gather_with_no_program_succeeds_and_says_what_that_costs(installed):
    done = CliRunner().invoke(main, ["gather"])
    assert done.exit_code == 0, done.output
    assert all(
        part in done.stderr for part in ("no npm here", "apt-get", "fewer faces", "word lists for Arab")
    )


def test_gather_takes_what_it_can_and_finishes_later(installed, monkeypatch):
    rows = [
        {"registry": "npm", "package": "@a/good", "version": "1", "kind": "text"},
        {"registry": "npm", "package": "@a/late", "version": "1", "kind": "hand"},
        {"registry": "debian", "package": "words", "version": "1", "kind": "Knda"},
    ]
    served = set()

    def download(row, folder):
        if row["package"] not in served:
            raise gathering.ProgramError("npm: not found")
        bars("Good").save(font := io.BytesIO())
        member = tarfile.TarInfo("good.ttf")
        member.size = font.tell()
        with tarfile.open(folder / "package.tgz", "w") as archive:
            archive.addfile(member, io.BytesIO(font.getvalue()))
        return folder / "package.tgz"

    monkeypatch.setattr(gathering, "listed_packages", lambda: rows)
    monkeypatch.setattr(gathering, "download", download)
    monkeypatch.setattr(gathering, "ProcessPoolExecutor", lambda _: ThreadPoolExecutor(1))
    monkeypatch.setattr(gathering.shutil, "which", lambda program: program == "npm")
    failed = CliRunner().invoke(main, ["gather"])
    assert failed.exit_code != 0
    assert "npm: not found" in failed.stderr

    served.add("@a/good")
    notes = "\n".join(gathering.gather(Sources().assets))
    assert all(part in notes for part in ("@a/late: npm: not found", "(1 hand)", "word lists for Knda"))
    assert [font.family for font in find_fonts(Sources())] == ["Good"]
    assert uses_system_fonts(Sources())

    served.add("@a/late")
    rows.pop()
    assert gathering.gather(Sources().assets) == []
    assert not uses_system_fonts(Sources())


def test_gather_keeps_a_file_of_the_users(installed):
    (installed / "left-out.txt").write_text("mine")
    assert CliRunner().invoke(main, ["gather", "--output", str(installed)]).exit_code == 2
    assert (installed / "left-out.txt").read_text() == "mine"
