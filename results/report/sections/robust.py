"""A robust design on a fresh sample, beside the optimum that ignores uncertainty."""

from thermoq.results.chances import by_method, chance
from thermoq.results.records.optimize import FreshCheck, Objective
from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_for, display_of
from thermoq.results.report.document import Brief, Cell, Column, Place, Section, Table, interval, reading
from thermoq.results.report.naming import measure_words
from thermoq.results.report.ranges import holds_assumptions
from thermoq.results.report.sections.saving import objective
from thermoq.results.wording import CHANCE, bare, counted, listed, show_estimate


def brief(result: RunRecord) -> Brief | None:
    best = result.optimize
    if best is None or best.robust is None:
        return None

    def verdict(check: FreshCheck, goals: list[Objective]) -> str:
        objectives = [
            f"the {measure_words(result, goal.text)} is {show_estimate(fresh, display_for(result, goal))}"
            for goal in goals
            if (fresh := check.objectives.get(goal.text))
        ]
        return listed([*objectives, f"the chance of failure is {chance(check.failure)}{by_method(check.method)}"])

    def is_news(goal: Objective) -> bool:
        """The answer has given the search's own figure. A second is worth giving only if it reads differently."""
        fresh, display = robust.check.objectives.get(goal.text), display_for(result, goal)
        return fresh is not None and bare(fresh.value, display, 3) != bare(objective(best, goal), display, 3)

    robust = best.robust
    if not best.constraints and not robust.check.failure.value and not any(map(is_news, best.goals)):
        return None  # There was no limit to break, and every case had a solution.
    source = " of the surrogate" * (best.method == "bayesian")
    checked = verdict(robust.check, list(filter(is_news, best.goals)))
    held = ", with our assumptions at their defaults" * holds_assumptions(result)
    count = "" if robust.check.method else f" of {counted(robust.check.samples, 'case')}"
    said = [f"On a fresh sample{count}{source}{held}, {checked}."]
    if robust.nominal_check and verdict(robust.nominal_check, []) == verdict(robust.check, []):
        said.append("The optimum that ignores uncertainty fails no more often.")
    elif robust.nominal_check:
        said.append(f"For the optimum that ignores uncertainty, {verdict(robust.nominal_check, best.goals)}.")
    said[0] += " A failure breaks a limit or has no solution."
    if any(" to " in text for text in said):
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
    note += "They are the surrogate's, and the intervals include its error. " * (best.method == "bayesian")
    note += "The nominal optimum ignores uncertainty." if nominal else "No nominal design is feasible."
    columns = [Column("quantity"), Column("robust", interval=True), Column("nominal", interval=True), Column("unit")]
    return [Section("Robust beside nominal", [Table("robust", columns, rows, note=note)], Place.ANSWER)]
