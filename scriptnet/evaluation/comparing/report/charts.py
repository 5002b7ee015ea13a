"""The report's charts, as SVG. Each is narrow enough for a phone, or for one column of a paper.

Names stand on the axes or in a legend, never beside points, so that none can print over another.
"""

import io
from collections import defaultdict
from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scriptnet.evaluation.comparing.tables import title
from scriptnet.evaluation.metrics import in_order
from scriptnet.evaluation.tables import Figures

_WIDTH, _SMALL = 3.7, (2.45, 1.9)  # in inches
_METHOD, _CNN = ("#D55E00", "o"), ("#0072B2", "s")
_CURVES = {
    "cnn": _CNN,
    "learned": _CNN,
    "ensemble": _METHOD,
    "handcrafted": _METHOD,
    "tree": ("#009E73", "^"),
}
_LONGEST_HEADING = 36


def learning_curves(points: Sequence[Figures], heading: str) -> bytes:
    """Each method's mean, with a band from its lowest seed to its highest."""
    axes = _axes((_WIDTH, 3.3), heading)
    curves: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for point in points:
        curves[point["method"]][point["words"]].append(100 * point["accuracy"])
    for method, curve in curves.items():
        sizes, (colour, marker) = sorted(curve), _CURVES[method]
        means, lows, highs = ([pick(curve[size]) for size in sizes] for pick in (np.mean, np.min, np.max))
        axes.plot(sizes, means, color=colour, marker=marker, ms=4, label=method)
        axes.fill_between(sizes, lows, highs, color=colour, alpha=0.2, linewidth=0)
    axes.set(xscale="log", xlabel="rendered words taught", ylabel="accuracy, %", ylim=(0, 102))
    sizes = _spaced(sorted({point["words"] for point in points}))
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    axes.minorticks_off()
    axes.figure.legend(loc="outside lower center", ncols=len(curves), frameon=False)
    return _svg(axes)


def _spaced(sizes: Sequence[int]) -> list[int]:
    """Those that have room for a label on a logarithmic axis: a fifth of it each."""
    kept = [sizes[0]]
    for size in sizes[1:]:
        if size / kept[-1] >= (sizes[-1] / sizes[0]) ** 0.2:
            kept.append(size)
    return kept


def projection(points: Figures, kind: str) -> bytes:
    """A colour for each script; crosses are handwriting."""
    codes = in_order(set(points["script"]))
    axes = _axes((_WIDTH, _WIDTH + 0.2 * len(codes) // 4), f"{kind} features")
    places, scripts = np.array(points[kind]), np.array(points["script"])
    by_hand = np.array(points["style"]) == "hand"
    colours = [*matplotlib.colormaps["tab10"](range(10)), *matplotlib.colormaps["tab20b"](range(0, 20, 2))]
    for number, code in enumerate(codes):
        look = {"color": colours[number % len(colours)], "ms": 3, "linestyle": "", "alpha": 0.8}
        axes.plot(*places[(scripts == code) & ~by_hand].T, marker="o", mew=0, label=code, **look)
        axes.plot(*places[(scripts == code) & by_hand].T, marker="x", mew=0.7, **look)
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color="#CCCCCC")
    axes.figure.legend(loc="outside lower center", ncols=4, frameon=False, markerscale=2, columnspacing=0.6)
    return _svg(axes)


def times(rows: Sequence[Figures]) -> bytes:
    """A pair of bars for each method: its own time, and the CNN's on the same crops."""
    axes = _axes((_WIDTH, 1.1 + 0.32 * len(rows)))
    for place, row in enumerate(rows):
        sides = _sides(row)
        for number, (side, (colour, _)) in enumerate(sides):
            middle = place + 0.36 * (number - (len(sides) - 1) / 2)
            axes.barh(middle, side["milliseconds_a_crop"], 0.34, color=colour)
    axes.set_yticks(range(len(rows)), [title(row) for row in rows])
    axes.invert_yaxis()
    axes.locator_params(axis="x", nbins=4)
    axes.grid(False)
    axes.set_xlabel("CPU milliseconds a crop")
    return _svg(axes)


def against(row: Figures, damage: str | None) -> bytes:
    """Accuracy against a damage, or without one against word length, with the 95% intervals shaded."""
    axes = _axes(_SMALL)
    for side, (colour, marker) in _sides(row):
        curve = side["damage"][damage] if damage else side["length"]
        rates = curve["accuracy"]
        axes.plot(
            list(rates), [100 * rate["value"] for rate in rates.values()], f"-{marker}", color=colour, ms=4
        )
        low, high = ([100 * rate["interval"][end] for rate in rates.values()] for end in (0, 1))
        axes.fill_between(list(rates), low, high, color=colour, alpha=0.12, linewidth=0)
        axes.set(xlabel=curve["measure"] if damage else f"length: {curve['measure']}")
    axes.set(ylabel="accuracy, %", ylim=(0, 104))
    return _svg(axes)


def _sides(row: Figures) -> list[tuple[Figures, tuple[str, str]]]:
    return [(row, _METHOD), (row["cnn"], _CNN)] if row["cnn"] else [(row, _CNN)]


def _axes(size: tuple[float, float], heading: str = "") -> Axes:
    axes = Figure(figsize=size, layout="constrained").subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#EEEEEE")
    # A heading may hold the data's own name for a style.
    axes.set_title(heading[:_LONGEST_HEADING], fontsize=11, parse_math=False)
    return axes


def _svg(axes: Axes) -> bytes:
    drawn = io.BytesIO()
    figure = axes.get_figure()
    assert isinstance(figure, Figure)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "scriptnet"}):
        figure.savefig(drawn, format="svg", metadata={"Date": None})
    return drawn.getvalue()
