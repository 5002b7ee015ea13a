"""The figures of the matched runs: their part of results.json."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from scriptnet.arrays import Floats
from scriptnet.evaluation import metrics
from scriptnet.evaluation.comparing import probes
from scriptnet.evaluation.comparing.matched.runs import METHODS, MatchedRun
from scriptnet.evaluation.comparing.matched.settings import MatchedConfig
from scriptnet.evaluation.comparing.matched.words import families
from scriptnet.evaluation.crops import Crop


def figures(
    config: MatchedConfig, runs: Sequence[MatchedRun], crops: Sequence[Crop], measures: Floats, left_out: int
) -> dict[str, Any]:
    largest = [run for run in runs if run.size == config.sizes[-1]]
    sets = probes.feature_sets(measures, largest[0].embeddings)
    # Every seed's answers for a page count as that one page, so more seeds do not feign more data.
    pooled = {name: np.concatenate([run.probes[name] for run in largest]) for name in sets}
    both = (probes.LEARNED, probes.HANDCRAFTED)
    return {
        "matched": {
            "config": config.model_dump(mode="json", exclude={"sources"}),
            "font_families": {script: len(names) for script, names in families(config).items()},
            "crops": len(crops),
            "pages": len({crop.place for crop in crops}),
            "left_out": left_out,
            "samples": [{"words": run.size, "seed": run.seed, "sha256": run.digest} for run in runs],
            "means": [mean for size in config.sizes for mean in _means(size, runs, crops)],
        },
        "curves": [point for run in runs for point in _points(run, run.answers, crops)],
        "feature_curves": [
            point for run in runs for point in _points(run, {name: run.probes[name] for name in both}, crops)
        ],
        "features": {
            "setting": f"It is fitted on the same {config.sizes[-1]:,} rendered words as the matched "
            "CNN, whose embedding it gets, and scored on the same crops. Figures are means over the seeds.",
            "probes": probes.figures(
                [*crops] * len(largest), pooled, {name: values.shape[1] for name, values in sets.items()}
            ),
            "projections": probes.projections(crops, measures, largest[0].embeddings),
        },
    }


def _points(
    run: MatchedRun, answers: Mapping[str, probes.Codes], crops: Sequence[Crop]
) -> Iterator[dict[str, Any]]:
    for method, given in answers.items():
        for style, outcomes in probes.by_style(crops, probes.outcomes(crops, given)).items():
            share = metrics.accuracy(outcomes)
            head = {"method": method, "words": run.size, "seed": run.seed, "style": style}
            yield head | {
                "accuracy": share.pop("value"),
                **share,
                "mean_recall": metrics.mean_recall(outcomes),
            }


def _means(size: int, runs: Sequence[MatchedRun], crops: Sequence[Crop]) -> Iterator[dict[str, Any]]:
    runs = [run for run in runs if run.size == size]
    repeated = [*crops] * len(runs)
    styled = {
        method: probes.by_style(
            repeated, probes.outcomes(repeated, np.concatenate([run.answers[method] for run in runs]))
        )
        for method in METHODS
    }
    for method, styles in styled.items():
        for style, outcomes in styles.items():
            yield {
                "method": method,
                "words": size,
                "style": style,
                "accuracy": metrics.accuracy(outcomes),
                "rejected": metrics.share(outcomes, lambda item: item.rejected),
                "cnn_lead": None if method == "cnn" else metrics.difference(styled["cnn"][style], outcomes),
            }
