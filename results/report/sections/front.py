"""A Pareto front and its knee."""

import itertools

from thermoq.results.records.optimize import Design, Objective, Optimum
from thermoq.results.records.run import RunRecord
from thermoq.results.report import plots
from thermoq.results.report.displays import display_for, display_of
from thermoq.results.report.document import Brief, Cell, Column, Figure, Listing, Section, Table, converted
from thermoq.results.report.naming import glossary, measure_words
from thermoq.results.report.sections.optimum import extreme
from thermoq.results.report.sections.saving import difference, objective, start_name
from thermoq.results.wording import counted, listed, show, show_range


def brief(result: RunRecord) -> Brief | None:
    best = result.optimize
    if best is None or not best.front:
        return None
    rows, trades = [], []
    for goal, place in _ends(best):
        values = [value for design in best.front if (value := objective(design, goal)) is not None]
        rows.append([goal.text, show_range(min(values), max(values), display_for(result, goal), digits=4)])
        trades.append(_trade(result, best, goal, best.front[place]))
    return Brief(trades, [*trades, f"Along the front of {counted(len(best.front), 'design')}:", Listing(rows)])


def _ends(best: Optimum) -> list[tuple[Objective, int]]:
    """Each objective, with the place of the design that is best at it."""
    ends = []
    for goal in best.goals:
        if values := {at: value for at, one in enumerate(best.front) if (value := objective(one, goal)) is not None}:
            ends.append((goal, (min if goal.sense == "minimize" else max)(values, key=values.__getitem__)))
    return ends


def _trade(result: RunRecord, best: Optimum, goal: Objective, end: Design) -> str:
    """What leaving the knee for one end of the front gains, and what it gives up."""
    changes, losses = {}, []
    for other in best.goals:
        there, here = objective(end, other), objective(best, other)
        if there is not None and here is not None and there != here:
            changes[other] = f"{difference(result, other, there, here)} {'less' if there < here else 'more'}"
            if (there > here) == (other.sense == "minimize"):
                losses.append(f"{changes[other]} {measure_words(result, other.text)}")
    name = f"{extreme(goal)} {measure_words(result, goal.text)}"
    if goal not in changes:
        return f"The knee already has the {name}."
    value = show(objective(end, goal), display_for(result, goal))
    return f"The {name}, {value}, is {changes[goal]} than the knee's{', for ' * bool(losses)}{listed(losses)}."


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
    return [Section("Pareto front", [meaning, *figures, _landmarks(result, best, table)])]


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
        traces.append(mark(best.start, start_name(result, best).removeprefix("the "), "x", 12, plots.INK))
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


def _landmarks(result: RunRecord, best: Optimum, front: Table) -> Table:
    """The ends of the front and its knee, side by side."""
    places = {f"{extreme(goal)} {goal.text}": place for goal, place in _ends(best)}
    if best.knee is not None:
        places["knee"] = best.knee
    rows: list[list[Cell]] = [
        [column.name, *(front.rows[at][place] for at in places.values()), column.unit]
        for place, column in enumerate(front.heads[:-1])
    ]
    note = glossary([result], [column.name for column in front.heads])
    return Table("front-ends", ["quantity", *places, "unit"], rows, "The ends of the front, and its knee", note)
