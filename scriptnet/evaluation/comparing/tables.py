"""The comparison's figures as tables of text, which the terminal, the report and the CSV files all show."""

from collections.abc import Sequence

from scriptnet.evaluation.metrics import in_order
from scriptnet.evaluation.tables import NONE, Figures, Table, is_rejection, percent, with_interval
from scriptnet.scripts import COMMON, UNKNOWN

BEST = " *"  # ends the best cell of a column
_MOST_SCRIPTS_NAMED = 4
_LEAD = ("CNN's lead, points", "Its interval", "p")


def title(row: Figures) -> str:
    return f"{row['method']}, {row['unit']}s"


def _lead(lead: Figures | None) -> list[str]:
    if not lead:
        return [NONE] * len(_LEAD)
    interval = (
        "({:.1f} to {:.1f})".format(*(100 * end for end in lead["interval"])) if lead["interval"] else NONE
    )
    return [f"{100 * lead['value']:.1f}", interval, "<0.001" if lead["p"] < 0.001 else f"{lead['p']:.3f}"]


def _accuracy(side: Figures | None) -> str:
    return with_interval(side["accuracy"]) if side else NONE


def comparison(rows: Sequence[Figures]) -> Table:
    """It also takes the rows of earlier releases, which had no paired test."""
    headings = ["Method", "Scripts", "Crops", "Left out", "Accuracy", "Rejected", "CNN, same scripts"]
    return [[*headings, "CNN without priors", *_LEAD]] + [
        [
            title(row) + ("" if row["made_for_unit"] else " (not made for them)"),
            _repertoire(row["knows"]),
            str(row["accuracy"]["total"]),
            str(row.get("left_out", NONE)),
            with_interval(row["accuracy"]),
            percent(row["rejected"]["value"]) if is_rejection(UNKNOWN, row["method"]) else NONE,
            _accuracy(row["cnn"]),
            _accuracy(row.get("cnn_without_priors")),
            *_lead((row["cnn"] or {}).get("lead")),
        ]
        for row in rows
    ]


def _repertoire(codes: Sequence[str]) -> str:
    extras = [code for code in codes if code in (COMMON, UNKNOWN)]
    count = len(codes) - len(extras)
    return " ".join(codes if count <= _MOST_SCRIPTS_NAMED else [str(count), *extras])


def styles(rows: Sequence[Figures]) -> Table:
    table = [["Method", "Style", "Crops", "Accuracy", "CNN, same scripts", "CNN without priors", *_LEAD]]
    for style in sorted({style for row in rows for style in row["styles"]}, reverse=True):
        for row in (row for row in rows if style in row["styles"]):
            sides = row, row["cnn"], row["cnn_without_priors"]
            cells = [with_interval(side["styles"][style]) if side else NONE for side in sides]
            lead = _lead(row["cnn"] and row["cnn"]["lead"]["styles"][style])
            table.append([title(row), style, str(row["styles"][style]["total"]), *cells, *lead])
    return table


def scripts(rows: Sequence[Figures]) -> Table:
    """Each method's recall of each script. The best among words, and among lines, is marked."""
    codes = in_order({code for row in rows for code in row["confusion"]})
    table = [["Method", *codes]]
    for unit in ("word", "line"):
        recalls = {
            title(row): {code: row["scripts"][code]["recall"] for code in row["confusion"]}
            for row in rows
            if row["unit"] == unit
        }
        for name, own in recalls.items():
            cells = [NONE] * len(codes)
            for code, recall in own.items():
                rivals = [other[code]["value"] for other in recalls.values() if code in other]
                is_best = len(rivals) > 1 and recall["value"] == max(rivals) > 0
                cells[codes.index(code)] = percent(recall["value"]) + BEST * is_best
            table.append([name, *cells])
        if recalls:
            totals = (
                max(own[code]["total"] if code in own else 0 for own in recalls.values()) for code in codes
            )
            table.append([f"number of {unit}s", *map(str, totals)])
    return table


def sets(rows: Sequence[Figures]) -> Table:
    def both(row: Figures, name: str) -> str:
        sides = (side for side in (row, row["cnn"]) if side and name in side["sets"])
        return " / ".join(percent(side["sets"][name]["value"]) for side in sides) or NONE

    names = sorted({name for row in rows for name in row["sets"]})
    return [["Set", *map(title, rows)]] + [[name, *(both(row, name) for row in rows)] for name in names]


def times(rows: Sequence[Figures]) -> Table:
    return [["Method", "ms a crop", "CNN, same scripts"]] + [
        [title(row), *(f"{side['milliseconds_a_crop']:.2f}" if side else NONE for side in (row, row["cnn"]))]
        for row in rows
    ]


def matched(results: Figures) -> Table:
    table = [["Method", "Style", "Words taught", "Mean accuracy", "Lowest seed", "Highest seed", *_LEAD]]
    for mean in sorted(results["matched"]["means"], key=lambda mean: mean["style"], reverse=True):
        keys = "method", "words", "style"
        seeds = [point["accuracy"] for point in results["curves"] if all(point[k] == mean[k] for k in keys)]
        cells = with_interval(mean["accuracy"]), percent(min(seeds)), percent(max(seeds))
        table.append([mean["method"], mean["style"], str(mean["words"]), *cells, *_lead(mean["cnn_lead"])])
    return table


def features(probes: Sequence[Figures]) -> Table:
    return [["Features", "Style", "Columns", "Accuracy", "Embedding's lead, points", *_LEAD[1:]]] + [
        [
            *(probe["features"], probe["style"], str(probe["columns"])),
            with_interval(probe["accuracy"]),
            *_lead(probe["learned_lead"]),
        ]
        for probe in sorted(probes, key=lambda probe: probe["style"], reverse=True)
        if " " not in probe["features"]
    ]


def papers(probes: Sequence[Figures]) -> Table:
    """What each paper's features do alone, and what they add to those of the four others."""
    value = {(probe["features"], probe["style"]): probe["accuracy"]["value"] for probe in probes}
    columns = {probe["features"]: probe["columns"] for probe in probes}
    kinds = list(dict.fromkeys(style for _, style in value))
    table = [
        ["Paper", "Columns", *(f"{what}, {style}" for style in kinds for what in ("Alone", "Points added"))]
    ]
    for paper in (name.removeprefix("only ") for name in columns if name.startswith("only ")):
        table.append([paper, str(columns[f"only {paper}"])])
        for style in kinds:
            added = value["handcrafted", style] - value[f"without {paper}", style]
            table[-1] += [percent(value[f"only {paper}", style]), f"{100 * added:.1f}"]
    return table


def left_out(results: Figures) -> Table:
    causes = {
        "unreadable": "Files or pages that could not be read",
        "blank": "Images or pages in which no text was found",
        "images_over_limit": "Images beyond --limit",
        "not_found": "Labelled boxes in which no text was found",
        "unlabelled": "Words and lines outside every labelled box",
        "narrow": "Words and lines too narrow to take their page's label",
        "over_limit": "Words and lines beyond --limit",
    }
    counts = results["left_out"]
    return [["Left out", "Number"]] + [
        [text, str(counts[key])] for key, text in causes.items() if counts[key]
    ]
