"""A sweep, as curves or as a contour map, with its feasible region."""

import itertools
import math
from collections.abc import Sequence

from thermoq.results.records.record import Setting
from thermoq.results.records.run import RunRecord
from thermoq.results.records.sweep import Sweep
from thermoq.results.report import plots
from thermoq.results.report.displays import display_of, words_of
from thermoq.results.report.document import Block, Brief, Column, Figure, Place, Points, Section, Table, converted
from thermoq.results.report.naming import condition_words
from thermoq.results.wording import counted, listed, show

MOST_CURVES = 8
"""With more values than this on both axes, a map reads better."""
MOST_MARKERS = 30


def _scope(result: RunRecord, sweep: Sweep) -> str:
    limits = listed(condition_words(result, text) for text in sweep.constraints)
    axes = listed(words_of(result, name) for name in sweep.axes)
    return f"The sweep over {axes} has {counted(len(sweep.feasible), 'point')}{limits and ', judged by '}{limits}."


def brief(result: RunRecord) -> Brief | None:
    if (sweep := result.sweep) is None:
        return None
    searched = result.optimize or result.size
    scope = _scope(result, sweep)
    in_words = [condition_words(result, finding) for finding in sweep.findings[: 1 if searched else 3]]
    return Brief([scope, *in_words], [scope, *sweep.findings])


def sections(result: RunRecord) -> list[Section]:
    if (sweep := result.sweep) is None:
        return []
    names = [*sweep.axes, *sweep.outputs]
    grid = zip(*itertools.product(*(_values(result, sweep, name) for name in sweep.axes)), strict=True)
    outputs = {name: converted(values, display_of(result, name)) for name, values in sweep.outputs.items()}
    columns = [*(Column(name, display_of(result, name).unit) for name in names), Column("feasible")]
    table = Table("sweep", columns, list(zip(*grid, *outputs.values(), sweep.feasible, strict=True)))
    is_map = len(sweep.axes) == 2 and all(_numeric(axis) and len(axis) > MOST_CURVES for axis in sweep.axes.values())
    draw = _map if is_map else _curves
    filled: list[Block] = [] if outputs else [table]
    empty: list[Block] = []
    for name, values in outputs.items():
        (filled if any(value is not None for value in values) else empty).append(
            draw(result, sweep, name, values, table)
        )
    return [
        Section("Sweep", [_scope(result, sweep), Points(sweep.findings), *filled]),
        Section("Sweeps with no solution", empty, Place.APPENDIX),
    ]


def _numeric(axis: Sequence[Setting]) -> bool:
    return not any(isinstance(value, str) for value in axis)


def _values(result: RunRecord, sweep: Sweep, name: str) -> list[Setting | None]:
    return converted(sweep.axes[name], display_of(result, name))


def _order(axis: Sequence[Setting]) -> list[int]:
    """The places of an axis's values in rising order, since a study may list them in any."""
    return sorted(range(len(axis)), key=lambda place: axis[place] if _numeric(axis[:1]) else place)


def _rows(sweep: Sweep, across: str) -> list[list[int]]:
    """Places in the flat grid: a row along `across` for each value of the other axis."""
    names = list(sweep.axes)
    strides = {name: math.prod(len(sweep.axes[n]) for n in names[at + 1 :]) for at, name in enumerate(names)}
    starts = [[place * strides[name] for place in _order(sweep.axes[name])] for name in names if name != across]
    steps = [place * strides[across] for place in _order(sweep.axes[across])]
    return [[start + step for step in steps] for start in (starts[0] if starts else [0])]


def _axis(result: RunRecord, sweep: Sweep, name: str) -> tuple[Sequence[Setting | None], plots.Spec]:
    title, values = plots.titled(name, display_of(result, name)), _values(result, sweep, name)
    if not _numeric(sweep.axes[name]):
        return list(range(len(values))), plots.names_axis([str(value) for value in values], title, width=16)
    values = [values[place] for place in _order(sweep.axes[name])]
    return values, plots.axis(title, **plots.scale_for(values))


def _curves(result: RunRecord, sweep: Sweep, output: str, values: list[Setting | None], table: Table) -> Figure:
    across = max(sweep.axes, key=lambda name: (_numeric(sweep.axes[name]), len(sweep.axes[name])))
    family = next((name for name in sweep.axes if name != across), None)
    labels = [output]
    if family:
        labels = [show(sweep.axes[family][at], display_of(result, family)) for at in _order(sweep.axes[family])]
    x, x_axis = _axis(result, sweep, across)
    joined = _numeric(sweep.axes[across])
    traces, any_broken = [], False
    for index, (name, row) in enumerate(zip(labels, _rows(sweep, across), strict=True)):
        ink, group = plots.colour(index), str(index)
        marker = {"color": ink, "size": 6 if joined else 10, "symbol": index % 5}
        if any(values[at] is not None and not sweep.feasible[at] for at in row):
            any_broken = True
            whole = plots.line(x, [values[at] for at in row], name, showlegend=False, legendgroup=group)
            whole["line"] = {"color": ink, "width": 1.2, "dash": "dot"}
            traces.append(
                whole | {"mode": _mode(joined, len(x) <= MOST_MARKERS), "marker": marker | {"symbol": 100 + index % 5}}
            )
        good = [values[at] if sweep.feasible[at] else None for at in row]
        curve = plots.line(
            x,
            good,
            name,
            mode=_mode(joined, len(x) <= MOST_MARKERS or _has_lone_point(good)),
            marker=marker,
            legendgroup=group,
        )
        traces.append(curve | {"line": {"color": ink, "width": 2.2}})
    y_axis = plots.axis(plots.titled(output, display_of(result, output)))
    figure = plots.plot(traces, x_axis, y_axis, legend_title=family or "", showlegend=bool(family), height=380)
    notes = [
        *([f"Dotted lines or open marks show what breaks {listed(sweep.constraints, 'or')}."] * any_broken),
        *(["Gaps have no solution."] * (None in values)),
    ]
    return Figure(f"{output} against {across}", figure, " ".join(notes), table, wide=True)


def _mode(joined: bool, marked: bool) -> str:
    return "markers" if not joined else "lines+markers" if marked else "lines"


def _has_lone_point(curve: Sequence[Setting | None]) -> bool:
    """A point between two gaps draws no line, and would vanish without a marker."""
    runs = itertools.groupby(curve, key=lambda value: value is not None)
    return any(drawn and len(list(run)) == 1 for drawn, run in runs)


def _map(result: RunRecord, sweep: Sweep, output: str, values: list[Setting | None], table: Table) -> Figure:
    across, up = sweep.axes
    (x, x_axis), (y, y_axis) = _axis(result, sweep, across), _axis(result, sweep, up)
    rows = _rows(sweep, across)
    traces: list[plots.Spec] = [
        {
            "type": "contour",
            "x": x,
            "y": y,
            "z": [[values[at] for at in row] for row in rows],
            "colorscale": "Viridis",
            "connectgaps": False,
            "ncontours": 14,
            "line": {"width": 0.5, "color": "rgba(255,255,255,0.5)"},
            "colorbar": plots.colour_bar(plots.titled(output, display_of(result, output))),
            "hoverinfo": "x+y+z",
            "hoverongaps": False,
        }
    ]
    notes = ["Grey areas have no solution."] * (None in values)
    if not all(sweep.feasible):
        # Infeasible points often hold the extremes, which would leave one colour for all the rest.
        allowed = [v for v, ok in zip(values, sweep.feasible, strict=True) if ok and isinstance(v, int | float)]
        if len(set(allowed)) > 1:
            traces[0] |= {"zmin": min(allowed), "zmax": max(allowed)}
            notes.append("The colour scale spans the feasible values only.")
        traces.append(
            {
                "type": "contour",
                "x": x,
                "y": y,
                "z": [[int(sweep.feasible[at]) for at in row] for row in rows],
                "contours": {"type": "constraint", "operation": ">", "value": 0.5},
                "fillcolor": "rgba(255,255,255,0.7)",
                "line": {"color": plots.VERMILION, "width": 2.5},
                "name": "edge of the feasible region",
                "hoverinfo": "skip",
                "showlegend": True,
            }
        )
        meets = f"meets {listed(sweep.constraints)}" if sweep.constraints else "has a solution"
        edge = f"The region in full colour {meets}; its edge is known to within a step of the grid."
        notes.insert(0, edge if any(sweep.feasible) else f"No point {meets}.")
    figure = plots.plot(
        traces, x_axis | {"showgrid": False}, y_axis | {"showgrid": False}, height=400, plot_bgcolor=plots.GREY
    )
    return Figure(f"{output} over {across} and {up}", figure, " ".join(notes), table, wide=True)
