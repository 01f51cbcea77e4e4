"""Plotly figures as plain dictionaries, in one style. Only SVG traces are used, so no WebGL is needed."""

import html
import itertools
import math
import textwrap
from collections.abc import Sequence
from typing import Any

from thermoq.results.records.record import Display, Setting
from thermoq.results.wording import unit_text

Spec = dict[str, Any]

# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes and hatching do so in grey print.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, GRID = "#1F2933", "#6B7480", "#E8EBEF"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, "#3B4450", "#F0E442")
DASHES = ("solid", "dash", "dashdot", "longdash", "longdashdot")
HEIGHT = 340


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def label(text: str, width: int = 60) -> str:
    """Text as Plotly will print it letter for letter: it reads tags, and `%{...}` as a template."""
    lines = textwrap.wrap(text, width, break_on_hyphens=False)
    return "<br>".join(html.escape(line, quote=False).replace("%{", "%&#123;") for line in lines)


def titled(name: str, display: Display) -> str:
    """An axis's title. A quantity that has words of its own goes by them, since they name a cost's period."""
    name = display.words if display.words and name.isidentifier() and name.islower() else name
    return f"{name} [{unit_text(display.unit)}]" if display.unit else name


def axis(title: str, **options: Any) -> Spec:
    return {
        "title": {"text": label(title, 44), "standoff": 10},
        "automargin": True,
        "gridcolor": GRID,
        "linecolor": "#B8BFC8",
        "showline": True,
        "zeroline": False,
        "ticks": "outside",
        "tickcolor": "#B8BFC8",
        "exponentformat": "power",
        "minexponent": 6,
        "hoverformat": ".5~g",
        **options,
    }


def names_axis(names: Sequence[str], title: str = "", *, width: int = 30, **options: Any) -> Spec:
    """Names at 0, 1, 2…: as categories, Plotly would take some for numbers or dates."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": [label(name, width) for name in names]}
    return axis(
        title,
        **{
            "showgrid": False,
            "ticks": "",
            "ticklabelstandoff": 6,
            "range": [-0.5, len(names) - 0.5],
            **ticks,
            **options,
        },
    )


def rows_axis(names: Sequence[str], *, width: int = 30) -> Spec:
    """Names from the top down."""
    return names_axis(names, width=width, range=[len(names) - 0.4, -0.6], fixedrange=True)


def scale_for(values: Sequence[Setting | None]) -> Spec:
    """A logarithmic axis for a grid in equal ratios that spans a decade or more."""
    grid = [value for value in values if isinstance(value, int | float) and value > 0]
    if len(grid) < max(len(values), 3) or max(grid) < 10 * min(grid):
        return {}
    ratios = [after / before for before, after in itertools.pairwise(grid)]
    return {"type": "log"} if all(math.isclose(ratio, ratios[0], rel_tol=1e-3) for ratio in ratios) else {}


def line(x: Sequence[Any], y: Sequence[Any], name: str, index: int = 0, **options: Any) -> Spec:
    style = {"color": colour(index), "width": 2.2, "dash": DASHES[index % len(DASHES)]}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": label(name), "line": style, **options}


def dots(x: Sequence[Any], y: Sequence[Any], name: str, **marker: Any) -> Spec:
    style = {"color": BLUE, "size": 7, **marker}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": label(name), "marker": style}


def bars(rows: Sequence[float], lengths: Sequence[Any], name: str, fill: str | list[str]) -> Spec:
    """Horizontal bars, for a `rows_axis`."""
    return {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "x": lengths,
        "name": label(name),
        "marker": {"color": fill},
        "hoverinfo": "x+name",
    }


def whiskers(intervals: Sequence[tuple[float | None, float | None, float | None]]) -> Spec:
    """Error bars from each (value, low, high)."""
    return {
        "type": "data",
        "symmetric": False,
        "array": [None if at is None or high is None else high - at for at, _, high in intervals],
        "arrayminus": [None if at is None or low is None else at - low for at, low, _ in intervals],
        "color": INK,
        "thickness": 1.2,
        "width": 3,
    }


def rule(along: str, at: float | None, name: str = "", *, dash: str = "dash", ink: str = GREY) -> list[Spec]:
    """A line across the plot at a value of "x" or "y", as shapes. If named, it is in the legend."""
    if at is None:
        return []
    across = "y" if along == "x" else "x"
    ends = {f"{along}0": at, f"{along}1": at, f"{across}0": 0, f"{across}1": 1, f"{across}ref": "paper"}
    style = {"color": ink, "width": 1.4, "dash": dash}
    return [{"type": "line", **ends, "line": style, "name": label(name), "showlegend": bool(name)}]


def colour_bar(title: str) -> Spec:
    return {
        "title": {"text": label(title, 44), "side": "right"},
        "thickness": 12,
        "outlinewidth": 0,
        "exponentformat": "power",
        "minexponent": 6,
    }


def plot(traces: Sequence[Spec], x: Spec, y: Spec, *, legend_title: str = "", **layout: Any) -> Spec:
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    return {
        "data": list(traces),
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "height": HEIGHT,
            "margin": {"l": 10, "r": 16, "t": 16, "b": 10},
            "font": {"family": "Segoe UI, Helvetica Neue, Arial, sans-serif", "size": 12, "color": INK},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "legend": {**legend, "title": {"text": label(legend_title), "side": "top"}},
            "hoverlabel": {"namelength": -1},
            "separators": ".",  # No comma between thousands: half the world reads it as a decimal point.
            "hovermode": "closest",
            **layout,
        },
    }
