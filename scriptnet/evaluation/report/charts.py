"""The report's charts, as SVG."""

import io
from collections.abc import Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from scriptnet.evaluation.tables import Figures

METHOD_COLOUR, CNN_COLOUR = "#D55E00", "#0072B2"


def against_time(rows: Sequence[Figures]) -> bytes:
    """A panel for each unit; a grey line ties each method to the CNN on the same scripts."""
    units = list(dict.fromkeys(row["unit"] for row in rows))
    figure = Figure(figsize=(5.6 * len(units), 4), layout="constrained")
    for unit, axes in zip(units, figure.subplots(1, len(units), squeeze=False, sharey=True)[0], strict=True):
        for row in (row for row in rows if row["unit"] == unit):
            sides = _sides(row)
            times = [max(side["milliseconds_a_crop"], 0.001) for side, _, _ in sides]
            shares = [100 * side["accuracy"]["value"] for side, _, _ in sides]
            axes.plot(times, shares, color="#CCCCCC", linewidth=0.8)
            for time, share, (_, colour, marker) in zip(times, shares, sides, strict=True):
                axes.plot(time, share, marker, color=colour)
            axes.annotate(row["method"], (times[0], shares[0]), xytext=(6, -3), textcoords="offset points")
        axes.set(xscale="log", xlabel=f"CPU milliseconds a {unit}", ylabel="accuracy, %")
        axes.set_xticks([tick * 10.0**power for power in range(-3, 4) for tick in (1, 2, 5)])
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.margins(x=0.25)
        axes.autoscale(axis="x")
        _plain(axes)
    return _svg(figure)


def against_damage(row: Figures) -> bytes:
    """A panel for each damage and one for word length, with the 95% intervals shaded."""
    figure = Figure(figsize=(11.2, 2.3), layout="constrained")
    panels = figure.subplots(1, 5, sharey=True)
    for side, colour, marker in _sides(row):
        for axes, curve in zip(panels, [*side["damage"].values(), side["length"]], strict=False):
            rates = curve["accuracy"]
            axes.plot(
                list(rates), [100 * r["value"] for r in rates.values()], f"-{marker}", color=colour, ms=4
            )
            low, high = ([100 * rate["interval"][end] for rate in rates.values()] for end in (0, 1))
            axes.fill_between(list(rates), low, high, color=colour, alpha=0.12, linewidth=0)
            axes.set_xlabel(
                f"word length, {curve['measure']}" if curve is side["length"] else curve["measure"]
            )
            axes.set_label("drawn" if rates else "")
    for axes in panels:
        axes.set_visible(axes.get_label() == "drawn")
        _plain(axes)
    panels[0].set(ylabel="accuracy, %", ylim=(0, 104))
    return _svg(figure)


def _sides(row: Figures) -> list[tuple[Figures, str, str]]:
    return (
        [(row, METHOD_COLOUR, "o"), (row["cnn"], CNN_COLOUR, "s")] if row["cnn"] else [(row, CNN_COLOUR, "s")]
    )


def _plain(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#EEEEEE")


def _svg(figure: Figure) -> bytes:
    drawn = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "scriptnet"}):
        figure.savefig(drawn, format="svg", metadata={"Date": None})
    return drawn.getvalue()
