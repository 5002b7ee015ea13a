"""Score the tree, rules and headline methods in their papers' settings, on fonts held out from fitting.

    python tools/score_print_methods.py [METHOD...] [--model DIR] [--scale 0.2]

The text is clean, in text faces, with words of two letters or more. Each trial has the scripts in
its paper's proportions, and a rejection counts as wrong.
"""

from dataclasses import dataclass
from pathlib import Path

import click

from scriptnet.arrays import Grey
from scriptnet.evaluation import tables
from scriptnet.evaluation.metrics import Outcome, accuracy, summarise
from scriptnet.evaluation.timing import timed_labels
from scriptnet.methods import load
from scriptnet.methods.fitting import crop_of
from scriptnet.methods.protocol import Unit
from scriptnet.pipeline import Pipeline
from scriptnet.scripts import COMMON, UNKNOWN
from scriptnet.synthesis.renderer import Renderer


@dataclass(frozen=True)
class Trial:
    method: str
    unit: Unit
    counts: dict[str, int]
    italic: bool = False


OTHERS = ("Telu", "Taml", "Mlym", "Arab")
TRIALS = (
    Trial("tree", "word", {"Knda": 1000, "Deva": 1000, "Latn": 1000}),
    Trial("tree", "word", {"Knda": 500, "Deva": 500, "Latn": 500}, italic=True),
    Trial(
        "rules", "word", {"Knda": 750, "Deva": 600, "Latn": 1350, COMMON: 750} | dict.fromkeys(OTHERS, 225)
    ),
    Trial("rules", "line", {"Knda": 250, "Deva": 200, "Latn": 500} | dict.fromkeys(OTHERS, 13)),
    Trial("headline", "line", {"Deva": 300, "Telu": 300, "Latn": 300}),
)


def render(renderer: Renderer, script: str, trial: Trial) -> Grey:
    while True:
        words = 8 if trial.unit == "line" else 1
        sample = renderer.line(script, italic=trial.italic, plain=True, min_letters=2, words=words)
        # The paper's numerals are digits alone.
        crop = crop_of(sample.image, trial.unit)
        if crop is not None and (script != COMMON or sample.text.isdigit()):
            return crop


def run(trial: Trial, model: Path | None, scale: float) -> None:
    pipeline, renderer = Pipeline(load(trial.method, model)), Renderer("held_out", seed=7)
    table, everything, milliseconds = [["Script", "Right"]], [], 0.0
    for script, count in trial.counts.items():
        crops = [render(renderer, script, trial) for _ in range(max(1, round(count * scale)))]
        truth = script if script in pipeline.classifier.labels else UNKNOWN
        labels, each = timed_labels(pipeline, crops, trial.unit)
        milliseconds += (each or 0) * len(crops)
        everything += (outcomes := [Outcome(truth, label.script) for label in labels])
        table.append([script, tables.in_full(accuracy(outcomes))])
    figures = summarise(everything)
    table.append(["all", tables.in_full(figures["accuracy"])])
    title = f"{trial.method}, {'italic' if trial.italic else 'upright'} {trial.unit}s"
    click.echo(f"{title}: {milliseconds / len(everything):.2f} ms each\n")
    click.echo(f"{tables.markdown(table)}\n\n{tables.markdown(tables.confusion(figures, trial.method))}\n")


@click.command(help=__doc__)
@click.argument("methods", nargs=-1, type=click.Choice(["tree", "rules", "headline"]))
@click.option("--model", type=Path, help="A model folder in place of the shipped one.")
@click.option("--scale", default=1.0, help="Multiplies the number of samples.")
def main(methods: tuple[str, ...], model: Path | None, scale: float) -> None:
    for trial in TRIALS:
        if not methods or trial.method in methods:
            run(trial, model, scale)


if __name__ == "__main__":
    main()
