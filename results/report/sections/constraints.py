"""Constraints and their margins, for any search."""

import math

from thermoq.results.records.optimize import ConstraintState, Design, Objective
from thermoq.results.records.record import Display
from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_for
from thermoq.results.report.document import (
    Cell,
    Column,
    Place,
    Reading,
    Section,
    Table,
    interval,
    odds_reading,
    reading,
)
from thermoq.results.report.naming import condition_words, measure_words
from thermoq.results.wording import (
    CHANCE,
    SMALL_CHANCE,
    as_spread,
    convert,
    digits_to_part,
    for_change,
    listed,
    odds,
    sentence,
    show,
    show_change,
    unit_text,
)

_STEPS = {"": "unit", "h": "hour", "%": "percentage point"}


def broken(design: Design) -> list[str]:
    return [state.text for state in design.constraints if not state.met]


def active(design: Design) -> list[str]:
    return [state.text for state in design.constraints if state.active and state.met]


def obstacles(result: RunRecord, miss: Design, blocking: list[str]) -> list[str]:
    """What keeps the nearest miss from being feasible, worst first."""
    if miss.reason:
        return [sentence(f"The model has no solution even at the nearest miss: {miss.reason}")]
    states = {state.text: state for state in miss.constraints}
    said = [_shortfall(result, states[text]) if text in states else text for text in blocking or broken(miss)]
    return [f"The nearest miss is blocked by {listed(said)}."] if said else []


def _shortfall(result: RunRecord, state: ConstraintState) -> str:
    words = condition_words(result, state.text)
    if state.value is None or state.margin is None:
        return f"{words} (its value is undefined)"
    if small := _small_chance(state):
        failure = state.value if state.relation == "<=" else 1 - state.value
        return f"{words} (its chance of failure is {odds(failure)}, not {odds(small)})"
    display = display_for(result, state)
    value = show(state.value, display, digits=digits_to_part(state.value, state.bound, display))
    gap = show_change(abs(state.margin), display)
    if display == CHANCE:
        gap = gap.replace("%", "percentage points")
    return f"{words} (it reaches {value}, which misses by {gap})"


def limits(result: RunRecord, design: Design, goal: Objective | None) -> list[str]:
    """Which constraints are active, what relaxing each is worth, and which others are met."""
    if not design.feasible:
        return []
    said = []
    for state in (state for state in design.constraints if state.active):
        binds = f"The limit {condition_words(result, state.text)} binds"
        if goal and (worth := _worth(result, state, goal)):
            gain, display, step = worth
            move = "moving its target up" if state.relation == "==" else "relaxing it"
            change = "lower" if (goal.sense == "minimize") == (gain > 0) else "raise"
            rate = f"{show(abs(gain), display, digits=3)} per {step}"
            binds += f": {move} would {change} the {measure_words(result, goal.text)} by about {rate}"
        said.append(f"{binds}.")
    if slack := [condition_words(result, state.text) for state in design.constraints if not state.active]:
        # With none active, a limit may still be what rules out the next stock size.
        ending = f", which {'do' if len(slack) > 1 else 'does'} not bind" * bool(said)
        said.append(f"The design {'also ' * bool(said)}meets {listed(slack)}{ending}.")
    return said


def _worth(result: RunRecord, state: ConstraintState, goal: Objective | None) -> tuple[float, Display, str] | None:
    """What relaxing a constraint gains in SI, the display of that gain, and the step that buys it."""
    if goal is None or not state.worth:
        return None
    bound = as_spread(display_for(result, state))
    gain, step = state.worth * bound.factor, _STEPS.get(bound.unit, unit_text(bound.unit))
    if small := _small_chance(state):
        gain, step = state.worth * small * math.log(2), "doubling of the chance of failure"
    return gain, for_change(gain, display_for(result, goal)), step


def _small_chance(state: ConstraintState) -> float:
    """The chance of failure that a constraint allows, if a percentage point is far too large a step for it."""
    if state.quantity is not None or state.bound is None:
        return 0.0
    allowed = state.bound if state.relation == "<=" else 1 - state.bound
    return allowed if allowed < SMALL_CHANCE * (1 - 1e-9) else 0.0


def section(result: RunRecord, design: Design, name: str, goal: Objective | None = None) -> list[Section]:
    if not design.constraints:
        return []
    columns: list[Column | str] = [
        "constraint",
        "value",
        "limit",
        "margin",
        "unit",
        Column("state", badge=True),
        Column("on a fresh sample", interval=True),
        "worth",
        "worth unit",
    ]
    rows = [_row(result, state, goal) for state in design.constraints]
    note = "The margin is how far inside its limit a value lies."
    if goal and any(row[-1] for row in rows):
        note += f" Worth is how much {goal.text} improves as the limit is relaxed, for a small change."
        if any(state.relation == "==" for state in design.constraints):
            note += " An equality is relaxed by moving its target up."
    if any(state.interval for state in design.constraints):
        note += " Brackets hold 95 % intervals."
    return [Section("Constraints and margins", [Table(name, columns, rows, note=note)], Place.ANSWER)]


def _row(result: RunRecord, state: ConstraintState, goal: Objective | None) -> list[Cell]:
    display = display_for(result, state)
    digits = 4 if state.met else digits_to_part(state.value, state.bound, display)
    worth: list[Cell] = [None, None]
    if rate := _worth(result, state, goal):
        gain, gained_in, step = rate
        worth = [reading(gain, gained_in, 3), f"{gained_in.unit} per {step}".strip()]
    value, bound = reading(state.value, display, digits), reading(state.bound, display, max(digits, 6))
    if _small_chance(state) and state.relation == "<=":
        value, bound = odds_reading(state.value), odds_reading(state.bound)
    return [
        state.text,
        value,
        bound,
        _margin(state, display),
        display.unit,
        "broken" if not state.met else "active" if state.active else "met",
        interval(state.interval, display),
        *worth,
    ]


def _margin(state: ConstraintState, display: Display) -> Cell:
    """A search stops a hair inside an active limit. The file keeps the hair; the page says 0."""
    spread = as_spread(display)
    if state.met and state.active and abs(state.margin or 0) < 1e-5 * (abs(state.bound or 0) or spread.factor):
        return Reading(convert(state.margin, spread), "0")
    return reading(state.margin, spread, 3)
