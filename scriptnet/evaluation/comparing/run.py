"""A whole comparison, from the entries of a data set to the files of its folder."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scriptnet import __version__, outputs
from scriptnet.errors import UsageError
from scriptnet.evaluation import SCHEMA
from scriptnet.evaluation.comparing import predictions, probes, report
from scriptnet.evaluation.comparing.matched.cache import Progress
from scriptnet.evaluation.comparing.shipped import Comparison
from scriptnet.evaluation.crops import Crop, Cutting
from scriptnet.evaluation.features import Embedder

if TYPE_CHECKING:
    from scriptnet.evaluation.comparing.matched.runs import CnnTeacher
    from scriptnet.evaluation.comparing.matched.settings import MatchedConfig

REPORT, RESULTS, PREDICTIONS = "report.html", "results.json", "predictions.csv"
MATCHED_PREDICTIONS = "matched-predictions.csv"
_FEWEST_MATCHED_CROPS = 4

Files = dict[str, str | bytes]


@dataclass(frozen=True)
class Matching:
    """What `--matched` needs. Only `training` may import torch, so the CNN's teacher is handed in."""

    config: "MatchedConfig"
    teach_cnn: "CnnTeacher"
    jobs: int


def compare(
    head: Mapping[str, Any],
    cutting: Cutting,
    comparison: Comparison,
    output: Path,
    progress: Progress,
    embed: Embedder | None = None,
    matching: Matching | None = None,
) -> dict[str, Any]:
    """Write the folder, and give what results.json holds. That begins with `head`, the run's settings."""
    crops, files = cutting.crops, {}
    if matching:
        studies, files[MATCHED_PREDICTIONS] = _matched(matching, crops, output / "cache", progress)
    else:
        studies = {"features": embed and probes.cross_validated(crops, embed)}
    names = progress(comparison.methods, "scoring", len(comparison.methods))
    rows = [row for method in names for row in comparison.rows(method, crops)]
    counts = {unit: sum(crop.unit == unit for crop in crops) for unit in ("word", "line")}
    counts |= {"inherited": sum(crop.inherited for crop in crops), "pages": len({c.place for c in crops})}
    results = {
        "schema": SCHEMA,
        "scriptnet": __version__,
        **head,
        "crops": counts,
        "left_out": cutting.counts(),
        "methods": [row.figures for row in rows],
        **studies,
        "blank": [{"file": file, "page": page} for file, page in cutting.blank],
        "failures": [failure.to_dict() for failure in cutting.failures],
    }
    page, parts = report.render(results, rows)
    written: Files = {**files, **parts, PREDICTIONS: predictions.as_csv(predictions.of_methods(rows))}
    results["files"] = sorted(written)
    _write(output, written | {REPORT: page, RESULTS: json.dumps(results, indent=1) + "\n"})
    return results


def _matched(
    matching: Matching, crops: Sequence[Crop], cache: Path, progress: Progress
) -> tuple[dict[str, Any], str]:
    from scriptnet.evaluation.comparing.matched import curves, runs  # these need the synth extra

    config = matching.config
    words = [crop for crop in crops if crop.unit == "word"]
    scored = [crop for crop in words if (crop.other or crop.script) in config.scripts]
    if len(scored) < _FEWEST_MATCHED_CROPS:
        raise UsageError(
            f"the data has {len(scored)} words in the config's scripts, {', '.join(config.scripts)}"
        )
    done, measures = runs.teach_all(config, scored, matching.teach_cnn, cache, matching.jobs, progress)
    figures = curves.figures(config, done, scored, measures, len(words) - len(scored))
    return figures, predictions.as_csv(predictions.of_runs(done, scored))


def _write(output: Path, files: Files) -> None:
    """An earlier run's charts and tables that this one lacks would pass for its own, and are removed."""
    earlier = []
    with suppress(OSError, ValueError, LookupError, TypeError):
        earlier = [
            Path(name) for name in json.loads((output / RESULTS).read_bytes())["files"] if name not in files
        ]
    outputs.claim_folder(output, files)
    for name, content in files.items():
        outputs.write(output / name, content)
    for stale in earlier:
        if not stale.is_absolute() and ".." not in stale.parts and outputs.is_ours(output / stale):
            (output / stale).unlink()
