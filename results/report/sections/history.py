"""How a search got to its answer."""

from thermoq.results.records.optimize import Optimum
from thermoq.results.records.run import RunRecord
from thermoq.results.report import plots
from thermoq.results.report.displays import display_for
from thermoq.results.report.document import Block, Column, Figure, Place, Section, Table, converted
from thermoq.results.report.sections.optimum import CUT_SHORT
from thermoq.results.wording import counted


def sections(result: RunRecord) -> list[Section]:
    return [Section("Search history", _history(result, result.optimize), Place.APPENDIX)] if result.optimize else []


def _history(result: RunRecord, best: Optimum) -> list[Block]:
    ending = f"stopped at {CUT_SHORT[best.stopped_by]}" if best.stopped_by in CUT_SHORT else "converged"
    if not best.feasible:
        ending = "found no feasible design"
    effort = f"The search {ending} after {counted(best.evaluations, 'evaluation')} of the model."
    if not best.history:
        return [effort]
    goal = best.goals[0]
    display = display_for(result, goal)
    spent = [step.evaluations for step in best.history]
    values = converted([step.best for step in best.history], display)
    steps = plots.line([*spent, max(best.evaluations, spent[-1])], [*values, values[-1]], "best so far")
    steps["line"]["shape"] = "hv"
    scale = {"type": "log", "dtick": 1, "tickformat": "d"} if spent[0] > 0 and best.evaluations > 100 * spent[0] else {}
    figure = plots.plot(
        [steps, plots.dots(spent, values, "", size=5) | {"hoverinfo": "skip"}],
        plots.axis("evaluations", **scale),
        plots.axis(plots.titled(goal.text, display)),
        showlegend=False,
        height=240,
    )
    columns: list[Column | str] = ["evaluations", Column(goal.text, display.unit)]
    table = Table("history", columns, list(zip(spent, values, strict=True)))
    return [effort, Figure(f"Best feasible {goal.text} so far", figure, table=table)]
