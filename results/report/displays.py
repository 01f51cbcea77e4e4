"""Which unit each number in a result is read in."""

from thermoq.results.records.optimize import ConstraintState, Objective
from thermoq.results.records.record import Display
from thermoq.results.records.run import Rank, RunRecord
from thermoq.results.wording import CHANCE, as_spread


def display_of(result: RunRecord, name: str) -> Display:
    return result.display.get(name) or Display(unit=result.units.get(name, ""))


def display_for(result: RunRecord, measure: Objective | ConstraintState | Rank) -> Display:
    if measure.quantity is None:
        return CHANCE
    display = display_of(result, measure.quantity)
    return as_spread(display) if measure.is_spread else display
