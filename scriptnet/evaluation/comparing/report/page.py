"""The comparison as one HTML file that needs nothing beside it."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files

from scriptnet.evaluation.comparing import tables
from scriptnet.evaluation.comparing.report import charts, details
from scriptnet.evaluation.comparing.report.parts import Parts, side_by_side
from scriptnet.evaluation.comparing.shipped import MethodScore
from scriptnet.evaluation.tables import Figures
from scriptnet.writers.format import printable

_FEW_PAGES = 10  # with fewer, resampling them understates the doubt


def render(results: Figures, rows: Sequence[MethodScore]) -> tuple[str, dict[str, str | bytes]]:
    """The page, and the file of each of its tables and charts."""
    parts, scored = Parts(), [row for row in rows if row.crops]
    html = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        "<title>Script identification: learned against handcrafted</title>",
        f"<style>{files(__package__).joinpath('report.css').read_text('utf-8')}</style>",
        "<h1>Learned against handcrafted</h1>",
        *_introduction(results),
        *_matched(results, parts),
        *_methods(results, [row.figures for row in scored], parts),
        *_features(results, parts),
        *_left_out(results, parts),
        *(details.section(row, parts) for row in scored),
        "</html>\n",
    ]
    return "\n".join(html), parts.files


def _introduction(results: Figures) -> Iterator[str]:
    crops, counts = results["crops"], results["left_out"]
    images = counts["unreadable"] + counts["blank"] + counts["images_over_limit"]
    yield (
        f"<p>{crops['word']:,} words and {crops['line']:,} lines, cut once from {crops['pages']:,} pages "
        f"or images of <code>{escape(printable(results['data']))}</code>, and labelled without context. "
        f'<a href="#left-out">Left out</a>: {images:,} of the images ({counts["unreadable"]:,} unreadable, '
        f"{counts['blank']:,} blank), and {sum(counts.values()) - images:,} of the words and lines. "
        "A rejection counts as wrong. Brackets hold 95% intervals, from resampling whole pages."
    )
    if crops["inherited"]:
        yield (
            f"{crops['inherited']:,} crops take the label of their whole page or line, which is wrong for "
            "some; the lists of mistakes mark them with *."
        )
    if crops["pages"] < _FEW_PAGES:
        yield "<b>With so few pages, the intervals are too narrow to speak for other pages.</b>"
    yield "</p>"


def _matched(results: Figures, parts: Parts) -> Iterator[str]:
    if not (matched := results.get("matched")):
        return
    config = matched["config"]
    warps = "It alone also sees warped copies." if config["cnn"]["augment"] else "It sees no warped copies."
    fonts = ", ".join(f"{script} {count}" for script, count in matched["font_families"].items())
    yield "<h2>Taught on the same words</h2>"
    yield (
        f"<p>For each size and each of {len(config['seeds'])} seeds, all three methods learn from the same "
        f"rendered words in {escape(', '.join(config['scripts']))}, {config['hand']:.0%} of them "
        f"handwritten, with no priors. The CNN is a small one, trained from nothing. {warps} All are scored "
        f"on the same {matched['crops']:,} words from {matched['pages']:,} pages or images; "
        f"{matched['left_out']:,} in other scripts are left out. "
        f"Font families: {escape(fonts)}. "
        "A line is the mean over the seeds, and its band runs from the lowest to the highest.</p>"
    )
    yield _curves(results["curves"], "curves", parts)
    yield parts.table("matched", tables.matched(results))


def _curves(points: Sequence[Figures], name: str, parts: Parts) -> str:
    drawn = []
    for style in dict.fromkeys(point["style"] for point in points):
        heading = "handwriting" if style == "hand" else printable(style)
        svg = charts.learning_curves([point for point in points if point["style"] == style], heading)
        drawn.append(parts.chart(f"{name}-{style}", svg, f"Accuracy against words taught: {heading}"))
    return side_by_side(drawn)


def _methods(results: Figures, rows: Sequence[Figures], parts: Parts) -> Iterator[str]:
    if rows:
        yield "<h2>Each method on each script</h2>"
        yield (
            "<p>The share of each script's crops that a method gets right, with the "
            '<b class="best">best</b> marked. A method that knows fewer scripts has an easier choice. '
            "These are the stored methods, which were not taught alike"
            f"{'' if results.get('matched') else '; <code>--matched</code> teaches three of them alike'}.</p>"
        )
        yield parts.table("scripts", tables.scripts(rows))
    yield "<h2>Each method against the CNN</h2>"
    yield (
        "<p>A method gets the crops in the scripts that it knows, and the rest are left out. The CNN gets "
        "the same crops and the same choice of scripts, so compare along a row. <i>p</i> is that of a paired "
        "permutation test over pages, uncorrected for the number of rows.</p>"
    )
    yield parts.table("methods", tables.comparison(results["methods"]))
    if len({style for row in rows for style in row["styles"]}) > 1:
        yield from ("<h3>Print and handwriting</h3>", parts.table("styles", tables.styles(rows)))
    if len(by_set := tables.sets(rows)) > 2:
        yield from ("<h3>Each set: the method / the CNN</h3>", parts.table("sets", by_set))
    yield "<h2>What each method is</h2><dl>"
    for method, about in {row["method"]: row["about"] for row in results["methods"]}.items():
        links = [
            f'<a href="#{details.anchor(row)}">{row["unit"]}s</a>' for row in rows if row["method"] == method
        ]
        yield f"<dt>{method}</dt><dd>{escape(about['what'])}"
        yield f"<i>Taught:</i> {escape(about['taught'])} <i>Priors:</i> {escape(about['priors'])}"
        yield f"<i>Mistakes:</i> {', '.join(links)}</dd>" if links else "</dd>"
    yield "</dl>"
    if rows:
        yield f"<h2>Time</h2><p>{details.KEY}. Segmentation is not counted.</p>"
        chart = parts.chart("time", charts.times(rows), "CPU time of each method")
        yield side_by_side([chart, parts.table("time", tables.times(rows))])


def _features(results: Figures, parts: Parts) -> Iterator[str]:
    if not (features := results["features"]):
        return
    yield "<h2>Features apart from classifiers</h2>"
    yield (
        "<p>One logistic regression is given the <i>handcrafted</i> features of all five papers, or the "
        f"CNN's embedding, which are the <i>learned</i> ones. {features['setting']}</p>"
    )
    if "feature_curves" in results:
        yield _curves(results["feature_curves"], "feature-curves", parts)
    yield parts.table("features", tables.features(features["probes"]))
    yield "<h3>What each paper's features do alone, and add to all the others</h3>"
    yield parts.table("papers", tables.papers(features["probes"]))
    yield "<h3>The same words in both spaces</h3>"
    yield "<p>Drawn by t-SNE, which keeps neighbours together but not distances. Crosses are handwriting.</p>"
    yield side_by_side(
        [
            parts.chart(
                f"space-{kind}", charts.projection(features["projections"], kind), f"The {kind} features"
            )
            for kind in ("handcrafted", "learned")
        ]
    )


def _left_out(results: Figures, parts: Parts) -> Iterator[str]:
    yield '<h2 id="left-out">Left out</h2>'
    table = tables.left_out(results)
    yield parts.table("left-out", table) if table[1:] else "<p>Every image and box gave a crop.</p>"
    blank = (f"{page['file']}, page {page['page']}: no text was found" for page in results["blank"])
    if messages := [*(failure["error"]["message"] for failure in results["failures"]), *blank]:
        items = "".join(f"<li>{escape(printable(message))}</li>" for message in messages)
        yield f"<details><summary>The files that gave no crop</summary><ul>{items}</ul></details>"
