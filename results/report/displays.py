"""Which unit each number in a result is read in."""

from thermoq.results.optimize import ConstraintState, Objective
from thermoq.results.record import Display
from thermoq.results.result import Rank, Result
from thermoq.results.wording import CHANCE, as_spread


def display_of(result: Result, name: str) -> Display:
    return result.display.get(name) or Display(unit=result.units.get(name, ""))


def display_for(result: Result, measure: Objective | ConstraintState | Rank) -> Display:
    if measure.quantity is None:
        return CHANCE
    display = display_of(result, measure.quantity)
    return as_spread(display) if measure.is_spread else display
