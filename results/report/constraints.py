"""Constraints and their margins, for any search."""

from thermoq.results.optimize import ConstraintState, Design, Objective
from thermoq.results.record import Display
from thermoq.results.report.displays import display_for
from thermoq.results.report.document import Cell, Column, Reading, Section, Table, interval, reading
from thermoq.results.result import Result
from thermoq.results.wording import (
    CHANCE,
    as_spread,
    convert,
    digits_to_part,
    listed,
    sentence,
    show,
    unit_text,
)


def broken(design: Design) -> list[str]:
    return [state.text for state in design.constraints if not state.met]


def active(design: Design) -> list[str]:
    return [state.text for state in design.constraints if state.active and state.met]


def obstacles(result: Result, miss: Design, blocking: list[str]) -> list[str]:
    """What keeps the nearest miss from being feasible, worst first."""
    if miss.reason:
        return [sentence(f"The model has no solution even at the nearest miss: {miss.reason}")]
    states = {state.text: state for state in miss.constraints}
    said = [_shortfall(result, states[text]) if text in states else text for text in blocking or broken(miss)]
    return [f"The nearest miss is blocked by {listed(said)}."] if said else []


def _shortfall(result: Result, state: ConstraintState) -> str:
    if state.value is None or state.margin is None:
        return f"{state.text} (its value is undefined)"
    display = display_for(result, state)
    value = show(state.value, display, digits=digits_to_part(state.value, state.bound, display))
    gap = show(abs(state.margin), display, spread=True, digits=3)
    if display == CHANCE:
        gap = gap.replace("%", "percentage points")
    return f"{state.text} (it reaches {value}, which misses by {gap})"


def limits(result: Result, design: Design, goal: Objective | None) -> list[str]:
    """Which constraints are active, and what relaxing each is worth."""
    if not design.feasible or not design.constraints:
        return []
    said = []
    for state in design.constraints:
        if state.active and goal and (rate := _worth(result, state, goal)):
            change = "lower" if goal.sense == "minimize" else "raise"
            said.append(f"{state.text} is active: relaxing it would {change} {goal.text} by about {rate}.")
        elif state.active:
            said.append(f"{state.text} is active.")
    return said or ["No constraint is active."]


def _rate(result: Result, state: ConstraintState, goal: Objective) -> tuple[float, str, str] | None:
    """What relaxing a constraint gains in SI, the unit to show that in, and the step that buys it."""
    if state.worth is None or state.worth <= 0:
        return None
    bound = as_spread(display_for(result, state))
    step = "percentage point" if bound.unit == "%" else unit_text(bound.unit) or "unit"
    return state.worth * bound.factor, as_spread(display_for(result, goal)).unit, step


def _worth(result: Result, state: ConstraintState, goal: Objective) -> str | None:
    if (rate := _rate(result, state, goal)) is None:
        return None
    gain, _, step = rate
    return f"{show(gain, display_for(result, goal), spread=True, digits=3)} per {step}"


def section(result: Result, design: Design, name: str, goal: Objective | None = None) -> list[Section]:
    if not design.constraints:
        return []
    columns: list[Column | str] = [
        *("constraint", "value", "limit", "margin", "unit"),
        Column("state", badge=True),
        Column("on a fresh sample", interval=True),
        *("worth", "worth unit"),
    ]
    rows = [_row(result, state, goal) for state in design.constraints]
    note = "The margin is how far inside its limit a value lies."
    if goal and any(row[-1] for row in rows):
        note += f" Worth is how much {goal.text} improves as the limit is relaxed, for a small change."
    if any(state.interval for state in design.constraints):
        note += " Brackets hold 95 % intervals."
    return [Section("Constraints and margins", [Table(name, columns, rows, note=note)], before_warnings=True)]


def _row(result: Result, state: ConstraintState, goal: Objective | None) -> list[Cell]:
    display = display_for(result, state)
    digits = 4 if state.met else digits_to_part(state.value, state.bound, display)
    worth: list[Cell] = [None, None]
    if goal and (rate := _rate(result, state, goal)):
        gain, unit, step = rate
        worth = [reading(gain, as_spread(display_for(result, goal)), 3), f"{unit} per {step}".strip()]
    return [
        state.text,
        reading(state.value, display, digits),
        reading(state.bound, display, max(digits, 6)),
        _margin(state, display),
        display.unit,
        "broken" if not state.met else "active" if state.active else "met",
        interval(state.interval, display),
        *worth,
    ]


def _margin(state: ConstraintState, display: Display) -> Cell:
    """A search stops a hair inside an active limit. The file keeps the hair; the page says 0."""
    spread = as_spread(display)
    if (
        state.met
        and state.active
        and abs(state.margin or 0) < 1e-5 * (abs(state.bound or 0) or spread.factor)
    ):
        return Reading(convert(state.margin, spread), "0")
    return reading(state.margin, spread, 3)
