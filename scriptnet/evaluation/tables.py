"""The figures as tables of text, which the terminal and the report both show."""

from collections.abc import Mapping, Sequence
from typing import Any

from scriptnet.scripts import COMMON, UNKNOWN, describe

Figures = Mapping[str, Any]
Table = list[list[str]]  # the first row is the heading
_NONE = "-"
_MOST_SCRIPTS_NAMED = 4


def percent(value: float | None) -> str:
    return _NONE if value is None else f"{100 * value:.1f}%"


def with_interval(rate: Figures) -> str:
    if not rate["total"]:
        return _NONE
    low, high = rate["interval"]
    return f"{percent(rate['value'])} ({100 * low:.1f}-{100 * high:.1f})"


def in_full(rate: Figures) -> str:
    return f"{with_interval(rate)} {rate['count']}/{rate['total']}" if rate["total"] else _NONE


def title(row: Figures) -> str:
    return f"{row['method']}, {row['unit']}s"


def scripts(figures: Figures) -> Table:
    return [["Script", "Precision", "Recall"]] + [
        [_named(code), in_full(rates["precision"]), in_full(rates["recall"])]
        for code, rates in figures["scripts"].items()
    ]


def confusion(figures: Figures) -> Table:
    return [["Truth \\ answer", *figures["scripts"]]] + [
        [truth, *map(str, answers.values())] for truth, answers in figures["confusion"].items()
    ]


def comparison(rows: Sequence[Figures]) -> Table:
    """Where the data mixes print and handwriting, each gets a column."""
    styles = sorted({style for row in rows for style in row["styles"]}, reverse=True)
    styles = styles if len(styles) > 1 else []
    table = [
        [
            *("Method", "Scripts", "Crops", "Accuracy", "CNN, same scripts"),
            *(f"{style.capitalize()}: method / CNN" for style in styles),
            *("Rejected", "Accuracy on the rest", "ms a crop: method / CNN"),
        ]
    ]
    for row in rows:
        sides = [side for side in (row, row["cnn"]) if side]
        times = [side["milliseconds_a_crop"] for side in sides]
        table.append(
            [
                title(row) + ("" if row["made_for_unit"] else " (not made for them)"),
                _repertoire(row["knows"]),
                str(row["accuracy"]["total"]),
                with_interval(row["accuracy"]),
                with_interval(row["cnn"]["accuracy"]) if row["cnn"] else _NONE,
                *(_both(row, "styles", style) for style in styles),
                percent(row["rejected"]["value"]),
                percent(row["accuracy_unless_rejected"]["value"]),
                " / ".join(f"{time:.2f}" for time in times if time is not None) or _NONE,
            ]
        )
    return table


def _repertoire(codes: Sequence[str]) -> str:
    extras = [code for code in codes if code in (COMMON, UNKNOWN)]
    count = len(codes) - len(extras)
    return " ".join(codes if count <= _MOST_SCRIPTS_NAMED else [str(count), *extras])


def sets(rows: Sequence[Figures]) -> Table:
    names = sorted({name for row in rows for name in row["sets"]})
    return [["Method", *names]] + [
        [title(row), *(_both(row, "sets", name) for name in names)] for row in rows
    ]


def _named(code: str) -> str:
    """The code and the name, or the code alone where it has no name."""
    name = describe(code).name
    return code if name == code else f"{code} {name}"


def _both(row: Figures, split: str, name: str) -> str:
    if name not in row[split]:
        return _NONE
    return " / ".join(percent(side[split][name]["value"]) for side in (row, row["cnn"]) if side)


def markdown(table: Table) -> str:
    """Aligned, so that it reads in a terminal too."""
    cells = [[cell.replace("|", "\\|") for cell in row] for row in table]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def summary(result: Figures) -> str:
    """What `scriptnet evaluate` prints."""
    parts = [f"Method {result['method']} on {result['images']} images. In brackets: 95% intervals."]
    for level, figures in result["levels"].items():
        parts.append("\n".join([f"{level.capitalize()}s", *(f"  {line}" for line in _headlines(figures))]))
        if figures["accuracy"]["total"]:
            parts += [markdown(scripts(figures)), markdown(confusion(figures))]
        if len(figures["sets"]) > 1:
            by_set = [[name, in_full(rate)] for name, rate in figures["sets"].items()]
            parts.append(markdown([["Set", "Accuracy"], *by_set]))
    if (time := result["milliseconds_a_crop"]) is not None:
        whole = result["milliseconds_an_image"]
        parts.append(f"CPU time: {time:.2f} ms a crop to classify; {whole:.1f} ms an image in all.")
    return "\n\n".join(parts)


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
