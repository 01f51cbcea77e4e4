"""The case that a run ends on, and its outputs."""

from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_of, words_of
from thermoq.results.report.document import Brief, Cell, Listing, Place, Section, Table, reading
from thermoq.results.report.ranges import range_sentence, spans
from thermoq.results.report.sections.optimum import design_name
from thermoq.results.wording import sentence, show

MOST_HEADLINES = 6


def case_name(result: RunRecord) -> str:
    if result.size:
        return "size found" if result.size.feasible else "nearest miss"
    if result.optimize:
        return design_name(result.optimize)
    return "fitted case" if result.calibrate else "base case"


def case_place(result: RunRecord) -> Place:
    """A case that the run found is part of its answer. One that it only started from comes after that."""
    return Place.ANALYSIS if result.optimize or result.size or result.calibrate else Place.BACKGROUND


def headlines(result: RunRecord) -> dict[str, str]:
    """The few outputs that stand for the case, with their units."""
    if result.case is None or result.case.reason:
        return {}
    outputs = result.case.outputs
    names = [name for name in result.headline if name in outputs] or list(outputs)[:MOST_HEADLINES]
    goals = [goal.quantity for goal in result.optimize.goals if goal.quantity in outputs] if result.optimize else []
    names = [*goals, *names]
    return {name: show(outputs[name], display_of(result, name)) for name in names}


def brief(result: RunRecord) -> Brief | None:
    if result.case is None:
        return None
    search = result.size or result.optimize
    if result.case.reason:
        if search and search.reason:
            return None  # The search has said so.
        said = [sentence(f"The {case_name(result)} has no solution: {result.case.reason}")]
        return Brief(said, said)
    values = headlines(result)
    gives = f"The {case_name(result)} gives"
    ranged = spans(result)
    rows = [[name, value, ranged.get(name, ""), display_of(result, name).words] for name, value in values.items()]
    rows = [["", "nominal", "in 9 cases of 10"]] * bool(ranged.keys() & values.keys()) + rows
    lines: list[str | Listing] = [f"{gives}:", Listing(rows)]
    if not values or search or result.calibrate or result.sobol or result.morris or result.propagate or result.sweep:
        return Brief([], lines)
    (first, value), *_ = values.items()
    said = [f"The {words_of(result, first)} is {value}.", *range_sentence(result, [first])]
    return Brief(said, [*said, "", *lines])


def sections(result: RunRecord) -> list[Section]:
    if result.case is None or result.case.reason:
        return []
    rows: list[list[Cell]] = []
    for name, value in result.case.outputs.items():
        display = display_of(result, name)
        rows.append([name, reading(value, display), display.unit, display.meaning])
    note = "Any uncertain input is at its median."
    table = Table("outputs", ["output", "value", "unit", "meaning"], rows, note=note)
    return [Section(f"Outputs of the {case_name(result)}", [table], Place.BACKGROUND)]
