import json

import numpy as np
import pytest
from click.testing import CliRunner

from scriptnet import Identifier, ModelError, methods
from scriptnet.cli import main

pytest.importorskip("sklearn")

from scriptnet.methods.headline.fit import best_threshold
from scriptnet.methods.rules.features import NAMES as RULE_MEASURES
from scriptnet.methods.rules.fit import learn
from scriptnet.methods.tree.features import NAMES as TREE_MEASURES
from scriptnet.methods.tree.fit import grow

# Noto's families by script, and a few letters of each to make words from.
LETTERS = {
    "Knda": ("NotoSansKannada", "ಕಗತದನಮರ"),
    "Deva": ("NotoSansDevanagari", "कगतदनमर"),
    "Telu": ("NotoSansTelugu", "కగతదనమర"),
    "Taml": ("NotoSansTamil", "கசதநபமர"),
    "Mlym": ("NotoSansMalayalam", "കഗതദനമര"),
    "Arab": ("NotoNaskhArabic", "بتسعکلم"),
    "Latn": ("NotoSans", "adehilt"),
}


def test_the_threshold_lies_midway_despite_an_outlier():
    assert best_threshold(np.array([0.1, 0.2, 0.3, 0.95]), np.array([0.7, 0.8, 0.9])) == 0.5


def test_the_tree_asks_f1_then_f2_even_where_another_feature_is_better():
    scripts = np.repeat(["Knda", "Deva", "Latn"], 40)
    rows = np.zeros((120, len(TREE_MEASURES)))
    rows[:5, TREE_MEASURES.index("bottom_component_area")] = 0.4
    rows[40:80, TREE_MEASURES.index("bottom_max_row_rise")] = 0.8
    rows[80:, TREE_MEASURES.index("vertical_lines")] = 2
    root = grow(rows, scripts)
    assert (root["threshold"], root["above"]) == (0.2, {"Knda": 5, "Deva": 0, "Latn": 0})
    assert root["below"]["above"] == {"Knda": 0, "Deva": 40, "Latn": 0}
    assert root["below"]["below"]["measure"] == "vertical_lines"


def test_the_knowledge_base_learns_a_conjunction():
    rows = np.random.default_rng(0).random((900, len(RULE_MEASURES)))
    scripts = np.where(
        rows[:, 3] > 0.7, "Deva", np.where((rows[:, 8] > 0.4) & (rows[:, 9] < 0.6), "Knda", "Latn")
    )
    base = learn(rows[:600], scripts[:600], 20)
    found = np.array(base.scripts)[(base.holding(rows[600:]) @ base.points).argmax(1)]
    assert (found == scripts[600:]).mean() > 0.95


def test_fit_makes_a_model_folder_that_identify_can_use(noto, samples, truths, tmp_path):
    pytest.importorskip("uharfbuzz")
    for folder in ("fonts", "words"):
        (tmp_path / folder).mkdir()
    rng = np.random.default_rng(0)
    for script, (family, letters) in LETTERS.items():
        (tmp_path / "fonts" / f"{script}.ttf").write_bytes((noto / f"{family}-Regular.ttf").read_bytes())
        words = ("".join(rng.choice(list(letters), 1 + index % 6)) for index in range(60))
        (tmp_path / "words" / f"{script}.txt").write_text("\n".join(words), "utf-8")
    config = {"scripts": {"Latn": 1}, "words": 1, "sources": {"assets": ".", "held_out": []}}
    (tmp_path / "fit.yaml").write_text(json.dumps(config))
    model = str(tmp_path / "model")
    options = ["--output", model, "--config", str(tmp_path / "fit.yaml"), "--scale", "0.005"]
    result = CliRunner().invoke(main, ["fit", "tree", "rules", "headline", *options])
    assert result.exit_code == 0, result.output

    line = samples / next(t["file"] for t in truths if t["level"] == "line" and t["script"] == "Deva")
    for method in ("tree", "rules", "headline"):
        assert Identifier(method=method, model=model).identify(line, level="line")[0].script == "Deva"
    with pytest.raises(ModelError, match="no parameters for method 'reservoir'"):
        methods.load("reservoir", model)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["cnn"], "scriptnet train"),
        (["forest"], "cannot fit forest; choose from tree"),
        (["tree", "--scale", "0"], "--scale must be"),
        (["tree", "--scale", "nan"], "--scale must be"),
    ],
)
def test_wrong_usage_writes_nothing(tmp_path, arguments, message):
    result = CliRunner().invoke(main, ["fit", *arguments, "--output", str(tmp_path / "model")])
    assert (result.exit_code, message in result.stderr, list(tmp_path.iterdir())) == (2, True, [])
