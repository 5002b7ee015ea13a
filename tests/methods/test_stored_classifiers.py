"""The stored arrays, read with numpy alone, must answer as scikit-learn does."""

import numpy as np
import pytest

from scriptnet import methods
from scriptnet.errors import ModelError
from scriptnet.methods import parameters
from scriptnet.methods.ensemble import features as combined
from scriptnet.methods.lbp import features as lbp
from scriptnet.methods.reservoir import features as handwriting

pytest.importorskip("sklearn")
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

from scriptnet.methods.ensemble.fit import train as train_trees
from scriptnet.methods.lbp.fit import train_machine, train_neighbours
from scriptnet.methods.reservoir.fit import train as train_network

FOUR = ["Deva", "Knda", "Latn", "Taml"]


def clouds(width, scripts):
    """Overlapping classes: features, their labels, and other features to ask about."""
    chance = np.random.default_rng(0)
    classes = np.arange(300) % len(scripts)
    features = chance.normal(size=(300, width)) + chance.normal(0, 0.2, (len(scripts), width))[classes]
    return features[:200], np.array(scripts)[classes[:200]], features[100:]


def stored(folder, method, values, scripts=None):
    parameters.save(folder, method, 1, values)
    return methods.load(method, folder, scripts)


def test_the_network_is_25_10_2_and_gives_the_same_probabilities(tmp_path):
    features, labels, asked = clouds(len(handwriting.NAMES), ["Latn", "Orya"])
    network, values = train_network(features, labels)
    assert (np.shape(values["hidden"]), np.shape(values["output"])) == ((25, 10), (10, 2))
    expected = network.predict_proba((asked - values["mean"]) / values["spread"])
    assert stored(tmp_path, "reservoir", values).scores(asked) == pytest.approx(expected)


@pytest.mark.parametrize("group", [FOUR, ["Knda", "Taml"], ["Deva", "Latn", "Taml"]])
@pytest.mark.parametrize("method", ["lbp-knn", "lbp-svm"])
def test_a_group_of_scripts_answers_as_if_fitted_on_that_group_alone(tmp_path, method, group):
    features, labels, asked = clouds(len(lbp.NAMES), FOUR)
    if method == "lbp-knn":
        values = train_neighbours(features, labels)
        reference = KNeighborsClassifier(values["neighbours"], weights="distance")
    else:
        machine, values = train_machine(features, labels)
        reference = SVC(C=machine.C, gamma=machine.gamma, break_ties=True)
    inside = np.isin(labels, group)
    reference.fit(np.round((features[inside] - values["mean"]) @ values["axes"]), labels[inside])
    ours = stored(tmp_path, method, values, group)
    answers = [ours.labels[ours.votes(row).argmax()] for row in asked]
    assert answers == reference.predict((asked - values["mean"]) @ values["axes"]).tolist()
    assert set(answers) == set(group)


def test_the_trees_of_two_scripts_give_the_same_probabilities(tmp_path):
    features, labels, asked = clouds(len(combined.NAMES), FOUR[:2])
    model, values = train_trees(features, labels, rounds=6)
    expected = model.predict_proba(asked.astype(np.float32))
    assert stored(tmp_path, "ensemble", values).scores(asked) == pytest.approx(expected, abs=1e-5)


def test_the_trees_give_the_same_probabilities(tmp_path):
    features, labels, asked = clouds(len(combined.NAMES), FOUR)
    model, values = train_trees(features, labels, rounds=6)
    expected = model.predict_proba(asked.astype(np.float32))
    assert stored(tmp_path, "ensemble", values).scores(asked) == pytest.approx(expected, abs=1e-5)
    narrowed = expected[:, 1:3] / expected[:, 1:3].sum(axis=1, keepdims=True)
    assert stored(tmp_path, "ensemble", values, "Knda,Latn").scores(asked) == pytest.approx(
        narrowed, abs=1e-5
    )
    with pytest.raises(ModelError, match="fitted on other features"):
        stored(tmp_path, "ensemble", values | {"feature_names": ["ink"]})
