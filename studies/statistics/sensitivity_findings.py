"""Sensitivity indices put into plain sentences."""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations, pairwise

from thermoq.results.records.record import Estimate
from thermoq.results.records.sobol import Indices
from thermoq.results.wording import listed
from thermoq.studies.statistics.intervals import estimate
from thermoq.studies.statistics.sobol_estimator import Pooled

NEGLIGIBLE = 0.01
"""An input whose total index is surely below this can be fixed."""
NEGLIGIBLE_TOGETHER = 0.1
"""Many effects that are each negligible are not so together if they sum to this share of the variance."""
MOST_NAMED = 12
"""A longer list of inputs that can be fixed is left to the table."""
INTERACTION = 0.05
TOO_WIDE = 0.1
IMPOSSIBLE_BY = 0.1
"""Estimates that break a law of the indices by this much are not to be trusted, whatever their intervals."""
BEYOND_INTERVAL = 0.02
"""Nor are those whose whole intervals break one by this much."""
ONE_SAMPLE = 0.3
"""Nor any, if one sample holds this share of the variance. Heavy tails gave 0.4 and up, with errors of 0.1 to 100."""
NEGLIGIBLE_EFFECT = 0.05
"""In a screening, an input can be fixed if its effect is surely below this share of the largest."""


def _low(estimate: Estimate) -> float:
    return -float("inf") if estimate.low is None else estimate.low


def _high(estimate: Estimate) -> float:
    return float("inf") if estimate.high is None else estimate.high


def ranked(estimates: Mapping[str, Estimate]) -> list[str]:
    return sorted(estimates, key=lambda name: -estimates[name].value)


def _percent(share: float) -> str:
    return f"{100 * min(max(share, 0), 1):.0f} %"


def _weakest(names: Sequence[str]) -> str:
    return listed(names) if len(names) <= MOST_NAMED else f"The {len(names)} weakest inputs"


def named(pooled: Pooled, factors: Sequence[str]) -> Indices:
    estimates = map(estimate, pooled.value, pooled.below, pooled.above)
    pairs = [",".join(pair) for pair in combinations(factors, 2)]
    # zip stops at its first argument's end, so each order takes its own estimates from the one stream.
    orders = {"S1": factors, "ST": factors, "S2": pairs}
    return Indices(**{order: dict(zip(names, estimates, strict=False)) for order, names in orders.items()})


def ties(estimates: Mapping[str, Estimate], names: Sequence[str]) -> list[str]:
    """Which neighbours in the ranking have intervals that overlap."""
    pairs = [f"{a} against {b}" for a, b in pairwise(names) if _low(estimates[a]) <= _high(estimates[b])]
    return [f"The intervals cannot rank {listed(pairs)}."] if pairs else []


def sobol_doubt(indices: Indices, extreme: float) -> str | None:
    """Why no sentence may be drawn from these estimates, if that is so. `extreme` is one sample's share of variance.

    True indices obey 0 ≤ S1 ≤ ST ≤ 1 and ΣS1 ≤ 1 ≤ ΣST.
    """
    total, first = indices.ST, indices.S1
    if not all(math.isfinite(e.value) for e in (*total.values(), *first.values())):
        return "too few of its values differ"
    whole = sum(e.value for e in total.values())
    if whole < 1 - IMPOSSIBLE_BY or sum(map(_high, total.values())) < 1 - BEYOND_INTERVAL:
        return f"the total indices sum to {whole:.2f}, and true ones sum to at least 1"
    for kind, estimates in (("total", total), ("first-order", first)):
        for name, index in estimates.items():
            if index.value > 1 + IMPOSSIBLE_BY or _low(index) > 1 + BEYOND_INTERVAL:
                return f"the {kind} index of {name} comes out at {index.value:.2f}, and a true one is at most 1"
    for name, index in first.items():
        if _high(index) < -BEYOND_INTERVAL or _low(index) > _high(total[name]) + BEYOND_INTERVAL:
            return (
                f"the first-order index of {name} comes out at {index.value:.2f}, and a true one lies between 0 and "
                f"the total index, {total[name].value:.2f}"
            )
    if sum(map(_low, first.values())) > 1 + BEYOND_INTERVAL:
        return f"the first-order indices sum to {sum(e.value for e in first.values()):.2f}, and true ones to at most 1"
    return "a few extreme values hold most of the variance" if extreme > ONE_SAMPLE else None


def doubt_findings(output: str, doubt: str, samples: int, extreme: float) -> list[str]:
    advice = "Raise samples."
    if extreme > ONE_SAMPLE:
        advice = f"Raise samples. If {output} has a heavy tail, study its logarithm, or truncate the inputs."
    return [f"These {samples} base samples cannot give indices of {output}: {doubt}.", advice]


def sobol_findings(output: str, indices: Indices, advice: str = "Raise samples, or set a tolerance.") -> list[str]:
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
    if (together := sum(total[name].value for name in fixable)) >= NEGLIGIBLE_TOGETHER:
        sentences.append(
            f"{_weakest(fixable)} each take part in less than {_percent(NEGLIGIBLE)} of the variance, but together "
            f"in up to {_percent(together)}, so do not fix them all."
        )
    elif fixable:
        sentences.append(
            f"{_weakest(fixable)} can be fixed with little change to this spread: "
            f"{'each' if len(fixable) > 1 else 'it'} takes part in less than {_percent(NEGLIGIBLE)} of the variance."
        )
    if unsure := [name for name in active if _low(total[name]) <= 0]:
        sentences.append(f"The effect of {listed(unsure)} is not distinguishable from zero.")
    if any(_high(e) - _low(e) > 2 * TOO_WIDE for e in (*total.values(), *first.values())):
        sentences.append(f"Some intervals are wider than ±{TOO_WIDE}. {advice}")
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
    # An interaction is in the total indices of at least two inputs.
    if sum(indices.ST[name].value - first.value for name, first in indices.S1.items()) / 2 >= NEGLIGIBLE_TOGETHER:
        return []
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


def morris_findings(
    output: str,
    mu_star: Mapping[str, Estimate],
    sigma: Mapping[str, float],
    rms: Mapping[str, float],
    unsure: Collection[str],
) -> list[str]:
    """The mean effect ranks the inputs. The root mean square also sees one choice in fifty that matters greatly."""
    order = ranked(mu_star)
    top, strongest = order[0], max(rms, key=rms.__getitem__)
    slight = [
        name
        for name in order
        if _high(mu_star[name]) < NEGLIGIBLE_EFFECT * mu_star[top].value and rms[name] < NEGLIGIBLE_EFFECT * rms[top]
    ]
    strong = [name for name in order if name not in slight]
    sentences = [f"{output} responds most to {', then '.join(strong[:4])}.", *ties(mu_star, strong)]
    if rms[strongest] > 1.5 * rms[top]:
        sentences.append(f"But {strongest} may cause more of the variance: a few of its effects are far the largest.")
    if curved := [name for name in strong if sigma.get(name, 0) > mu_star[name].value / 2]:
        sentences.append(f"The effect of {listed(curved)} is not linear, or depends on other inputs.")
    fixable = [name for name in slight if name not in unsure]
    if math.hypot(*(rms[name] for name in fixable)) > NEGLIGIBLE_TOGETHER**0.5 * math.hypot(*rms.values()):
        sentences.append(f"{_weakest(fixable)} each have little effect, but not together, so do not fix them all.")
    elif fixable:
        sentences.append(f"{listed(fixable)} can be fixed: under {_percent(NEGLIGIBLE_EFFECT)} of the largest effect.")
    if unjudged := [name for name in slight if name in unsure]:
        sentences.append(f"{listed(unjudged)} cannot be judged: some values were not visited.")
    return sentences
