"""Sensitivity indices put into plain sentences."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from thermoq.results.records.record import Estimate
from thermoq.results.records.sobol import Indices
from thermoq.results.wording import listed

NEGLIGIBLE = 0.01
"""An input whose total index is surely below this can be fixed."""
INTERACTION = 0.05
TOO_WIDE = 0.1


def _low(estimate: Estimate) -> float:
    return -float("inf") if estimate.low is None else estimate.low


def _high(estimate: Estimate) -> float:
    return float("inf") if estimate.high is None else estimate.high


def ranked(estimates: Mapping[str, Estimate]) -> list[str]:
    return sorted(estimates, key=lambda name: -estimates[name].value)


def _percent(share: float) -> str:
    return f"{100 * min(max(share, 0), 1):.0f} %"


def ties(estimates: Mapping[str, Estimate], names: Sequence[str]) -> list[str]:
    """Which neighbours in the ranking have intervals that overlap."""
    pairs = [f"{a} against {b}" for a, b in pairwise(names) if _low(estimates[a]) <= _high(estimates[b])]
    return [f"The intervals cannot rank {listed(pairs)}."] if pairs else []


def sobol_findings(output: str, indices: Indices) -> list[str]:
    total, first = indices.ST, indices.S1
    order = ranked(total)
    fixable = [name for name in order if _high(total[name]) < NEGLIGIBLE]
    active = [name for name in order if name not in fixable]
    top, sentences = order[0], []
    is_clear = all(_low(total[top]) > _high(total[other]) for other in order[1:])
    verb = "dominates" if is_clear and total[top].value >= 0.5 else "has the largest effect on"
    sentences.append(
        f"{top} {verb if is_clear else 'has the largest estimated effect on'} {output}: it takes part in "
        f"{_percent(total[top].value)} of the variance, and causes {_percent(first[top].value)} alone."
    )
    if others := [f"{name} ({_percent(total[name].value)})" for name in active[1:4] if total[name].value >= NEGLIGIBLE]:
        sentences.append(f"Next {'come' if len(others) > 1 else 'comes'} {listed(others)}.")
    sentences += _interactions(indices, active) + ties(total, active)
    if fixable:
        sentences.append(
            f"{listed(fixable)} can be fixed with little change to this spread: "
            f"{'each' if len(fixable) > 1 else 'it'} takes part in less than {_percent(NEGLIGIBLE)} of the variance."
        )
    if unsure := [name for name in active if _low(total[name]) <= 0]:
        sentences.append(f"The effect of {listed(unsure)} is not distinguishable from zero.")
    if any(_high(e) - _low(e) > 2 * TOO_WIDE for e in (*total.values(), *first.values())):
        sentences.append(f"Some intervals are wider than ±{TOO_WIDE}: raise samples, or set a tolerance.")
    return sentences


def _interactions(indices: Indices, active: list[str]) -> list[str]:
    pairs = [pair for pair in ranked(indices.S2) if _low(indices.S2[pair]) > 0 and indices.S2[pair].value >= NEGLIGIBLE]
    if pairs:
        return [
            f"{listed(pair.split(','))} interact: together they cause a further {_percent(indices.S2[pair].value)}."
            for pair in pairs[:3]
        ]
    excess = {name: indices.ST[name].value - indices.S1[name].value for name in active}
    sure = [n for n in active if excess[n] >= INTERACTION and _low(indices.ST[n]) > _high(indices.S1[n])]
    if sure:
        shares = [f"{name} ({_percent(excess[name])} of the variance)" for name in sure]
        return [f"{listed(shares)} also {'act' if len(sure) > 1 else 'acts'} by interaction with other inputs."]
    if len(active) > 1 and all(_high(indices.ST[name]) - _low(indices.S1[name]) < INTERACTION for name in active):
        return ["The inputs hardly interact: their effects add up."]
    return []


def failure_finding(output: str, indices: Indices) -> str:
    causes = [
        name for name in ranked(indices.ST) if _low(indices.ST[name]) > 0 and indices.ST[name].value >= INTERACTION
    ]
    if not causes:
        return f"Too few samples are undefined to tell which inputs leave {output} so."
    shares = [f"{name} (total index {indices.ST[name].value:.2f})" for name in causes]
    return f"Whether {output} is defined depends on {listed(shares)}. Narrow those ranges to get its indices."
