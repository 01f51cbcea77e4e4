"""How far the answer may be off, given the assumed and uncertain inputs."""

from thermoq.results.records.assumptions import Percentiles
from thermoq.results.records.run import RunRecord
from thermoq.results.report.displays import display_of, words_of
from thermoq.results.wording import listed, show_range


def ranges(result: RunRecord) -> dict[str, Percentiles]:
    """Of the outputs that those inputs move, objectives first."""
    found = result.assumptions
    if found is None:
        return {}
    return {name: ends for name, ends in found.outputs.items() if found.drivers.get(name) and ends.p05 != ends.p95}


def given(result: RunRecord) -> str:
    """What was varied to find the ranges, as the opening of a sentence."""
    found = result.assumptions
    assumed = found.inputs if found else {}
    drivers = {name for shares in (found.drivers.values() if found else ()) for name in shares}
    own = f"the {'fitted or ' * bool(result.calibrate)}uncertain inputs"
    return f"Given {listed([*['our assumptions'] * bool(assumed), *[own] * bool(not assumed or drivers - {*assumed})])}"


def range_sentence(result: RunRecord, wanted: list[str]) -> list[str]:
    """For those of `wanted` that have a range, or else for the first output that has one."""
    known = ranges(result)
    names = [name for name in dict.fromkeys(wanted) if name in known] or list(known)[:1]
    said = [
        f"the {words_of(result, name)} is {show_range(known[name].p05, known[name].p95, display_of(result, name))}"
        for name in names
    ]
    return [f"{given(result)}, in 9 cases of 10 {listed(said)}."] if said else []
