"""Objectives and constraints as the smooth numbers that a search follows.

Columns have a row for each design. Their first case has the uncertain inputs at their medians, and the rest
are the sample. An undefined case is NaN in every column, and always counts on the unfavourable side.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.conditions import Bools, holds
from thermoq.optim.problem import Condition, Constraint, Criterion, Goal, Measure

Columns = Mapping[str, Floats]

JUST_BROKEN = 1e-100
"""The value of a strict inequality whose sides are equal."""
SOFTENING = 0.05
"""A probability that is an objective counts a sample in part, within this many standard deviations of the limit."""
MISS_UNIT = 0.01
"""Of a limit. What every sample misses it by is counted in these, and not in the design's own standard deviations:
a hopeless design would seem the nearer for scattering more."""


def side(item: Criterion | Condition) -> float:
    """1 if a high value is unfavourable, and -1 if a low one is."""
    if isinstance(item, Goal):
        return 1.0 if item.sense == "minimize" else -1.0
    return -1.0 if item.relation in (">", ">=") else 1.0


def names_read(items: Sequence[Criterion]) -> list[str]:
    names: list[str | float] = []
    for item in items:
        if item.measure.statistic != "probability":
            names.append(item.measure.name)
        for condition in item.measure.event:
            names += [condition.name, condition.bound]
        if isinstance(item, Constraint):
            names.append(item.bound)
    return [name for name in dict.fromkeys(names) if isinstance(name, str)]


def undefined(columns: Columns) -> Bools:
    return np.isnan(next(iter(columns.values()))[:, 1:])


def undefined_allowed(item: Criterion) -> float:
    """The share of undefined samples beyond which the measure has no value, or the constraint cannot hold."""
    measure = item.measure
    if measure.statistic in ("mean", "sd"):
        return 0.0
    if measure.statistic == "percentile":
        return 1 - measure.level if side(item) > 0 else measure.level
    if measure.statistic == "probability" and isinstance(item, Constraint):
        return 1 - success_wanted(item)
    return 1.0


def success_wanted(constraint: Constraint) -> float:
    """The share of samples that must be on the favourable side of a P(...) constraint."""
    return 1 - float(constraint.bound) if side(constraint) > 0 else float(constraint.bound)


def successes(item: Criterion, columns: Columns) -> Bools:
    """The samples that are defined and on the favourable side of a probability's event."""
    happened = holds(item.measure.event, columns)[:, 1:]
    return ~happened & ~undefined(columns) if side(item) > 0 else happened & ~undefined(columns)


def shortfalls(item: Criterion, columns: Columns) -> Floats:
    """How far each sample is from being a success: at most zero for one that is."""
    event, gaps = item.measure.event, []
    for condition in event:
        bound = columns[condition.bound] if isinstance(condition.bound, str) else condition.bound
        gap = (side(condition) * (columns[condition.name] - bound))[:, 1:]
        if len(event) > 1:  # Conditions in different units are compared in standard deviations.
            spread = _worst_for_nan(gap).std(axis=1, keepdims=True)
            spread = np.where(spread > 1e-12 * abs(gap[:, :1]), spread, 1.0)
            if side(item) < 0 and condition.relation != "==" and not isinstance(bound, np.ndarray) and bound:
                least_miss = np.fmax(np.fmin.reduce(gap, axis=1, keepdims=True), 0.0)
                gap = (gap - least_miss) / spread + least_miss / (MISS_UNIT * abs(bound))
            else:
                gap = gap / spread
        gaps.append(abs(gap) if condition.relation == "==" else gap)
    return np.asarray(-side(item) * np.max(gaps, axis=0))


def stepwise(gaps: Floats) -> Bools:
    """Designs whose event is on counts or flags, so that its quantile has no gradient."""
    some = gaps[:, :16]
    return np.asarray(np.all((some == np.round(some)) | np.isnan(some), axis=1))


def smooth_quantile(samples: Floats, level: float) -> Floats:
    """A weighted mean of the order statistics around the quantile. A single one has a kink at every swap."""
    count = samples.shape[1]
    middle = min(max(level * count - 0.5, 0), count - 1)
    half_width = max(min(middle, count - 1 - middle, 4 * count**0.5) / 4, 1.0)
    weights = np.maximum(1 - abs(np.arange(count) - middle) / half_width, 0)
    window = np.flatnonzero(weights)
    ordered = np.sort(_worst_for_nan(samples), axis=1)[:, window]
    return np.asarray((ordered * weights[window]).sum(axis=1) / weights.sum())


def cost(goal: Goal, columns: Columns) -> Floats:
    if goal.measure.statistic != "probability":
        return _signed(goal.measure, side(goal), columns)
    gaps = shortfalls(goal, columns)
    width = SOFTENING * _worst_for_nan(gaps).std(axis=1, keepdims=True) + 1e-300
    softened = np.nan_to_num(0.5 - 0.5 * np.tanh(gaps / width)).mean(axis=1)
    success = np.where(stepwise(gaps), successes(goal, columns).mean(axis=1), softened)
    return np.asarray(1 - success if side(goal) > 0 else -success)


def constraint_value(constraint: Constraint, columns: Columns) -> Floats:
    """Above zero where the constraint is broken."""
    if constraint.measure.statistic == "probability":
        gaps, wanted = shortfalls(constraint, columns), success_wanted(constraint)
        over, counted = smooth_quantile(gaps, wanted), stepwise(gaps)
        if counted.any():
            over = np.where(counted, wanted - successes(constraint, columns).mean(axis=1), over)
        return over
    bound = columns[constraint.bound][:, 0] if isinstance(constraint.bound, str) else constraint.bound
    over = _signed(constraint.measure, side(constraint), columns) - side(constraint) * bound
    return np.where(over == 0, JUST_BROKEN, over) if constraint.relation in ("<", ">") else over


def _signed(measure: Measure, sign: float, columns: Columns) -> Floats:
    if measure.statistic == "value":
        return sign * columns[measure.name][:, 0]
    samples = _worst_for_nan(sign * columns[measure.name][:, 1:])
    if measure.statistic == "percentile":
        return smooth_quantile(samples, measure.level if sign > 0 else 1 - measure.level)
    return np.asarray(samples.mean(axis=1) if measure.statistic == "mean" else sign * samples.std(axis=1, ddof=1))


def _worst_for_nan(samples: Floats) -> Floats:
    """This only keeps a gradient to follow. A design with too many undefined samples is infeasible anyway."""
    missing = np.isnan(samples)
    return np.where(missing, np.fmax.reduce(samples, axis=1, keepdims=True), samples) if missing.any() else samples
