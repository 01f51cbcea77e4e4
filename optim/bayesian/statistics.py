"""A design's statistics from the emulator, with its error."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures
from thermoq.optim.bayesian import local_finish
from thermoq.optim.bayesian.forecast import Forecast, cases_of, outward
from thermoq.optim.bayesian.local_finish import Stance
from thermoq.optim.numerics.proportion import Z_95
from thermoq.optim.problem import Scatter
from thermoq.optim.risk_measures import Columns
from thermoq.optim.robust.estimates import value_with_error
from thermoq.results.records.record import Estimate

SAFE, SAFER = Stance(0.0, Z_95), Stance(0.0, 2 * Z_95)
"""A reported design stands inside each constraint by the emulator's error; by twice that if a first try fails."""
CORRECTIONS = 3
EDGE_MARGIN = 1.0
"""Where the failure response is within this of zero, no case has shown whether the model fails."""


@dataclass(frozen=True)
class Emulated:
    """One design on a sample."""

    columns: Columns
    errors: dict[str, Floats]
    """The standard deviation of each output's error."""
    edges: tuple[Columns, ...] = ()
    """The columns if the failing region is as large as the cases allow, and as small."""

    @classmethod
    def at(cls, forecast: Forecast, point: Floats, sample: Scatter) -> "Emulated":
        cases, emulator = cases_of(forecast.problem, forecast.space.values(point[None]), sample), forecast.emulator
        columns, errors = replace(forecast, sample=sample).columns(cases)
        if not emulator.failure:
            return cls(columns, errors)
        labels = emulator.failure.median(emulator.encoding(cases))
        labels[0] = -np.inf  # The nominal case is evaluated in truth.
        likely, *edges = (
            {name: np.where(labels > edge, np.nan, column) for name, column in columns.items()}
            for edge in (0.0, -EDGE_MARGIN, EDGE_MARGIN)
        )
        return cls(likely, errors, tuple(edges))

    def widened(self, estimate: Callable[[Columns], Estimate | None]) -> Estimate | None:
        """The estimate, with an interval that also holds if each output errs the same way in every sample."""
        found = estimate(self.columns)
        if found is None or found.low is None or found.high is None:
            return found
        shifts = [other.value - found.value for other in map(estimate, self.edges) if other]
        below, above = [min([0.0, *shifts])], [max([0.0, *shifts])]
        for name, error in self.errors.items():
            column = self.columns[name]
            moves = [sign * Z_95 * move for sign in (-1, 1) for move in (error, error * outward(column))]
            others = [estimate({**self.columns, name: column + move}) for move in moves]
            shifts = [other.value - found.value for other in others if other]
            below.append(min([0.0, *shifts]))
            above.append(max([0.0, *shifts]))
        return Estimate(value=found.value, low=found.low - math.hypot(*below), high=found.high + math.hypot(*above))


def safe_optimum(forecast: Forecast, start: Floats, large: Scatter, stance: Stance = SAFE) -> Floats:
    """The optimum near `start`, with each statistic corrected by what a large sample shows of it."""
    point = start
    for correction in range(CORRECTIONS):
        point = local_finish.optimum(forecast, point, stance).point
        if correction + 1 < CORRECTIONS:
            forecast = corrected(forecast, point, large)
    return point


def corrected(forecast: Forecast, point: Floats, large: Scatter) -> Forecast:
    """The forecast, with each statistic one standard error worse than the large sample finds it at this design."""
    columns, problem = Emulated.at(forecast, point, large).columns, forecast.problem
    searched = replace(forecast, shifts=0.0)(point[None]).mean[0]
    shifts = np.zeros(len(searched))
    for column, constraint in enumerate(problem.constraints, forecast.goals):
        if constraint.measure.statistic != "value":
            value, error = value_with_error(constraint, columns)
            shifts[column] = np.nan_to_num(value + error * (constraint.relation != "==") - searched[column])
    if forecast.emulator.failure:
        cases = cases_of(problem, forecast.space.values(point[None]), large)
        labels = forecast.emulator.failure.median(forecast.emulator.encoding(cases))
        allowed = min(map(risk_measures.undefined_allowed, problem.criteria))
        shifts[-1] = max(np.quantile(labels, 1 - 0.9 * allowed) + EDGE_MARGIN - searched[-1], 0) if allowed < 1 else 0.0
    return replace(forecast, shifts=shifts)
