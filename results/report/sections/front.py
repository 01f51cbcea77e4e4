"""A Pareto front and its knee."""

import itertools

from thermoq.results.records.optimize import Design, Objective, Optimum
from thermoq.results.records.run import RunRecord
from thermoq.results.report import plots
from thermoq.results.report.displays import display_for, display_of
from thermoq.results.report.document import Brief, Cell, Column, Figure, Listing, Section, Table, converted
from thermoq.results.report.sections.optimum import objective
from thermoq.results.wording import show


def brief(result: RunRecord) -> Brief | None:
    best = result.optimize
    if best is None or not best.front:
        return None
    rows = []
    for goal in best.goals:
        if values := [value for design in best.front if (value := objective(design, goal)) is not None]:
            display = display_for(result, goal)
            rows.append([goal.text, f"{show(min(values), display)} to {show(max(values), display)}"])
    spans = "; ".join(f"{name} from {span}" for name, span in rows)
    return Brief([f"Along the front: {spans}."], ["Along the front:", Listing(rows)])


def sections(result: RunRecord) -> list[Section]:
    best = result.optimize
    if best is None or not best.front:
        return []
    meaning = (
        "No design on the front can improve one objective without losing on another. The knee is the "
        "compromise that the rest of this report describes. Point at a design to see its inputs."
    )
    table = _table(result, best)
    figures = [_pair(result, best, x, y, table) for x, y in itertools.combinations(best.goals, 2)]
    return [Section("Pareto front", [meaning, *figures, _landmarks(best, table)])]


def _pair(result: RunRecord, best: Optimum, x: Objective, y: Objective, table: Table) -> Figure:
    def values(goal: Objective) -> list[float | str | None]:
        return converted([objective(design, goal) for design in best.front], display_for(result, goal))

    def title(goal: Objective) -> str:
        return plots.titled(goal.text, display_for(result, goal))

    front = plots.dots(values(x), values(y), "front", size=6)
    front["hovertext"] = [
        "<br>".join(
            plots.label(f"{name} = {show(value, display_of(result, name))}") for name, value in design.design.items()
        )
        for design in best.front
    ]
    if third := next((goal for goal in best.goals if goal not in (x, y)), None):
        shading = {"color": values(third), "colorscale": "Viridis", "colorbar": plots.colour_bar(title(third))}
        front["marker"] |= shading

    def mark(design: Design, name: str, symbol: str, size: int, ink: str) -> plots.Spec:
        across, up = (converted([objective(design, goal)], display_for(result, goal)) for goal in (x, y))
        return plots.dots(across, up, name, symbol=symbol, size=size, color=ink, line={"width": 1.5, "color": "white"})

    traces = [front, mark(best, "knee", "diamond", 15, plots.VERMILION)]
    if best.start and best.start.feasible:
        traces.append(mark(best.start, "starting design", "x", 12, plots.INK))
    figure = plots.plot(traces, plots.axis(title(x)), plots.axis(title(y)), height=380)
    return Figure(f"{y.text} against {x.text}", figure, table=table)


def _table(result: RunRecord, best: Optimum) -> Table:
    goals = {goal.text: goal for goal in best.goals}
    inputs = [name for name in best.front[0].design if name not in goals]
    outputs = [name for name in result.headline if name in best.front[0].outputs and name not in goals]
    displays = {name: display_for(result, goal) for name, goal in goals.items()}
    displays |= {name: display_of(result, name) for name in inputs + outputs}
    rows = []
    for place, design in enumerate(best.front):
        values = design.outputs | design.design | design.objectives
        cells = [converted([values.get(name)], display)[0] for name, display in displays.items()]
        rows.append([*cells, place == best.knee])
    columns = [*(Column(name, display.unit) for name, display in displays.items()), Column("knee")]
    return Table("front", columns, rows)


def _landmarks(best: Optimum, front: Table) -> Table:
    """The ends of the front and its knee, side by side."""
    places = {}
    for goal in best.goals:
        values = {at: value for at, one in enumerate(best.front) if (value := objective(one, goal)) is not None}
        extreme, pick = ("least", min) if goal.sense == "minimize" else ("greatest", max)
        if values:
            places[f"{extreme} {goal.text}"] = pick(values, key=values.__getitem__)
    if best.knee is not None:
        places["knee"] = best.knee
    rows: list[list[Cell]] = [
        [column.name, *(front.rows[at][place] for at in places.values()), column.unit]
        for place, column in enumerate(front.heads[:-1])
    ]
    return Table("front-ends", ["quantity", *places, "unit"], rows, title="The ends of the front, and its knee")
