import json
import shutil
from pathlib import Path
from random import Random

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("uharfbuzz")

from scriptnet import UsageError
from scriptnet.cli import main
from scriptnet.synthesis.drawing.marks import draw_marks
from scriptnet.synthesis.fonts.library import Library
from scriptnet.synthesis.fonts.skeletons import trace
from scriptnet.synthesis.renderer import Renderer
from scriptnet.synthesis.settings import Sources, SynthConfig, load


@pytest.fixture(scope="module")
def renderer(small_assets):
    return Renderer(sources=Sources(assets=small_assets))


@pytest.fixture
def hindi(tmp_path, noto):
    for name in (
        "NotoSansDevanagari-Regular.ttf",
        "NotoSerifDevanagari-Regular.ttf",
        "NotoSansTamil-Regular.ttf",
    ):
        shutil.copy(noto / name, tmp_path)
    (tmp_path / "hindi.txt").write_text("किताब क्षमा", "utf-8")
    lists = {"Deva": tmp_path / "hindi.txt"}
    return Sources(assets=tmp_path / "none", font_folders=[tmp_path], word_lists=lists, held_out=["*serif*"])


def test_families_are_found_by_their_characters_and_split_whole(hindi):
    assert list(Library(hindi, "train").families("Deva")) == ["Noto Sans Devanagari"]
    assert list(Library(hindi, "held_out").families("Deva")) == ["Noto Serif Devanagari"]


def test_indic_text_is_shaped_and_bad_text_refused(hindi):
    face = Library(hindi, "train").pick("Deva", Random(0), "print", False, True)
    [ka], _ = face.shape("क")
    assert [placed.glyph is ka.glyph for placed in face.shape("कि")[0]] == [False, True]
    assert len(face.shape("क्ष")[0]) == 1
    assert face.shape("ि") is None  # it would get a dotted circle
    assert face.shape("கக") is None


@given(
    st.integers(0, 10**6), st.sampled_from(["print", "hand"]), st.floats(-15, 15), st.sampled_from([0, 90])
)
def test_word_boxes_hold_all_the_ink(renderer, seed, style, skew, rotation):
    renderer.reseed(seed)
    page = renderer.page({"Latn": 3, "Zyyy": 1}, style, skew=skew, rotation=rotation, lines=2, width=400)
    rest = page.image.copy()
    for left, top, right, bottom in (word.box for word in page.words):
        assert page.image[top:bottom, left:right].min() < 200
        rest[top:bottom, left:right] = 255
    assert rest.min() > 100


@given(st.integers(0, 10**6))
def test_marks_are_drawn_at_any_size(seed):
    mask = draw_marks(Random(seed))
    assert (mask.ndim, mask.dtype) == (2, np.uint8)


def test_a_cross_is_two_strokes_along_its_middle():
    cross = np.zeros((41, 41), np.uint8)
    cross[18:23] = cross[:, 18:23] = 255
    strokes = trace(cross)
    assert np.abs(strokes.points - 20).min(axis=1).max() < 1.5
    assert np.ptp(strokes.points[: strokes.lengths[0]], axis=0).max() > 30


def synth(folder, name, text):
    (folder / "c.yaml").write_text(text)
    return CliRunner().invoke(main, ["synth", str(folder / "c.yaml"), "--output", str(folder / name)])


def test_the_same_seed_gives_the_same_files(tmp_path, small_assets):
    text = f"scripts: {{english: 1}}\nwords: 4\nhand: 0.5\nsources: {{assets: '{small_assets}'}}\nseed: "
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        assert synth(tmp_path, name, f"{text}{seed}").exit_code == 0
    a, b, c = ([path.read_bytes() for path in sorted((tmp_path / n).rglob("*.*"))] for n in "abc")
    assert a == b != c
    first = json.loads((tmp_path / "a" / "manifest.jsonl").read_text("utf-8").splitlines()[0])
    assert (first["schema"], first["script"], first["level"]) == (1, "Latn", "word")
    assert "already exists" in synth(tmp_path, "a", f"{text}3").stderr


def test_all_that_is_missing_is_named_before_any_work(tmp_path, small_assets):
    done = synth(
        tmp_path, "a", f"scripts: {{Knda: 1, Orya: 1}}\nwords: 1\nsources: {{assets: '{small_assets}'}}"
    )
    assert done.exit_code == 2
    assert all(part in done.stderr for part in ("Knda", "Orya", "scriptnet gather"))
    assert not (tmp_path / "a").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scripts: {Latn: 1}\nwrods: 3", "unknown key 'wrods'; did you mean 'words'"),
        ("scripts: {Latn: 1}\nsources: {font_folder: []}", "sources: unknown key 'font_folder'"),
        ("scripts: {Latn: 1}\nwear: 7", "wear: .* not 7"),
        ("scripts: {klingon: 1}", "klingon"),
        ("words: 3", "scripts: Field required"),
        ("scripts: {Latn: 1}\nversion: 2", "upgrade"),
        ("scripts: [", "not valid YAML"),
        ("", "keys and values"),
    ],
)
def test_a_bad_config_is_named(tmp_path, text, message):
    (tmp_path / "bad.yaml").write_text(text)
    with pytest.raises(UsageError, match=rf"bad\.yaml.*{message}"):
        load(tmp_path / "bad.yaml", SynthConfig)


def test_paths_in_a_config_start_at_its_folder(tmp_path):
    (tmp_path / "c.yaml").write_text("scripts: {Latn: 1}\nsources: {font_folders: [mine, /else]}")
    folders = load(tmp_path / "c.yaml", SynthConfig).sources.font_folders
    assert folders == (tmp_path.resolve() / "mine", Path("/else"))


def test_the_font_check_tells_what_each_family_covers(hindi, tmp_path):
    words = f"Deva={hindi.word_lists['Deva']}"
    arguments = ["fonts", str(tmp_path), "--words", words, "--sheets", str(tmp_path / "sheets")]
    done = CliRunner().invoke(main, arguments, env={"SCRIPTNET_ASSETS": str(hindi.assets)})
    assert "Noto Sans Devanagari (text): Deva" in done.stdout
    assert "Noto Sans Tamil (text): Taml" in done.stdout
    assert (tmp_path / "sheets" / "Deva.png").exists()


def test_a_font_with_other_shapes_at_the_places_of_a_to_z_is_not_latin(tmp_path, small_assets, noto):
    from fontTools.ttLib import TTFont

    font = TTFont(noto / "NotoSans-Regular.ttf")
    font.save(tmp_path / "plain.ttf")
    for table in font["cmap"].tables:
        table.cmap.update({ord("a") + n: table.cmap.get(0x430 + n, "A") for n in range(26)})
    for record in font["name"].names:
        record.string = "Disguised"
    font.save(tmp_path / "disguised.ttf")
    sources = Sources(assets=small_assets, gathered_fonts=False, font_folders=(tmp_path,), held_out=())
    assert list(Library(sources, "train").families("Latn")) == ["Noto Sans"]
