"""What was found of an event, in sentences."""

from collections.abc import Callable

from thermoq.results.records.propagate import Event
from thermoq.results.records.record import Estimate, Setting
from thermoq.results.wording import CHANCE, counted, listed, odds, show_estimate

INPUTS_NAMED = 6
ONE_WAY = 0.8
"""If less of the chance lies in the direction of the most likely case, the reader is told that there are others."""


def chance(estimate: Estimate) -> str:
    """A probability in words. What was never seen is bounded, not called impossible."""
    if estimate.value == 0 and estimate.high:
        return f"below {odds(estimate.high, rounded='up')} (never seen)"
    if estimate.value == 1 and estimate.low is not None and estimate.low < 1:
        return f"above {odds(estimate.low)} (seen in every sample)"
    return show_estimate(estimate, CHANCE)


def by_method(method: str | None) -> str:
    return f", by {'a ' * method.startswith('surrogate')}{method}" if method else ""


def tail_sentences(event: Event, setting: Callable[[str, Setting], str]) -> list[str]:
    """How a rare event was followed, and where it lies. `setting` words one input and its value."""
    if (tail := event.tail) is None:
        return []
    basis, happens = f"{counted(tail.evaluations, 'more case')}", "fails" if event.value > 0.5 else "happens"
    if not tail.likeliest_case:
        said = f"A search of the tails ({event.method}, {basis}) found no case in which it {happens}"
        if tail.reach is None or tail.reach > 1e-6:
            return [f"{said}."]
        return [
            f"{said}, though it reached cases as rare as {odds(tail.reach)}. So that is impossible or rarer still, "
            "unless it is confined to a pocket that the outputs give no sign of."
        ]
    named = [setting(name, value) for name, value in list(tail.likeliest_case.items())[:INPUTS_NAMED]]
    if others := len(tail.likeliest_case) - len(named):
        named.append(f"{counted(others, 'other input')} nearer to the usual")
    said = (
        f"That took {basis}{by_method(event.method)}. The most likely case in which it {happens} has {listed(named)}."
    )
    if tail.likeliest_share is not None and tail.likeliest_share < ONE_WAY:
        rest = min(5 * round(20 * (1 - tail.likeliest_share)), 95)
        said += f" It also {happens} in other ways, which make up about {rest} % of the chance."
    return [said]
