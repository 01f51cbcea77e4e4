"""`python -m benchmarks.rare_events [SEEDS]`: small chances, beside OpenTURNS's subset simulation. It counts cases."""

import inspect
import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import openturns as ot
from scipy import integrate, stats

import thermoq
from thermoq.models.batch import Floats

SEEDS = 10
MOST_CASES, FEW_CASES = 300_000, 150
beyond = stats.norm.sf


class Law(NamedTuple):
    ours: dict[str, Any]
    theirs: Any


NORMAL = Law({"dist": "normal", "mean": 0, "sd": 1}, ot.Normal())
EXPONENTIAL = Law({"dist": "weibull", "shape": 1, "scale": 1}, ot.Exponential())
UNIFORM = Law({"dist": "uniform", "min": 0, "max": 1}, ot.Uniform(0, 1))
STRENGTH = Law({"dist": "weibull", "shape": 20, "scale": 100}, ot.WeibullMin(100, 20))
LOAD = Law({"dist": "gumbel", "location": 30, "scale": 3}, ot.Gumbel(3, 30))


class Limit(NamedTuple):
    name: str
    laws: list[Law]
    margin: Callable[[Floats], Floats]
    """From a row for each input. It fails below zero."""
    truth: float
    """In closed form, or by quadrature."""
    smooth: bool = True


class Run(NamedTuple):
    value: float
    low: float
    high: float
    cases: int


def _mean(law: Any, function: Callable[[float], Any], low: float, high: float) -> float:
    return float(integrate.quad(lambda x: law.pdf(x) * function(x), low, high, epsabs=0, limit=200)[0])


def _four_branches(x: Floats) -> Floats:
    along, across = (x[0] + x[1]) / math.sqrt(2), (x[0] - x[1]) / math.sqrt(2)
    return np.asarray(np.minimum(5 + 0.2 * across**2 - abs(along), math.sqrt(2) * (5 - abs(across))))


LIMITS = [
    Limit(
        "Four separate regions",
        [NORMAL] * 2,
        _four_branches,
        2 * beyond(5) + 2 * _mean(stats.norm, lambda t: beyond(5 + 0.2 * t**2), -5, 5),
    ),
    Limit(
        "One curved limit",
        [NORMAL] * 2,
        lambda x: 4.1 + 0.3 * x[1] ** 2 - x[0],
        _mean(stats.norm, lambda t: beyond(4.1 + 0.3 * t**2), -9, 9),
    ),
    Limit("Linear, 10 inputs", [NORMAL] * 10, lambda x: 5.6 - x.sum(axis=0) / math.sqrt(10), beyond(5.6)),
    Limit(
        "Weibull strength, Gumbel load",
        [STRENGTH, LOAD],
        lambda x: x[0] - x[1],
        _mean(stats.gumbel_r(30, 3), stats.weibull_min(20, scale=100).cdf, 10, 150),
    ),
    Limit("Sum of 5 uniform inputs", [UNIFORM] * 5, lambda x: 4.9 - x.sum(axis=0), 0.1**5 / 120),
    Limit(
        "Two regions, the larger behind a steep margin",
        [NORMAL] * 6,
        lambda x: np.minimum(5.3 - x[0], 20 * (4.9 + x[1])),
        beyond(5.3) + beyond(4.9),
        smooth=False,
    ),
    Limit("16 regions, 8 inputs", [NORMAL] * 8, lambda x: 5.5 - abs(x).max(axis=0), 16 * beyond(5.5), smooth=False),
    Limit(
        "Sum of 20 exponential inputs",
        [EXPONENTIAL] * 20,
        lambda x: 55 - x.sum(axis=0),
        stats.gamma(20).sf(55),
        smooth=False,
    ),
    Limit("Linear, 50 inputs", [NORMAL] * 50, lambda x: 5 - x.sum(axis=0) / math.sqrt(50), beyond(5), smooth=False),
]


def ours(limit: Limit, seed: int, **keys: int) -> Run:
    names, cases = [f"x{place}" for place in range(len(limit.laws))], 0

    def margin(**columns: Floats) -> Floats:
        nonlocal cases
        table = np.array(np.broadcast_arrays(*(columns[name] for name in names)))
        cases += table[0].size
        return limit.margin(table)

    parameters = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names]
    margin.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    model = thermoq.model(inputs=dict.fromkeys(names, ""), outputs={"y": ""}, vectorized=True, cheap=True)(margin)
    uncertain = {name: law.ours for name, law in zip(names, limit.laws, strict=True)}
    study = {"model": model, "seed": seed, "uncertain": uncertain, "propagate": {"events": "y < 0", **keys}}
    found = thermoq.run(study, jobs=1).propagate
    assert found is not None
    event = found.events[0]
    return Run(event.value, event.low or 0, event.high or 1, cases)


def subset_simulation(limit: Limit, seed: int) -> Run:
    """With as many cases a level as the same limit on cases allows, which takes knowing the answer."""
    ot.RandomGenerator.SetSeed(seed)
    margin = ot.PythonFunction(len(limit.laws), 1, func_sample=lambda x: limit.margin(np.array(x).T)[:, None])
    inputs = ot.RandomVector(ot.JointDistribution([law.theirs for law in limit.laws]))
    algorithm = ot.SubsetSampling(ot.ThresholdEvent(ot.CompositeRandomVector(margin, inputs), ot.Less(), 0.0))
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(MOST_CASES // math.ceil(-math.log10(limit.truth)) // 1000)
    algorithm.run()
    result = algorithm.getResult()
    value, reach = result.getProbabilityEstimate(), 1.96 * result.getStandardDeviation()
    return Run(value, value - reach, value + reach, margin.getEvaluationCallsNumber())


def _cells(runs: list[Run], truth: float) -> str:
    errors = [100 * abs(run.value / truth - 1) for run in runs]
    held = sum(run.low <= truth <= run.high for run in runs)
    return f"{np.median(errors):.0f} / {max(errors):.0f} | {held} | {max(run.cases for run in runs)}"


def main() -> None:
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else SEEDS)
    columns = "error, % | held | cases"
    print(f"| Limit | Chance | thermoq: {columns} | OpenTURNS: {columns} | With {FEW_CASES}: {columns} |")
    print("|---" * 11 + "|")
    for limit in LIMITS:
        sampled = _cells([ours(limit, seed) for seed in seeds], limit.truth)
        theirs = _cells([subset_simulation(limit, seed) for seed in seeds], limit.truth)
        few = [ours(limit, seed, max_evaluations=FEW_CASES) for seed in seeds if limit.smooth]
        refined = _cells(few, limit.truth) if few else "| |"
        print(f"| {limit.name} | {limit.truth:.1e} | {sampled} | {theirs} | {refined} |", flush=True)


if __name__ == "__main__":
    main()
