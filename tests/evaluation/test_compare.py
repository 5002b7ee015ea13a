import csv
import json
import re
import shutil
from dataclasses import replace

import numpy as np
import onnxruntime
import pytest
from click.testing import CliRunner

from scriptnet import methods
from scriptnet.cli import main
from scriptnet.description import MAP_FILE, Description, shipped_folder
from scriptnet.evaluation import crops, datasets, tables
from scriptnet.evaluation.comparing.damage import DAMAGES, harm
from scriptnet.evaluation.metrics import Outcome, summarise
from scriptnet.methods.protocol import Handcrafted, Verdicts

pytest.importorskip("matplotlib")
pytest.importorskip("sklearn")


class FondOfNumerals(Handcrafted):
    """Stands in for the CNN: numerals if it may, else Latin."""

    labels = ("Latn", "Knda", "Taml", "Zyyy")
    units = ("word",)
    calibrated = True

    def classify(self, crops, unit):
        return Verdicts(np.tile([0.2, 0.1, 0.1, 0.6], (len(crops), 1)))


@pytest.fixture
def run(tmp_path):
    def run(*arguments):
        done = CliRunner().invoke(main, ["compare", "--output", str(tmp_path / "out"), *map(str, arguments)])
        rows = json.loads((tmp_path / "out" / "results.json").read_text("utf-8"))["methods"]
        return done, rows, (tmp_path / "out" / "report.html").read_text("utf-8")

    return run


@pytest.fixture
def stand_ins(monkeypatch, by_shape):
    monkeypatch.setattr(methods, "load", lambda name, *_: FondOfNumerals() if name == "cnn" else by_shape)


@pytest.mark.usefixtures("stand_ins")
def test_the_cnn_gets_the_same_crops_and_the_same_choice_of_scripts(run, words, draw):
    draw(words / "tamil" / "a.png", "word")
    done, (cnn, tree), report = run(words, "--method", "tree", "--stress", 2)
    assert (cnn["accuracy"]["count"], cnn["accuracy"]["total"]) == (0, 6)
    assert (tree["accuracy"]["count"], tree["accuracy"]["total"]) == (4, 5)
    assert tree["cnn"]["confusion"] == {"Latn": {"Latn": 3, "Knda": 0}, "Knda": {"Latn": 2, "Knda": 0}}
    assert {point["total"] for curve in tree["damage"].values() for point in curve["accuracy"].values()} == {
        2
    }
    assert "80.0% (37.6-96.4)" in done.stdout
    assert "Latn, taken for Knda: 1" in report
    assert "had.png, page 1" in report


@pytest.mark.usefixtures("stand_ins")
def test_the_report_stands_alone_and_names_stay_text(run, tmp_path, draw, manifest):
    draw(tmp_path / "a&b.png", "had")
    record = {
        "file": "a&b.png",
        "script": "Latn",
        "level": "word",
        "set": "=<script>",
        "style": "=<script>$_$",
    }
    data = manifest(record, record | {"set": "b", "style": "hand"}, record | {"file": "<script>.png"})
    done, _, report = run(data, "--method", "tree", "--stress", 0)
    assert done.exit_code == 1
    assert "<script" not in report.lower()
    assert "&lt;script&gt;.png" in report
    assert {link[:1] for link in re.findall(r'href="([^"]*)', report)} == {"#"}
    assert {source[:11] for source in re.findall(r'src="([^"]*)', report)} == {"data:image/"}
    for table in (tmp_path / "out").rglob("*.csv"):
        assert not any(
            cell.startswith("=") for row in csv.reader(table.open(encoding="utf-8")) for cell in row
        )


def test_every_shipped_method_gets_a_row_even_with_nothing_in_its_scripts(run, tmp_path, draw):
    draw(tmp_path / "data" / "Deva" / "a.png", "word")
    done, rows, _ = run(tmp_path / "data", "--stress", 0)
    assert done.exit_code == 0
    totals = {row["method"]: row["accuracy"]["total"] for row in rows}
    assert totals == dict.fromkeys(methods.METHODS, 1) | {"reservoir": 0}
    assert not next(row for row in rows if row["method"] == "lbp-svm")["made_for_unit"]


def test_crops_take_the_labels_of_boxes_or_else_of_their_page(tmp_path, draw, manifest):
    draw(tmp_path / "page.png", "understanding", "abandonment", "bead")
    page = {"file": "page.png", "script": "Latn", "level": "page"}
    boxed = page | {"words": [{"box": [15, 165, 130, 215], "script": "Knda"}]}
    cut = crops.cut(datasets.load(manifest(boxed))).crops
    assert sorted((c.unit, c.script, c.inherited) for c in cut) == [
        ("line", "Knda", False),
        ("word", "Knda", False),
    ]
    cut = crops.cut(datasets.load(manifest(page)), limit=2).crops
    assert sorted((c.unit, c.inherited) for c in cut) == [("line", True)] * 2 + [("word", True)] * 2


@pytest.mark.parametrize("damage", DAMAGES.values(), ids=DAMAGES)
def test_damage_starts_from_none_and_is_the_same_for_every_method(words, damage):
    grey = crops.cut(datasets.load(words, "word")).crops[0].grey
    first, again = (harm(grey, "word", damage, damage.amounts[-1]) for _ in range(2))
    assert harm(grey, "word", damage, damage.amounts[0]) is grey
    assert np.array_equal(first, again)
    assert not np.array_equal(first, grey)


def test_words_take_the_label_of_their_boxed_line(tmp_path, draw, manifest):
    draw(tmp_path / "page.png", "understanding", "abandonment")
    page = {"file": "page.png", "script": "Latn", "lines": [{"box": [15, 95, 330, 150], "script": "Knda"}]}
    cutting = crops.cut(datasets.load(manifest(page)))
    assert [(c.unit, c.script, c.inherited) for c in cutting.crops] == [
        ("word", "Knda", True),
        ("line", "Knda", False),
    ]
    assert cutting.counts()["unlabelled"] >= 2


@pytest.mark.usefixtures("stand_ins")
def test_what_is_left_out_is_counted_and_named(run, words, draw, tmp_path):
    draw(words / "Knda" / "blank.png", "")
    draw(words / "tamil" / "a.png", "word")
    (words / "Knda" / "broken.png").write_bytes(b"no image")
    done, (_, tree), report = run(words, "--as", "word", "--method", "tree", "--stress", 0)
    counts = json.loads((tmp_path / "out" / "results.json").read_text())["left_out"]
    assert (counts["blank"], counts["unreadable"], tree["left_out"], done.exit_code) == (1, 1, 1, 1)
    for name in ("blank.png", "broken.png"):
        assert name in report and name in done.stderr


@pytest.fixture(scope="module")
def whole(tmp_path_factory, samples):
    """The folder of a comparison of the real CNN, tree and ensemble on the sample pages."""
    out = tmp_path_factory.mktemp("whole")
    options = ["--method", "tree", "--method", "ensemble", "--limit", "25", "--stress", "0"]
    done = CliRunner().invoke(main, ["compare", str(samples), *options, "--output", str(out)])
    assert done.exit_code == 0, done.output
    return out


def test_the_predictions_give_exactly_the_accuracies(whole):
    with (whole / "predictions.csv").open(encoding="utf-8", newline="") as file:
        predictions = list(csv.DictReader(file))
    rows = json.loads((whole / "results.json").read_text())["methods"]
    assert len(predictions) == sum(row["accuracy"]["total"] for row in rows)
    for row in rows:
        own = [p for p in predictions if (p["method"], p["unit"]) == (row["method"], row["unit"])]
        sides = {
            "answer": row,
            "cnn_answer": row["cnn"],
            "cnn_answer_without_priors": row["cnn_without_priors"],
        }
        for column, side in sides.items():
            if side:
                right = sum(p[column] == p["truth"] for p in own)
                assert (right, len(own)) == (side["accuracy"]["count"], side["accuracy"]["total"])
        if row["cnn"]:
            lead = row["cnn"]["accuracy"]["value"] - row["accuracy"]["value"]
            assert row["cnn"]["lead"]["value"] == pytest.approx(lead, abs=1e-5)


def test_every_chart_and_table_has_its_file_and_every_mistake_its_place(whole):
    report, results = (
        (whole / "report.html").read_text("utf-8"),
        json.loads((whole / "results.json").read_text()),
    )
    assert report.count("<table") == len(list(whole.glob("tables/*.csv")))
    assert report.count("image/svg") == len(list(whole.glob("charts/*.svg")))
    wrong = sum(row["accuracy"]["total"] - row["accuracy"]["count"] for row in results["methods"])
    assert len(re.findall(r"\.png, page 1, at \d+,\d+", report)) == wrong > 0
    assert 'class="best"><b>' in report
    assert "24,000 rendered printed words" in report


def test_both_kinds_of_feature_get_the_same_classifier_and_words(whole):
    features = json.loads((whole / "results.json").read_text())["features"]
    probes = {probe["features"]: probe for probe in features["probes"] if probe["style"] == "print"}
    assert len({probe["accuracy"]["total"] for probe in probes.values()}) == 1
    assert (
        probes["only lbp"]["columns"] + probes["without lbp"]["columns"] == probes["handcrafted"]["columns"]
    )
    assert probes["learned"]["accuracy"]["value"] > 0.7
    assert len(features["projections"]["learned"]) == len(features["projections"]["handcrafted"])


def test_a_rejection_is_not_shown_as_a_script():
    figures = summarise([Outcome("Knda", "Zzzz"), Outcome("Knda", "Knda")])
    assert tables.confusion(figures, "tree")[0][1:] == ["Knda", "rejected"]
    assert [row[0] for row in tables.scripts(figures, "tree")[1:]] == ["Knda Kannada"]
    assert tables.confusion(figures, "cnn")[0][1:] == ["Knda", "Zzzz"]


def test_the_cnn_is_also_scored_without_its_priors(run, tmp_path, samples):
    (model := tmp_path / "model").mkdir()
    for path in shipped_folder().glob("*.onnx"):
        shutil.copy(path, model)
    replace(Description.load(shipped_folder()), prior={"Taml": 1e30}).save(model)
    _, (cnn, *_), _ = run(samples, "--model", model, "--method", "cnn", "--limit", 4, "--stress", 0)
    assert cnn["accuracy"]["value"] < 0.4 < 0.8 < cnn["cnn_without_priors"]["accuracy"]["value"]
    assert "Taml by 1e+30" in cnn["about"]["priors"]


def test_without_regions_no_network_is_loaded_to_cut_the_crops(run, samples, monkeypatch):
    loaded, cutting, cut = [], [], crops.cut

    def session(model, *arguments):
        loaded.append((len(model), bool(cutting)))
        return open_session(model, *arguments)

    def watched(*arguments, **options):
        cutting.append(True)
        return cut(*arguments, **options), cutting.clear()

    open_session = onnxruntime.InferenceSession
    monkeypatch.setattr(onnxruntime, "InferenceSession", session)
    monkeypatch.setattr(crops, "cut", lambda *arguments, **options: watched(*arguments, **options)[0])
    the_map = (shipped_folder() / MAP_FILE).stat().st_size
    for regions in ("none", "learned"):
        run(samples, "--regions", regions, "--method", "tree", "--limit", 1, "--stress", 0)
        assert (the_map in dict(loaded)) == (regions == "learned")
        assert not any(while_cutting for _, while_cutting in loaded)


@pytest.mark.usefixtures("stand_ins")
@pytest.mark.parametrize("name", ["report.html", "results.json", "predictions.csv", "tables/methods.csv"])
def test_a_users_file_is_not_overwritten(words, tmp_path, name):
    (mine := tmp_path / "out" / name).parent.mkdir(parents=True)
    mine.write_text("mine")
    arguments = [
        "compare",
        str(words),
        "--method",
        "tree",
        "--stress",
        "0",
        "--output",
        str(tmp_path / "out"),
    ]
    assert CliRunner().invoke(main, arguments).exit_code == 2
    assert [path.read_text() for path in (tmp_path / "out").rglob("*.*")] == ["mine"]


@pytest.mark.usefixtures("stand_ins")
def test_an_earlier_runs_charts_go_and_a_users_stay(run, words, tmp_path):
    run(words, "--method", "tree", "--stress", 0)
    (tmp_path / "out" / "charts" / "tree-mine.svg").write_text("mine")
    run(words, "--method", "cnn", "--stress", 0)
    assert [path.name for path in (tmp_path / "out").glob("*/tree*")] == ["tree-mine.svg"]


def test_nothing_overprints_or_overflows_in_a_browser(whole, chromium_page):
    for width in (1280, 390):
        chromium_page.set_viewport_size({"width": width, "height": 800})
        chromium_page.goto((whole / "report.html").as_uri())
        chromium_page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
        assert chromium_page.evaluate("document.documentElement.scrollWidth") <= width
        scales = chromium_page.eval_on_selector_all(
            ".chart img", "all => all.map(i => i.width / i.naturalWidth)"
        )
        assert min(scales) > 0.9
    for chart in whole.glob("charts/*.svg"):
        assert not overprinted(chromium_page, chart), chart.name


def overprinted(page, chart):
    page.goto(chart.as_uri())
    return page.evaluate(
        """() => {
            const labels = [...document.querySelectorAll('text')].map(t => [t, t.getBoundingClientRect()]);
            const meet = (a, b) =>
                a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
            return labels.filter(([t, a]) => labels.some(([u, b]) => t !== u && meet(a, b))).length;
        }"""
    )


@pytest.fixture
def chromium_page():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium)
        yield browser.new_page()
        browser.close()
