"""One method's own section: its confusions, its response to damage, and every mistake."""

from base64 import b64encode
from collections import defaultdict
from html import escape

import cv2

from scriptnet.evaluation import tables
from scriptnet.evaluation.comparing.report import charts
from scriptnet.evaluation.comparing.report.parts import Parts, side_by_side
from scriptnet.evaluation.comparing.shipped import MethodScore
from scriptnet.evaluation.comparing.tables import title
from scriptnet.evaluation.crops import Crop
from scriptnet.evaluation.tables import Figures
from scriptnet.writers.format import printable

KEY = '<span class="method">● the method</span>, <span class="cnn">■ the CNN on the same scripts</span>'
# Further mistakes of one kind are listed with no picture, to keep the file to a few megabytes.
_PICTURED_OF_A_KIND = {"word": 18, "line": 6}
_PICTURE_HEIGHT, _PICTURE_WIDTH = 40, 560


def anchor(figures: Figures) -> str:
    return f"{figures['method']}-{figures['unit']}"


def section(row: MethodScore, parts: Parts) -> str:
    figures = row.figures
    name, method = anchor(figures), figures["method"]
    summary = f"Accuracy {tables.in_full(figures['accuracy'])}, from {figures['pages']} pages or images"
    if figures["rejected"]["count"] and tables.is_rejection("Zzzz", method):
        summary += (
            f"; {tables.percent(figures['accuracy_unless_rejected']['value'])} of those it did not reject"
        )
    matrices = {"Confusion matrix": _matrix(f"{name}-confusion", figures, method, parts)}
    if figures["cnn"]:
        matrices["The CNN's, on the same crops"] = _matrix(
            f"{name}-confusion-cnn", figures["cnn"], "cnn", parts
        )
    matrices["Each script"] = parts.table(f"{name}-scripts", tables.scripts(figures, method))
    html = [
        f'<h2 id="{name}">{title(figures)}</h2>',
        f"<p>{summary}. Mean recall over scripts {tables.percent(figures['mean_recall'])}. "
        f"It knows {escape(' '.join(figures['knows']))}.</p>",
        side_by_side([f"<div><h3>{heading}</h3>{table}</div>" for heading, table in matrices.items()]),
    ]
    if kinds := [*figures["damage"], *([None] if figures["length"]["accuracy"] else [])]:
        drawn = (
            parts.chart(
                f"{name}-{kind or 'length'}", charts.against(figures, kind), f"Accuracy by {kind or 'length'}"
            )
            for kind in kinds
        )
        key = f"{KEY}. " if figures["cnn"] else ""
        html += [
            "<h3>Accuracy against damage and word length</h3>",
            f"<p>{key}Damage is done to a sample that takes each script in turn.</p>",
            side_by_side(list(drawn)),
        ]
    return "\n".join([*html, *_mistakes(row)])


def _matrix(name: str, figures: Figures, method: str, parts: Parts) -> str:
    """Cells are shaded by their share of the row: blue where right, orange where wrong."""
    looks = [
        [
            f"background:rgba({'0,114,178' if answer == truth else '213,94,0'},"
            f"{0.6 * (count / sum(answers.values())) ** 0.5:.2f})"
            if count
            else "color:#999"
            for answer, count in answers.items()
        ]
        for truth, answers in figures["confusion"].items()
    ]
    return parts.table(name, tables.confusion(figures, method), looks)


def _mistakes(row: MethodScore) -> list[str]:
    kinds: dict[str, dict[str, list[Crop]]] = defaultdict(lambda: defaultdict(list))
    for crop, outcome in zip(row.crops, row.outcomes, strict=True):
        if not outcome.right:
            kinds[outcome.truth][tables.mistaken(outcome.answer, row.figures["method"])].append(crop)
    counts = {truth: sum(map(len, answers.values())) for truth, answers in kinds.items()}
    html = [f"<h3>Mistakes: {sum(counts.values())}</h3>" if counts else "<h3>No mistakes</h3>"]
    for place, truth in enumerate(sorted(counts, key=lambda truth: -counts[truth])):
        html.append(f"<details{'' if place else ' open'}><summary>{escape(truth)}: {counts[truth]}</summary>")
        for answer, crops in sorted(kinds[truth].items(), key=lambda kind: -len(kind[1])):
            pictured = _PICTURED_OF_A_KIND[row.figures["unit"]]
            html.append(f"<h4>{escape(f'{truth}, {answer}')}: {len(crops)}</h4>")
            html.append(f'<div class="gallery">{"".join(map(_picture, crops[:pictured]))}</div>')
            if rest := sorted(crops[pictured:], key=lambda crop: (crop.place, crop.box)):
                listed = "".join(f"<li>{_place(crop)}" for crop in rest)
                html.append(f"<details><summary>{len(rest)} more</summary><ul>{listed}</ul></details>")
        html.append("</details>")
    return html


def _place(crop: Crop) -> str:
    """With the middle of the box, as `explain --at` takes it."""
    (file, page), (left, top, right, bottom) = crop.place, crop.box
    where = f"{printable(file)}, page {page}, at {(left + right) // 2},{(top + bottom) // 2}"
    return escape(where + " *" * crop.inherited)


def _picture(crop: Crop) -> str:
    rows, columns = crop.grey.shape
    scale = min(_PICTURE_HEIGHT / rows, _PICTURE_WIDTH / columns, 2)
    size = max(1, round(columns * scale)), max(1, round(rows * scale))
    small = cv2.resize(crop.grey, size, interpolation=cv2.INTER_AREA)
    webp = b64encode(cv2.imencode(".webp", small, (cv2.IMWRITE_WEBP_QUALITY, 60))[1].tobytes()).decode()
    return (
        f'<figure><img alt="The {crop.unit}" src="data:image/webp;base64,{webp}">'
        f"<figcaption>{_place(crop)}</figcaption></figure>"
    )
