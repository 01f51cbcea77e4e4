"""With statistics, at which values of the uncertain inputs a design is evaluated."""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures
from thermoq.optim.bayesian.forecast import Forecast, cases_of
from thermoq.optim.problem import Criterion
from thermoq.optim.risk_measures import Columns, side

IDLE = 6.0
"""A constraint that is met by so many of its errors needs no case."""
EDGE_TURNS = 3
"""One in so many cases goes to the edge of a failing region, if the design's samples cross it."""
WINDOW = 0.3
"""A sample bears on a quantile if it lies within about this many standard deviations of it."""


def telling_case(forecast: Forecast, point: Floats, turn: int) -> dict[str, Floats]:
    """The least known of the samples that bear on one statistic. The statistics take turns."""
    problem, cases = forecast.problem, cases_of(forecast.problem, forecast.space.values(point[None]), forecast.sample)
    (columns, errors), (mean, sd) = forecast.columns(cases), forecast(point[None])
    wanting = [
        (criterion, names)
        for column, criterion in enumerate(problem.criteria)
        if (names := [name for name in risk_measures.names_read([criterion]) if name in errors])
        and (column < forecast.goals or mean[0, column] > -IDLE * sd[0, column] - _spread(columns, names))
    ]
    criterion, names = wanting[turn % len(wanting)] if wanting else (problem.criteria[-1], list(errors))
    doubt = sum(errors[name][0] / (errors[name].max() + 1e-300) for name in names) + np.zeros(1)
    worth = doubt * _bearing(criterion, columns)
    if forecast.emulator.failure:
        labels = forecast.emulator.failure.median(forecast.emulator.encoding(cases))
        seeks_edge = turn % EDGE_TURNS == 0 and abs(labels).min() < 1
        worth = -abs(labels) if seeks_edge else worth * np.where(labels > 0, 1e-3, 1.0)
    return {name: column[[worth.argmax()]] for name, column in cases.items()}


def _spread(columns: Columns, names: list[str]) -> float:
    return max(float(columns[name].std()) for name in names)


def _bearing(criterion: Criterion, columns: Columns) -> Floats:
    """How much the nominal case, and each sample, counts in the criterion."""
    measure, width = criterion.measure, next(iter(columns.values())).shape[1]
    if measure.statistic == "value":
        return np.append(1.0, np.full(width - 1, WINDOW))
    if measure.statistic in ("mean", "sd"):
        return np.ones(width)
    if measure.statistic == "probability":
        samples = risk_measures.shortfalls(criterion, columns)[0]
    else:
        samples = side(criterion) * columns[measure.name][0, 1:]
    allowed = risk_measures.undefined_allowed(criterion)
    edge = np.quantile(samples, 1 - allowed) if allowed < 1 else 0.0
    return np.append(0.0, 1 / (1 + ((samples - edge) / (WINDOW * samples.std() + 1e-300)) ** 2))
