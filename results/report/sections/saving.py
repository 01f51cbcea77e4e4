"""The best design against the starting one. Only a start that the study gave makes a headline."""

import math

from thermoq.results.records.optimize import Design, Objective, Optimum
from thermoq.results.records.run import RunRecord
from thermoq.results.report import ranges
from thermoq.results.report.displays import display_for, words_of
from thermoq.results.report.naming import condition_words
from thermoq.results.report.sections import constraints
from thermoq.results.wording import CHANCE, for_change, listed, percent, sentence, show, show_change, show_range


def objective(design: Design | None, goal: Objective) -> float | None:
    return design.objectives.get(goal.text, design.outputs.get(goal.text)) if design else None


def study_gave_start(result: RunRecord, best: Optimum) -> bool:
    """A result with no date was written before the start's defaults were recorded, so nobody can tell."""
    return bool(result.date) and not best.start_defaults


def start_name(result: RunRecord, best: Optimum) -> str:
    if not best.start or set(best.start_defaults) != set(best.start.design):
        return "the starting design"
    inputs = result.case.inputs.values() if result.case else ()
    is_ours = any(record.origin in ("printed", "assumed") for record in inputs)
    return "our default design" if is_ours else "the model's default design"


def start_note(result: RunRecord, best: Optimum) -> str:
    if not best.start or not best.start_defaults:
        return ""
    if set(best.start_defaults) == set(best.start.design):
        return f"The start is {start_name(result, best)}. To start from your own, give its values in [inputs]."
    return f"The start takes the default for {listed(best.start_defaults)}."


def gain(result: RunRecord, best: Optimum, goal: Objective) -> str:
    """Such as "a saving of 1 t (20 %) over the starting design's 5 t". Empty if there is nothing to compare."""
    found, start = objective(best, goal), objective(best.start, goal)
    if found is None or start is None:
        return ""
    whose = f"{start_name(result, best)}'s"
    if math.isclose(found, start, rel_tol=1e-9):
        return f"the same as {whose}"
    display, change = display_for(result, goal), found - start
    was, size = f"{whose} {show(start, display)}", difference(result, goal, found, start)
    if change < 0 and goal.sense == "minimize" and not display.offset:
        return f"a saving of {size} over {was}"
    return f"{size} {'less' if change < 0 else 'more'} than {was}"


def difference(result: RunRecord, goal: Objective, value: float, base: float) -> str:
    display = display_for(result, goal)
    size = show_change(abs(value - base), display)
    # A share of a temperature in °C, or of a value that changes sign, would mean nothing.
    return f"{size} ({percent(abs(value - base) / base)})" if not display.offset and base > 0 and value >= 0 else size


def headlined(result: RunRecord, best: Optimum, goal: Objective) -> str:
    """The end of the sentence that gives the objective's value."""
    said = gain(result, best, goal) if study_gave_start(result, best) else ""
    return f": {said}" if said else ""


def headline_range(result: RunRecord, best: Optimum, goal: Objective) -> list[str]:
    return _range(result, best, goal) if headlined(result, best, goal) else []


def aside(result: RunRecord, best: Optimum) -> list[str]:
    """What the headline does not say of the start."""
    if best.start is None:
        return []
    said, name = [], start_name(result, best)
    if len(best.goals) == 1 and not study_gave_start(result, best) and (gained := gain(result, best, best.goals[0])):
        defaults = listed(words_of(result, input_name) for input_name in best.start_defaults)
        partly = f", with the default {defaults}" if defaults and name == "the starting design" else ""
        compared = f"For comparison, the best design gives {gained}{partly}."
        said.append(" ".join([compared, *_range(result, best, best.goals[0])]))
    subject = name[0].upper() + name[1:]
    if best.start.reason:
        said.append(sentence(f"{subject} has no solution: {best.start.reason}"))
    elif not best.start.feasible:
        why = listed(condition_words(result, text) for text in constraints.broken(best.start))
        said.append(f"{subject} breaks {why}." if why else f"{subject} is not feasible.")
    return said


def _range(result: RunRecord, best: Optimum, goal: Objective) -> list[str]:
    """Of the gain, with both designs in the same samples."""
    assumed, found, start = result.assumptions, objective(best, goal), objective(best.start, goal)
    ends = assumed and (assumed.saving or assumed.gain)
    if not assumed or not ends or ends.p05 is None or ends.p95 is None or found is None or start is None:
        return []
    if math.isclose(ends.p05, ends.p95, rel_tol=1e-9, abs_tol=1e-12):
        return []
    display = CHANCE if assumed.saving else for_change(found - start, display_for(result, goal))
    better = (found <= start) == (goal.sense == "minimize")
    low, high = (ends.p05, ends.p95) if better else (-ends.p95, -ends.p05)
    noun = "loss" if not better else "saving" if goal.sense == "minimize" and assumed.saving else "gain"
    reversed_order = ", so either design may be the better" if low < 0 < high else ""
    span = show_range(low, high, display, digits=2)
    return [f"Given {ranges.unknowns(result)}, that {noun} is {span} in 9 cases of 10{reversed_order}."]
