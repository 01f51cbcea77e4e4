"""The best design: what it gains over the starting one, what holds it, and how the search went."""

from thermoq.results.records.optimize import Freedom, Objective, Optimum
from thermoq.results.records.record import Display
from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_for, display_of, words_of
from thermoq.results.report.document import Block, Brief, Cell, Column, Listing, Place, Reading, Section, Table, reading
from thermoq.results.report.naming import glossary, measure_words
from thermoq.results.report.ranges import range_sentence
from thermoq.results.report.sections import constraints, saving
from thermoq.results.report.sections.saving import objective
from thermoq.results.wording import listed, show

_BOUNDS = {"min": "lower", "max": "upper"}
CUT_SHORT = {"max_evaluations": "its limit on evaluations", "timeout": "its time limit"}


def brief(result: RunRecord) -> Brief | None:
    if (best := result.optimize) is None:
        return None
    opening = _verdict(result, best)
    held = [*constraints.limits(result, best, _sole_goal(best)), *_on_bounds(result, best)]
    if best.stopped_by in CUT_SHORT:
        held.append(f"The search stopped at {CUT_SHORT[best.stopped_by]}, so a better design may exist.")
    rows = [[name, show(value, display_of(result, name))] for name, value in best.design.items()]
    for row in rows:
        if best.start and row[0] in best.start.design:
            origin = "default" if row[0] in best.start_defaults else "start"
            row.append(f"({origin}: {show(best.start.design[row[0]], display_of(result, row[0]))})")
    return Brief(
        [*opening, *held], [*opening, Listing(rows), *held], saving.aside(result, best) if best.feasible else []
    )


def design_name(best: Optimum) -> str:
    return "nearest miss" if not best.feasible else "knee design" if len(best.goals) > 1 else "best design"


def _sole_goal(best: Optimum) -> Objective | None:
    return best.goals[0] if len(best.goals) == 1 else None


def extreme(goal: Objective) -> str:
    return "least" if goal.sense == "minimize" else "greatest"


def _verdict(result: RunRecord, best: Optimum) -> list[str]:
    if not best.feasible:
        return ["No feasible design was found.", *constraints.obstacles(result, best, best.blocking)]
    values = [
        f"{measure_words(result, goal.text)} is {show(objective(best, goal), display_for(result, goal))}"
        for goal in best.goals
    ]
    if goal := _sole_goal(best):
        said = [f"The {extreme(goal)} {values[0]}{saving.headlined(result, best, goal)}."]
        said += saving.headline_range(result, best, goal)
    else:
        said = [f"At the knee of the Pareto front, {listed(f'the {value}' for value in values)}."]
        said += [
            f"In {measure_words(result, goal.text)}, that is {gained}."
            for goal in best.goals
            if saving.study_gave_start(result, best) and (gained := saving.gain(result, best, goal))
        ]
    # After a sizing, the ranges are those of the size found.
    return said + ([] if result.size else range_sentence(result, [goal.quantity for goal in best.goals]))


def _on_bounds(result: RunRecord, best: Optimum) -> list[str]:
    ends = [
        f"{words_of(result, name)} ({_BOUNDS[room.at_bound]})" for name, room in best.freedom.items() if room.at_bound
    ]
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
    columns = ["input", "start", design_name(best), "unit", "searched"]
    return Table("design", columns, rows, title="Inputs", note=saving.start_note(result, best))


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
    note = glossary([result], [*(goal.quantity for goal in best.goals), *result.headline])
    return Table("outcome", columns, rows, title="What it gives", note=note)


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
