"""Score `reservoir` and the LBP methods in their papers' settings, and `ensemble`, on held-out fonts.

Needs the synth extra and the gathered fonts, and about a minute of CPU.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import mean

import click

from scriptnet import methods
from scriptnet.evaluation.metrics import Outcome, summarise
from scriptnet.evaluation.tables import in_full, markdown, percent
from scriptnet.methods.fitting import Example, render_crops
from scriptnet.pipeline import Pipeline
from scriptnet.scripts import MAIN
from scriptnet.synthesis.renderer import Renderer

# The groups of tables 1 and 2 of Rajput and Ummapure.
PAIRS = [(script, "Latn") for script in ("Knda", "Deva", "Mlym", "Orya", "Guru", "Taml", "Telu", "Arab")]
TRIPLES = [(script, "Deva", "Latn") for script in ("Knda", "Mlym", "Orya", "Taml", "Telu", "Arab")]
NINE = (*(script for script, _ in PAIRS), "Latn")


def score(method: str, model: Path | None, scripts: Sequence[str], data: Iterable[Example]) -> dict:
    classifier = methods.load(method, model, scripts)
    crops, truths = zip(*(pair for pair in data if pair[1] in scripts), strict=True)
    labels = Pipeline(classifier).label_crops(crops, classifier.units[0])
    return summarise([Outcome(truth, label.script) for truth, label in zip(truths, labels, strict=True)])


@click.command(help=__doc__)
@click.option("--model", type=Path, help="A model folder in place of the shipped one.")
@click.option("--scale", default=1.0, help="Multiplies the number of samples.")
def main(model: Path | None, scale: float) -> None:
    renderer = Renderer("held_out", seed=1)
    table = [["Method", "Setting", "Accuracy"]]

    words = render_crops(renderer, ("Orya", "Latn"), 500 * scale, style="hand", plain=True, min_letters=3)
    figures = score("reservoir", model, ("Orya", "Latn"), words)
    table.append(["reservoir", "words", in_full(figures["accuracy"])])
    table += [["reservoir", code, in_full(rates["recall"])] for code, rates in figures["scripts"].items()]
    short = render_crops(renderer, ("Orya", "Latn"), 250 * scale, style="hand")
    figures = score("reservoir", model, ("Orya", "Latn"), short)
    table.append(["reservoir", "any length, with punctuation", in_full(figures["accuracy"])])

    lines = list(render_crops(renderer, NINE, 70 * scale, "line", style="hand", plain=True, words=7))
    for method in ("lbp-knn", "lbp-svm"):
        pairs, triples = (
            mean(score(method, model, group, lines)["accuracy"]["value"] for group in groups)
            for groups in (PAIRS, TRIPLES)
        )
        table.append([method, "pairs", percent(pairs)])
        table.append([method, "triples", percent(triples)])
        table.append([method, "mean of those", percent((pairs + triples) / 2)])
        table.append([method, "nine scripts", in_full(score(method, model, NINE, lines)["accuracy"])])

    for style in ("print", "hand"):
        words = render_crops(renderer, MAIN, 100 * scale, style=style, plain=True, min_letters=3)
        table.append(["ensemble", style, in_full(score("ensemble", model, MAIN, words)["accuracy"])])
    click.echo(markdown(table))


if __name__ == "__main__":
    main()
