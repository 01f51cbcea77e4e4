"""A robust design on a fresh sample, beside the optimum that ignores uncertainty."""

from thermoq.results.records.optimize import FreshCheck
from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_for, display_of
from thermoq.results.report.document import Brief, Cell, Column, Place, Section, Table, interval, reading
from thermoq.results.report.sections.propagate import chance
from thermoq.results.wording import CHANCE, counted, listed, show_estimate


def brief(result: RunRecord) -> Brief | None:
    best = result.optimize
    if best is None or best.robust is None:
        return None

    def verdict(check: FreshCheck) -> str:
        objectives = [
            f"{goal.text} is {show_estimate(check.objectives[goal.text], display_for(result, goal))}"
            for goal in best.goals
            if goal.text in check.objectives
        ]
        return listed([*objectives, f"the chance of failure is {chance(check.failure)}"])

    robust = best.robust
    said = [f"On a fresh sample of {counted(robust.check.samples, 'case')}, {verdict(robust.check)}."]
    if robust.nominal_check:
        said.append(f"For the optimum that ignores uncertainty, {verdict(robust.nominal_check)}.")
    said[-1] += " Brackets hold 95 % intervals."
    return Brief(said, said)


def sections(result: RunRecord) -> list[Section]:
    best = result.optimize
    if best is None or best.robust is None:
        return []
    check, nominal, other = best.robust.check, best.robust.nominal, best.robust.nominal_check
    rows: list[list[Cell]] = []
    for name, value in best.design.items():
        display = display_of(result, name)
        beside = reading(nominal.design.get(name), display) if nominal else None
        rows.append([name, reading(value, display), beside, display.unit])
    for goal in best.goals:
        display = display_for(result, goal)
        beside = interval(other.objectives.get(goal.text), display) if other else None
        rows.append([goal.text, interval(check.objectives.get(goal.text), display), beside, display.unit])
    failures = (interval(check.failure, CHANCE), interval(other.failure, CHANCE) if other else None)
    rows.append(["chance of failure", *failures, CHANCE.unit])
    note = (
        f"Statistics are from {counted(check.samples, 'sample')} that the search never saw, "
        "with 95 % intervals. A failure is a case that has no solution or breaks a requirement. "
    )
    note += "The nominal optimum ignores uncertainty." if nominal else "No nominal design is feasible."
    columns = [Column("quantity"), Column("robust", interval=True), Column("nominal", interval=True), Column("unit")]
    return [Section("Robust beside nominal", [Table("robust", columns, rows, note=note)], Place.ANSWER)]
