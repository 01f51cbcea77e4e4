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


def words_of(result: RunRecord, name: str) -> str:
    """What a sentence calls an input or output: "liquid nitrogen". Any other name, such as a group's, stays."""
    if name not in result.display and name not in result.units:
        return name
    parts = name.split("_")
    is_symbol = not all(len(part) > 1 and part.islower() for part in parts)  # such as T_in or x_1
    return display_of(result, name).words or (name if is_symbol else " ".join(parts))
