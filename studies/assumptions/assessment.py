"""The ranges of the main outputs, what drives them, and what is left of the saving."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.plausible import plausible_range
from thermoq.optim.problem import Goal
from thermoq.optim.risk_measures import names_read, side
from thermoq.results.records.assumptions import Assumed, Assumptions, Chance, Percentiles
from thermoq.results.records.optimize import Optimum
from thermoq.results.records.propagate import Propagation
from thermoq.studies.assumptions.chances import as_checked, chance
from thermoq.studies.assumptions.sample import Sample
from thermoq.studies.execution.session import Session
from thermoq.studies.statistics.latin_sampling import total_variances

SCREENING_POINTS = 13
"""Enough to tell an input that matters from one that does not."""
NEGLIGIBLE = 0.04
"""Of an output's largest index. A smaller one is left as the screening found it."""
WORTH_MEASURING = 0.05
"""The least total index of an input that is named as one to measure first."""
MOST_TO_MEASURE = 4
ROUNDING = 1e-9
"""An output whose standard deviation is below this share of its size is constant."""


def assess(sample: Sample, found: Mapping[str, Any]) -> Assumptions | None:
    """None if the study ignores our assumptions, or the model makes none, or nothing is left to vary."""
    session, study, model = sample.session, sample.study, sample.study.model
    ranged = any(declared.plausible for declared in model.inputs.values())
    if study.assumptions == "ignore" or not ranged or not study.uncertain:
        return None
    (columns, failures), count = sample.reported, sample.effort.samples
    outputs = {name: column for name, column in columns.items() if name in model.outputs}
    chances = [chance(constraint, columns, sample) for constraint in study.constraints]
    ranges = {name: _percentiles(column) for name, column in outputs.items()}
    if study.uncertain.keys() == session.study.uncertain.keys():
        # The analyses have varied the same inputs, on larger samples. One event has one figure.
        ranges |= _propagated(found.get("propagate"), ranges)
        search = found.get("size") or found.get("optimize")
        chances = [as_checked(held, c, search) for held, c in zip(chances, study.constraints, strict=True)]
    drivers = _drivers(sample, outputs, lambda points, names: sample.cases({}, points, names).columns)
    saving, gain = _saving(sample, found.get("optimize"))
    deciders = _deciders(sample, found["optimize"]) if gain and (gain.p05 or 0) < 0 < (gain.p95 or 0) else {}
    defaults = model.complete(session.current())
    return Assumptions(
        outputs=ranges,
        drivers=drivers,
        constraints=chances,
        saving=saving,
        gain=gain,
        inputs={name: _assumed(session, name, float(defaults[name])) for name in sample.assumed},
        measure_first=_measure_first(sample, drivers, chances, deciders),
        included=study.assumptions == "include",
        samples=count,
        undefined_share=failures.total() / count,
        undefined_reasons={reason: cases / count for reason, cases in failures.most_common()},
    )


def _percentiles(column: Floats) -> Percentiles:
    defined = column[np.isfinite(column)]
    if not defined.size:
        return Percentiles()
    p05, p50, p95 = np.percentile(defined, (5, 50, 95))
    return Percentiles(p05=p05, p50=p50, p95=p95)


def _propagated(propagation: Propagation | None, names: Collection[str]) -> dict[str, Percentiles]:
    spreads = propagation.outputs if propagation else {}
    return {name: Percentiles(p05=s.p05, p50=s.p50, p95=s.p95) for name, s in spreads.items() if name in names}


def _assumed(session: Session, name: str, default: float) -> Assumed:
    declared = session.model.inputs[name]
    low, high = plausible_range(declared, default)
    return Assumed(low=low, high=high, reason=declared.plausible.reason if declared.plausible else "")


def _drivers(
    sample: Sample, outputs: Mapping[str, Floats], evaluate: Callable[[Floats, list[str]], Mapping[str, Floats]]
) -> dict[str, dict[str, float]]:
    """Total Sobol indices. Correlated inputs cannot be varied apart, so they are one factor, as in [sobol]."""
    variances = {}
    for name, column in outputs.items():
        defined = column[np.isfinite(column)]
        if defined.size and defined.std() > ROUNDING * np.abs(defined).max():
            variances[name] = defined.var()
    drivers: dict[str, dict[str, float]] = {name: {} for name in outputs}
    if not variances:
        return drivers
    space = sample.space({})
    groups = space.groups({})
    rows = [[space.names.index(name) for name in members] for members in groups.values()]

    def function(points: Floats) -> Floats:
        return np.array(list(evaluate(points, list(variances)).values()))

    def indices(factors: Sequence[Sequence[int]], size: int) -> Floats:
        parts = total_variances(function, sample.points(size), factors, sample.study.seed)
        return np.asarray(parts / list(variances.values()))

    total = indices(rows, SCREENING_POINTS)
    # Against the strongest, not the variance: so few points may miss the tail that holds most of that.
    strong = np.flatnonzero((total >= NEGLIGIBLE * total.max(axis=0)).any(axis=1))
    total[strong] = indices([rows[place] for place in strong], sample.effort.index_points)
    for name, shares in zip(variances, np.minimum(total, 1).T.tolist(), strict=True):
        drivers[name] = dict(sorted(zip(groups, shares, strict=True), key=lambda pair: -pair[1]))
    return drivers


def _deciders(sample: Sample, best: Optimum) -> dict[str, float]:
    """The drivers of the difference between the design and the start. What moves both alike decides nothing."""
    assert best.start
    name, designs = sample.study.goals[0].measure.name, [sample.values(best), sample.values(best.start)]

    def difference(points: Floats, names: list[str]) -> dict[str, Floats]:
        optimum, start = (sample.cases(design, points, names).columns[name] for design in designs)
        return {name: optimum - start}

    return _drivers(sample, difference(sample.main_points, [name]), difference)[name]


def _measure_first(
    sample: Sample, drivers: Mapping[str, Mapping[str, float]], chances: Sequence[Chance], deciders: Mapping[str, float]
) -> list[str]:
    """By their largest index in an objective, or else the first main output, or in a constraint or a saving that is
    in doubt."""
    moved = [name for name in drivers if drivers[name]]
    stakes = [(name, 1.0) for name in [name for name in names_read(sample.study.goals) if name in moved] or moved[:1]]
    for constraint, held in zip(sample.study.constraints, chances, strict=True):
        doubt = 2 * math.sqrt(held.probability * (1 - held.probability))
        stakes += [(name, doubt) for name in names_read([constraint]) if name in moved]
    weights = {
        name: max((stake * drivers[output][name] for output, stake in stakes), default=0.0) for name in sample.assumed
    }
    weights = {name: max(weight, deciders.get(name, 0.0)) for name, weight in weights.items()}
    ranked = sorted(weights, key=lambda name: -weights[name])[:MOST_TO_MEASURE]
    return [name for name in ranked if weights[name] >= WORTH_MEASURING]


def sampled_objective(goal: Goal) -> str | None:
    """The quantity that stands for an objective in one case. A spread or a probability has none."""
    return None if goal.measure.statistic in ("sd", "probability") else goal.measure.name


def _saving(sample: Sample, best: Optimum | None) -> tuple[Percentiles | None, Percentiles | None]:
    """As a share of the start's objective, and in its own unit."""
    if best is None or best.start is None or best.start.reason or not best.feasible:
        return None, None
    goal = sample.study.goals[0]
    if (name := sampled_objective(goal)) is None:
        return None, None
    optimum, start = sample.column(name, best), sample.column(name, best.start)
    gain = side(goal) * (start - optimum)
    if not np.isfinite(gain).any():
        return None, None
    has_share = not sample.study.model.quantity(name).scale.offset and np.nanmin(start) > 0 <= np.nanmin(optimum)
    return _percentiles(gain / start) if has_share else None, _percentiles(gain)
