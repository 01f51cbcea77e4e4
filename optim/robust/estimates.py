"""A design's statistics as they are reported: plain sample values with 95 % intervals.

The intervals take the samples as independent, which makes them cautious for a quasi-random sample.
"""

import math

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures
from thermoq.optim.numerics.proportion import Z_95, proportion
from thermoq.optim.problem import Constraint, Criterion
from thermoq.optim.reliability.limit_state import complement
from thermoq.optim.risk_measures import Columns, side
from thermoq.optim.tail_sample import rare_failure
from thermoq.results.records.record import Estimate


def estimate(item: Criterion, columns: Columns) -> Estimate | None:
    """For the one design in `columns`. None if undefined cases leave the measure without a value."""
    measure = item.measure
    if isinstance(item, Constraint) and (rare := rare_failure(item, columns)) and rare.estimate:
        return rare.estimate if side(item) > 0 else complement(rare.estimate)
    if measure.statistic == "probability":
        favourable = risk_measures.successes(item, columns)[0]
        return proportion(int(np.sum(~favourable if side(item) > 0 else favourable)), len(favourable))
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
        low, high = value + np.array([-Z_95, Z_95]) * spread / math.sqrt(len(samples))
    return Estimate(value=value, low=low, high=high) if math.isfinite(value) else None


def quantile(samples: Floats, level: float) -> Floats:
    """The order statistic at this level and those that bound its interval. NaN is above every number."""
    count = len(samples)
    rank, half_width = math.ceil(level * count - 1e-9) - 1, math.ceil(Z_95 * math.sqrt(count * level * (1 - level)))
    return np.asarray(np.sort(samples)[np.clip([rank, rank - half_width, rank + half_width], 0, count - 1)])


def value_with_error(constraint: Constraint, columns: Columns) -> tuple[float, float]:
    """What `risk_measures.constraint_value` stands for, with no smoothing, and its standard error."""
    smooth = float(risk_measures.constraint_value(constraint, columns)[0])
    if constraint.measure.statistic == "probability":
        gaps, wanted = risk_measures.shortfalls(constraint, columns), risk_measures.success_wanted(constraint)
        if risk_measures.stepwise(gaps)[0]:
            return smooth, math.sqrt(wanted * (1 - wanted) / gaps.size)
        value, low, high = quantile(gaps[0], wanted)
        if wanted == 1:  # The next sample's worst case may be as much worse again.
            low = 2 * np.sort(gaps[0])[-min(16, gaps.size)] - high
    elif (found := estimate(constraint, columns)) and found.low is not None and found.high is not None:
        if constraint.measure.statistic == "value":
            return smooth, 0.0
        value, low, high = side(constraint) * (found.value - float(constraint.bound)), found.low, found.high
    else:
        return smooth, 0.0
    return (value, (high - low) / (2 * Z_95)) if math.isfinite(high) else (smooth, 0.0)
