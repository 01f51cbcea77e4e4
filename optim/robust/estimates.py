"""A design's statistics as they are reported: plain sample values with 95 % intervals.

The intervals take the samples as independent, which makes them cautious for a quasi-random sample.
"""

import math

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures as measures
from thermoq.optim.problem import Constraint, Goal
from thermoq.optim.risk_measures import Columns, side
from thermoq.results.records.record import Estimate

Z = 1.959964


def estimate(item: Goal | Constraint, columns: Columns) -> Estimate | None:
    """For the one design in `columns`. None if undefined cases leave the measure without a value."""
    measure = item.measure
    if measure.statistic == "probability":
        favourable = measures.successes(item, columns)[0]
        return share(int(np.sum(~favourable if side(item) > 0 else favourable)), len(favourable))
    cases = columns[measure.name][0]
    if measure.statistic == "value":
        value = low = high = cases[0]
    elif measure.statistic == "percentile":
        level = measure.level if side(item) > 0 else 1 - measure.level
        value, *ends = side(item) * quantile(side(item) * cases[1:], level)
        low, high = ends if side(item) > 0 else ends[::-1]
    else:
        samples = cases[1:]
        mean, spread = samples.mean(), samples.std(ddof=1)
        value = mean if measure.statistic == "mean" else spread
        if measure.statistic == "sd" and spread > 0:
            spread = np.std((samples - mean) ** 2) / (2 * spread)
        low, high = value + np.array([-Z, Z]) * spread / math.sqrt(len(samples))
    return Estimate(value=value, low=low, high=high) if math.isfinite(value) else None


def share(count: int, samples: int) -> Estimate:
    """With Wilson's interval."""
    middle = (count + Z**2 / 2) / (samples + Z**2)
    half = Z * math.sqrt(count * (samples - count) / samples + Z**2 / 4) / (samples + Z**2)
    low, high = 0.0 if count == 0 else middle - half, 1.0 if count == samples else middle + half
    return Estimate(value=count / samples, low=low, high=high)


def quantile(samples: Floats, level: float) -> Floats:
    """The order statistic at this level and those that bound its interval. NaN is above every number."""
    count = len(samples)
    rank, reach = math.ceil(level * count - 1e-9) - 1, math.ceil(Z * math.sqrt(count * level * (1 - level)))
    return np.asarray(np.sort(samples)[np.clip([rank, rank - reach, rank + reach], 0, count - 1)])


def excess_with_error(constraint: Constraint, columns: Columns) -> tuple[float, float]:
    """What `measures.excess` stands for, with no smoothing, and its standard error."""
    smooth = float(measures.excess(constraint, columns)[0])
    if constraint.measure.statistic == "probability":
        gaps, wanted = measures.shortfalls(constraint, columns), measures.success_wanted(constraint)
        if measures.stepwise(gaps)[0]:
            return smooth, math.sqrt(wanted * (1 - wanted) / gaps.size)
        value, low, high = quantile(gaps[0], wanted)
        if wanted == 1:  # The next sample's worst case may be as much worse again.
            low = np.sort(gaps[0])[-min(16, gaps.size)] - (high - np.sort(gaps[0])[-min(16, gaps.size)])
    elif (found := estimate(constraint, columns)) and found.low is not None and found.high is not None:
        if constraint.measure.statistic == "value":
            return smooth, 0.0
        value, low, high = side(constraint) * (found.value - float(constraint.bound)), found.low, found.high
    else:
        return smooth, 0.0
    return (value, (high - low) / (2 * Z)) if math.isfinite(high) else (smooth, 0.0)
