"""One method's figures as text: cells, tables, and what `evaluate` prints."""

from collections.abc import Mapping
from typing import Any

from scriptnet.evaluation import TAUGHT_OTHERS
from scriptnet.scripts import NO_TEXT, UNKNOWN, describe
from scriptnet.writers.format import printable

Figures = Mapping[str, Any]
Table = list[list[str]]  # the first row is the heading
NONE = "-"
_MISTAKES_LISTED = 10


def percent(value: float | None) -> str:
    return NONE if value is None else f"{100 * value:.1f}%"


def with_interval(rate: Figures) -> str:
    if not rate["total"]:
        return NONE
    low, high = rate["interval"]
    return f"{percent(rate['value'])} ({100 * low:.1f}-{100 * high:.1f})"


def in_full(rate: Figures) -> str:
    return f"{with_interval(rate)} {rate['count']}/{rate['total']}" if rate["total"] else NONE


def is_rejection(answer: str, method: str) -> bool:
    return answer == UNKNOWN and method not in TAUGHT_OTHERS


def mistaken(answer: str, method: str) -> str:
    """What became of a crop, as in "Knda words, taken for Telu"."""
    if is_rejection(answer, method):
        return "rejected"
    return {UNKNOWN: "taken for another script", NO_TEXT: "not taken for text"}.get(
        answer, f"taken for {answer}"
    )


def scripts(figures: Figures, method: str) -> Table:
    return [["Script", "Precision", "Recall"]] + [
        [_named(code), in_full(rates["precision"]), in_full(rates["recall"])]
        for code, rates in figures["scripts"].items()
        if rates["recall"]["total"] or not is_rejection(code, method)
    ]


def confusion(figures: Figures, method: str) -> Table:
    headings = ("rejected" if is_rejection(code, method) else code for code in figures["scripts"])
    return [["Truth \\ answer", *headings]] + [
        [truth, *map(str, answers.values())] for truth, answers in figures["confusion"].items()
    ]


def _named(code: str) -> str:
    """The code and the name, or the code alone where it has no name."""
    name = describe(code).name
    return code if name == code else f"{code} {name}"


def markdown(table: Table) -> str:
    """Aligned, so that it reads in a terminal too."""
    cells = [[cell.replace("|", "\\|") for cell in row] for row in table]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def summary(result: Figures) -> str:
    """What `scriptnet evaluate` prints."""
    method = result["method"]
    parts = [f"Method {method} on {result['images']} images. In brackets: 95% intervals, over pages."]
    for level, figures in result["levels"].items():
        parts.append("\n".join([f"{level.capitalize()}s", *(f"  {line}" for line in _headlines(figures))]))
        if figures["accuracy"]["total"]:
            parts += [markdown(scripts(figures, method)), markdown(confusion(figures, method))]
        if len(figures["sets"]) > 1:
            by_set = [[name, in_full(rate)] for name, rate in figures["sets"].items()]
            parts.append(markdown([["Set", "Accuracy"], *by_set]))
    if result["errors"]:
        parts.append(_mistakes(result))
    if (time := result["milliseconds_a_crop"]) is not None:
        whole = result["milliseconds_an_image"]
        parts.append(f"CPU time: {time:.2f} ms a crop to classify; {whole:.1f} ms an image in all.")
    return "\n\n".join(parts)


def _mistakes(result: Figures) -> str:
    lines = [f"Mistakes: {len(result['errors'])}. --format json lists them all, and --mistakes draws them."]
    for error in result["errors"][:_MISTAKES_LISTED]:
        place = f"{printable(error['file'])}, page {error['page']}, box {' '.join(map(str, error['box']))}"
        lines.append(
            f"  {place}: {error['truth']} {error['level']}, {mistaken(error['answer'], result['method'])}"
        )
    return "\n".join(lines)


def _headlines(figures: Figures) -> list[str]:
    lines = [
        f"accuracy     {in_full(figures['accuracy'])}",
        f"mean recall  {percent(figures['mean_recall'])}",
        f"rejected     {in_full(figures['rejected'])}",
    ]
    if figures["rejected"]["count"]:
        lines.append(f"on the rest  {in_full(figures['accuracy_unless_rejected'])}")
    if figures["not_found"]["count"]:
        lines.append(f"not found    {in_full(figures['not_found'])}")
    if figures["named"]["total"]:
        lines.append(f"named        {in_full(figures['named'])} of the text in further scripts")
    if sure := figures["confident"]:
        share, right = percent(sure["share"]["value"]), in_full(sure["accuracy"])
        lines.append(f"confident    {share} have confidence {sure['from']} or more; their accuracy: {right}")
    if (foreign := figures["left_out"])["scripts"]:
        lines.append(
            f"left out     {foreign['rejected']['total']} in {' '.join(foreign['scripts'])}, "
            f"which it cannot answer; it rejected {foreign['rejected']['count']} of them"
        )
    return lines
