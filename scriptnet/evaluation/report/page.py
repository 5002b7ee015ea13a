"""The comparison as one HTML file that needs nothing beside it."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape
from importlib.resources import files

import cv2

from scriptnet.evaluation import tables
from scriptnet.evaluation.comparison import Row, in_turn
from scriptnet.evaluation.crops import Crop
from scriptnet.evaluation.report import charts
from scriptnet.evaluation.tables import Figures, Table

_GALLERY = {"word": 24, "line": 8}
_PICTURE_HEIGHT, _PICTURE_WIDTH = 44, 580
_KEY = '<span class="method">● the method</span>, <span class="cnn">■ the CNN on the same scripts</span>'


def render(results: Figures, rows: Sequence[Row]) -> str:
    scored = [row for row in rows if row.figures["accuracy"]["total"]]
    figures = [row.figures for row in scored]
    links = (f'<a href="#{_anchor(row)}">{escape(tables.title(row))}</a>' for row in figures)
    parts = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        "<title>Script identification: learned against handcrafted</title>",
        f"<style>{files(__package__).joinpath('report.css').read_text('utf-8')}</style>",
        "<h1>Learned against handcrafted</h1>",
        _introduction(results),
        _table(tables.comparison(results["methods"]), "wraps"),
        f"<p><nav>{' '.join(links)}</nav>",
    ]
    if len((by_set := tables.sets(figures))[0]) > 2:
        parts += ["<h2>Accuracy on each set: method / CNN</h2>", _table(by_set, "wraps")]
    if figures:
        chart = _chart(charts.against_time(figures), "Accuracy against CPU time for each method")
        parts += ["<h2>Accuracy against time</h2>", f"<p>{_KEY}. Segmentation is not counted.</p>", chart]
    parts += map(_section, scored)
    if results["failures"]:
        items = (f"<li>{escape(failure['error']['message'])}</li>" for failure in results["failures"])
        parts += ["<h2>Files that could not be used</h2>", f"<ul>{''.join(items)}</ul>"]
    return "\n".join([*parts, "</html>\n"])


def _introduction(results: Figures) -> str:
    crops, limit = results["crops"], results["limit"]
    sentences = [
        f"{crops['word']} words and {crops['line']} lines, cut once from",
        f"<code>{escape(results['data'])}</code>"
        + (f", at most {limit} for each set and script." if limit else "."),
        "Each method is scored on the crops in the scripts that it knows, without context, and the CNN on "
        "the same crops with the same choice of scripts. So compare along a row, not down a column.",
        "A rejection counts as wrong. Brackets hold 95% intervals.",
    ]
    if crops["inherited"]:
        sentences.append(
            f"{crops['inherited']} crops take the label of their whole page or line, which is wrong for "
            "some; the galleries mark them with *."
        )
    return f"<p>{' '.join(sentences)}</p>"


def _section(row: Row) -> str:
    figures = row.figures
    name = tables.title(figures)
    parts = [
        f'<h2 id="{_anchor(figures)}">{escape(name)}</h2>',
        f"<p>Accuracy {tables.in_full(figures['accuracy'])}; mean recall over scripts "
        f"{tables.percent(figures['mean_recall'])}. It knows {escape(' '.join(figures['knows']))}.</p>",
        f'<div class="side"><div><h3>Confusion matrix</h3>{_matrix(figures)}</div>',
        f"<div><h3>The CNN's, on the same crops</h3>{_matrix(figures['cnn'])}</div>"
        if figures["cnn"]
        else "",
        f"<div><h3>Each script</h3>{_table(tables.scripts(figures))}</div></div>",
    ]
    if figures["damage"] or figures["length"]["accuracy"]:
        key = f"{_KEY}. " if figures["cnn"] else ""
        parts += [
            "<h3>Accuracy against damage and word length</h3>",
            f"<p>{key}Damage is done to a sample that takes each script in turn.</p>",
            _chart(charts.against_damage(figures), f"Accuracy of {name} against damage and word length"),
        ]
    shown = in_turn(row.mistakes, lambda pair: (pair[0].script, pair[1]))[: _GALLERY[figures["unit"]]]
    parts.append(
        f"<h3>Mistakes: {len(shown)} of {len(row.mistakes)}</h3>" if shown else "<h3>No mistakes</h3>"
    )
    parts.append(f'<div class="gallery">{"".join(_mistake(*pair) for pair in shown)}</div>')
    return "\n".join(parts)


def _anchor(figures: Figures) -> str:
    return escape(f"{figures['method']}-{figures['unit']}")


def _table(table: Table, kind: str = "", styles: Sequence[Sequence[str]] | None = None) -> str:
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in table[0])
    body = []
    for index, (name, *cells) in enumerate(table[1:]):
        looks = [f' style="{style}"' for style in styles[index]] if styles else [""] * len(cells)
        data = "".join(f"<td{look}>{escape(cell)}</td>" for look, cell in zip(looks, cells, strict=True))
        body.append(f'<tr><th scope="row">{escape(name)}</th>{data}</tr>')
    rows = "\n".join(body)
    return f'<div class="scroll"><table class="{kind}"><thead><tr>{head}</tr></thead>\n{rows}</table></div>'


def _matrix(figures: Figures) -> str:
    """Cells are shaded by their share of the row: blue where right, orange where wrong."""
    styles = [
        [
            f"background:rgba({'0,114,178' if answer == truth else '213,94,0'},"
            f"{0.6 * (count / sum(answers.values())) ** 0.5:.2f})"
            if count
            else "color:#aaa"
            for answer, count in answers.items()
        ]
        for truth, answers in figures["confusion"].items()
    ]
    return _table(tables.confusion(figures), "matrix", styles)


def _chart(svg: bytes, description: str) -> str:
    source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    return f'<img class="chart" alt="{escape(description)}" src="{source}">'


def _mistake(crop: Crop, answer: str) -> str:
    rows, columns = crop.grey.shape
    scale = min(_PICTURE_HEIGHT / rows, _PICTURE_WIDTH / columns, 2)
    size = max(1, round(columns * scale)), max(1, round(rows * scale))
    png = cv2.imencode(".png", cv2.resize(crop.grey, size, interpolation=cv2.INTER_AREA))[1]
    caption = escape(f"{crop.other or crop.script}{'*' if crop.inherited else ''} taken for {answer}")
    return (
        f'<figure title="{escape(str(crop.entry.path))}"><img alt="A {crop.unit}: {caption}" '
        f'src="data:image/png;base64,{b64encode(png.tobytes()).decode()}"><figcaption>{caption}</figcaption></figure>'
    )
