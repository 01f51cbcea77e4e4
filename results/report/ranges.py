"""How far the answer may be off, given the assumed and uncertain inputs."""

from thermoq.results.records.assumptions import Percentiles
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
    return {name: show_range(ends.p05, ends.p95, display_of(result, name)) for name, ends in ranges(result).items()}


def unknowns(result: RunRecord) -> str:
    """What was varied to find the ranges."""
    found = result.assumptions
    assumed = found.inputs if found else {}
    drivers = {name for shares in (found.drivers.values() if found else ()) for name in shares}
    own = f"the {'fitted or ' * bool(result.calibrate)}uncertain inputs"
    return listed([*["our assumptions"] * bool(assumed), *[own] * bool(not assumed or drivers - {*assumed})])


def range_sentence(result: RunRecord, wanted: list[str]) -> list[str]:
    """For those of `wanted` that have a range, or else for the first output that has one."""
    known = spans(result)
    names = [name for name in dict.fromkeys(wanted) if name in known] or list(known)[:1]
    said = [f"the {words_of(result, name)} is {known[name]}" for name in names]
    return [f"Given {unknowns(result)}, {listed(said)} in 9 cases of 10."] if said else []
