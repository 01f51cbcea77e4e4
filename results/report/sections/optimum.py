"""The best design: what it gains over the starting one, what holds it, and how the search went."""

import math

from thermoq.results.records.optimize import Design, Freedom, Objective, Optimum
from thermoq.results.records.record import Display
from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_for, display_of
from thermoq.results.report.document import Block, Brief, Cell, Column, Listing, Place, Reading, Section, Table, reading
from thermoq.results.report.sections import constraints
from thermoq.results.wording import counted, listed, percent, sentence, show, show_change

_BOUNDS = {"min": "lower", "max": "upper"}
CUT_SHORT = {"max_evaluations": "its limit on evaluations", "timeout": "its time limit"}


def brief(result: RunRecord) -> Brief | None:
    if (best := result.optimize) is None:
        return None
    opening = _verdict(result, best)
    held = [*constraints.limits(result, best, _sole_goal(best)), *_on_bounds(best)]
    if best.stopped_by in CUT_SHORT:
        held.append(f"The search stopped at {CUT_SHORT[best.stopped_by]}, so a better design may exist.")
    settings = [f"{name} = {show(value, display_of(result, name))}" for name, value in best.design.items()]
    rows = [[name, show(value, display_of(result, name))] for name, value in best.design.items()]
    for row in rows:
        if best.start and row[0] in best.start.design:
            row.append(f"(start: {show(best.start.design[row[0]], display_of(result, row[0]))})")
    design = [f"The {design_name(best)} has {listed(settings)}."] if settings else []
    return Brief([*opening, *design, *held], [*opening, Listing(rows), *held])


def design_name(best: Optimum) -> str:
    return "nearest miss" if not best.feasible else "knee design" if len(best.goals) > 1 else "best design"


def objective(design: Design | None, goal: Objective) -> float | None:
    return design.objectives.get(goal.text, design.outputs.get(goal.text)) if design else None


def _sole_goal(best: Optimum) -> Objective | None:
    return best.goals[0] if len(best.goals) == 1 else None


def _verdict(result: RunRecord, best: Optimum) -> list[str]:
    if not best.feasible:
        return ["No feasible design was found.", *constraints.obstacles(result, best, best.blocking)]
    values = [show(objective(best, goal), display_for(result, goal)) for goal in best.goals]
    gains = [_against_start(result, best, goal) for goal in best.goals]
    if goal := _sole_goal(best):
        extreme = "least" if goal.sense == "minimize" else "greatest"
        said = [f"The {extreme} {goal.text} is {values[0]}{gains[0]}."]
    else:
        names = [goal.text for goal in best.goals]
        said = [f"The Pareto front of {listed(names)} has {counted(len(best.front), 'design')}."]
        said += [
            f"At its knee, {name} is {value}{gain}." for name, value, gain in zip(names, values, gains, strict=True)
        ]
    if best.start and best.start.reason:
        said.append(sentence(f"The starting design has no solution: {best.start.reason}"))
    elif best.start and not best.start.feasible:
        why = listed(constraints.broken(best.start))
        said.append(f"The starting design breaks {why}." if why else "The starting design is not feasible.")
    return said


def _against_start(result: RunRecord, best: Optimum, goal: Objective) -> str:
    """The end of a sentence that gives the objective's value."""
    found, start = objective(best, goal), objective(best.start, goal)
    if found is None or start is None:
        return ""
    if math.isclose(found, start, rel_tol=1e-9):
        return ", the same as the starting design's"
    display, change = display_for(result, goal), found - start
    size = show_change(abs(change), display)
    # A share of a temperature in °C, or of a value that changes sign, would mean nothing.
    if not display.offset and start > 0 and found >= 0:
        size += f" ({percent(abs(change) / start)})"
    was = show(start, display)
    if change < 0 and goal.sense == "minimize" and not display.offset:
        return f": a saving of {size} over the starting design's {was}"
    return f", which is {size} {'less' if change < 0 else 'more'} than the starting design's {was}"


def _on_bounds(best: Optimum) -> list[str]:
    ends = [f"{name} ({_BOUNDS[room.at_bound]})" for name, room in best.freedom.items() if room.at_bound]
    return [f"At an end of the range searched: {listed(ends)}."] if ends else []


def sections(result: RunRecord) -> list[Section]:
    if (best := result.optimize) is None:
        return []
    design: list[Block] = [_design(result, best), _outcome(result, best)]
    if best.freedom:
        design.append(_freedom(result, best))
    return [
        Section(f"The {design_name(best)}", design, Place.ANSWER),
        *constraints.section(result, best, "constraints", _sole_goal(best)),
    ]


def _design(result: RunRecord, best: Optimum) -> Table:
    inputs = result.case.inputs if result.case else {}
    start = best.start.design if best.start else {}
    rows: list[list[Cell]] = []
    for name, value in best.design.items():
        display = display_of(result, name)
        was = reading(start[name], display) if name in start else None
        searched = inputs[name].varied if name in inputs else None
        rows.append([name, was, reading(value, display), display.unit, searched])
    return Table("design", ["input", "start", design_name(best), "unit", "searched"], rows, title="Inputs")


def _outcome(result: RunRecord, best: Optimum) -> Table:
    def row(name: str, display: Display, start: float | None, found: float | None) -> list[Cell]:
        change = None
        if start is not None and found is not None and start > 0 and found >= 0 and not display.offset:
            share = 100 * (found - start) / start
            change = Reading(share, f"{share:+.1f}" if abs(share) >= 0.05 else "0")
        was = reading(start, display) if best.start else None
        return [name, was, reading(found, display), display.unit, change]

    rows = [
        row(goal.text, display_for(result, goal), objective(best.start, goal), objective(best, goal))
        for goal in best.goals
    ]
    before = best.start.outputs if best.start else {}
    rows += [
        row(name, display_of(result, name), before.get(name), best.outputs[name])
        for name in result.headline
        if name in best.outputs and name not in [goal.text for goal in best.goals]
    ]
    columns: list[Column | str] = ["output", "start", design_name(best), "unit", Column("change", "%")]
    return Table("outcome", columns, rows, title="What it gives")


def _freedom(result: RunRecord, best: Optimum) -> Table:
    def row(name: str, room: Freedom) -> list[Cell]:
        display = display_of(result, name)
        low, high = (None if end is None else reading(end, display) for end in (room.low, room.high))
        choices = ", ".join(show(choice, display) for choice in room.choices)
        bound = _BOUNDS[room.at_bound] if room.at_bound else None
        return [name, reading(best.design.get(name), display), low, high, display.unit, choices, bound]

    return Table(
        "freedom",
        ["input", "optimum", "down to", "up to", "unit", "choices", "on its bound"],
        [row(name, room) for name, room in best.freedom.items()],
        title="How far each input can move",
        note="Moved alone this far, an input keeps the design feasible and within 1 % of the optimum.",
    )
