"""How far the answer may be off, given the assumed and uncertain inputs."""

import math
import re

from thermoq.results.records.assumptions import Percentiles
from thermoq.results.records.record import Display
from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_of, words_of
from thermoq.results.wording import convert, listed, show_range

STEADY = 0.001
"""An output whose range is less than this share of it is as good as known."""


def ranges(result: RunRecord) -> dict[str, Percentiles]:
    """Of the outputs that those inputs move, objectives first."""

    def moves(name: str, ends: Percentiles) -> bool:
        low, high = (convert(end, display_of(result, name)) for end in (ends.p05, ends.p95))
        return low is not None and high is not None and abs(high - low) > STEADY * abs(high)

    outputs = result.assumptions.outputs if result.assumptions else {}
    return {name: ends for name, ends in outputs.items() if moves(name, ends)}


def spans(result: RunRecord) -> dict[str, str]:
    return {name: _span(ends, display_of(result, name)) for name, ends in ranges(result).items()}


def _span(ends: Percentiles, display: Display) -> str:
    """The sample places an end to about a hundredth of the range, so one just below zero reads as zero."""
    low, high = convert(ends.p05, display), convert(ends.p95, display)
    if low is None or high is None or not low < 0 < high:
        return show_range(ends.p05, ends.p95, display)
    places = 1 - math.floor(math.log10(high - low))
    return show_range(round(low, places), round(high, places), Display(unit=display.unit))


def unknowns(result: RunRecord) -> str:
    """What was varied to find the ranges."""
    found = result.assumptions
    assumed = found.inputs if found else {}
    drivers = {name for shares in (found.drivers.values() if found else ()) for name in shares}
    own = f"the {'fitted or ' * bool(result.calibrate)}uncertain inputs"
    return listed([*["our assumptions"] * bool(assumed), *[own] * bool(not assumed or drivers - {*assumed})])


def holds_assumptions(result: RunRecord) -> bool:
    """Whether the analyses kept at our defaults some inputs that the ranges vary."""
    return bool(result.assumptions and result.assumptions.inputs and not result.assumptions.included)


def sampled(result: RunRecord) -> str:
    """What the analyses varied."""
    if result.assumptions and result.assumptions.included:
        return unknowns(result)
    return f"the study's {'fitted or ' * bool(result.calibrate)}uncertain inputs{' alone' * holds_assumptions(result)}"


def range_sentence(result: RunRecord, wanted: list[str]) -> list[str]:
    """For those of `wanted` that have a range; or else for the output most likely to break a limit, or the first."""
    known = spans(result)
    chances = sorted(result.assumptions.constraints if result.assumptions else [], key=lambda one: one.probability)
    limited = [name for chance in chances for name in re.findall(r"\w+", chance.text) if name in known]
    names = [name for name in dict.fromkeys(wanted) if name in known] or [*limited, *known][:1]
    said = [f"the {words_of(result, name)} is {known[name]}" for name in names]
    return [f"Given {unknowns(result)}, {listed(said)} in 9 cases of 10."] if said else []
